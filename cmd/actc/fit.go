package main

import (
	"errors"
	"math"

	"github.com/spf13/cobra"

	"actc/cmd/actc/internal/terminal"
	"actc/network"
)

func fitCommand(console *terminal.Console) *cobra.Command {
	j := &job{console: console}
	s := &network.Scenario{Seed: 1}
	var codec string
	var rate int
	var step float64
	command := &cobra.Command{
		Use:   "fit FILE... --target COLUMN",
		Short: "Learn a model from tables",
		Long: `Learn a linear model from tables, with no scenario to write and nothing to tune.
Each file is an agent, unless --site or --agents says otherwise; - is standard input.`,
		Example: `  actc fit north.csv south.csv --target load --out results
  actc fit sensors.csv --target load --site site --holdout 0.2
  tail -n +1 -f live.csv | actc fit - --target load --agents 4 --follow --out results`,
		Args: takes(1, math.MaxInt),
		RunE: func(command *cobra.Command, args []string) error {
			if s.Data.Target == "" {
				return usageError(command, errors.New("--target is missing; name the column to predict"))
			}
			if s.Graph.File == "" && (s.Graph.Radius != 0 || s.Graph.KeepLargest) {
				return errors.New("--radius and --keep-largest apply to a graph file; add --graph FILE")
			}
			if s.Data.Warmup > 0 && !s.Data.Follow {
				return errors.New("--warmup applies to a stream; add --follow")
			}
			if j.options.LeaveRunning && (!s.Data.Follow || len(j.options.Hosts) == 0 || j.out.dir == "") {
				return errors.New("--leave-running applies to a stream on nodes that can be resumed; add --follow, --hosts and --out")
			}
			s.Data.Files = args
			s.Compression = network.Compression{Codec: forAll(codec), Rate: forAll(rate)}
			s.Step = forAll(step)
			return j.run(command, s)
		},
	}
	flags := command.Flags()
	flags.Var(textFlag(&s.Data.Target, "COLUMN"), "target", "the column to predict")
	flags.StringSliceVar(&s.Data.Features, "features", nil, "the columns `A,B` to predict it from (default: every usable number column)")
	flags.Var(textFlag(&s.Data.Site, "COLUMN"), "site", "make one agent for each value of this column")
	flags.Var(countFlag(&s.Data.Agents), "agents", "share the rows among this many agents")
	flags.Var(textFlag(&s.Graph.File, "FILE"), "graph", "links as an edge list, GML, GraphML, DOT or positions (default: a sparse graph)")
	flags.Var(positiveFlag(&s.Graph.Radius), "radius", "link the positions that are at most this far apart")
	flags.BoolVar(&s.Graph.KeepLargest, "keep-largest", false, "keep the largest component of a graph that is not connected")
	addReadingFlags(command, (*[]string)(&s.Data.Missing), &s.Data.Sheet)
	flags.Var(numberFlag(&s.Data.Holdout, -math.SmallestNonzeroFloat64, 1, "a fraction from 0 to below 1, such as 0.2"),
		"holdout", "score the model on this `FRACTION` of the rows, which no agent learns from")
	flags.BoolVar(&s.Data.PerSite, "per-site", false, "give each site or file its own model, drawn toward the shared one")
	flags.BoolVar(&s.Data.Robust, "robust", false, "drop the few rows of a table that do not follow the model of the rest")
	flags.BoolVar(&s.Data.Follow, "follow", false, "keep learning from growing files or a pipe, until Ctrl-C")
	flags.BoolVar(&j.options.LeaveRunning, "leave-running", false, "with --follow and --hosts, let the nodes go on after Ctrl-C; --resume takes them back")
	flags.Var(countFlag(&s.Data.Warmup), "warmup", "with --follow, wait for this many `ROWS` to choose columns and sites by (default 100)")
	flags.Var(textFlag(&codec, "NAME"), "codec", "none, quantizer, sparsifier or dithered")
	flags.Var(countFlag(&rate), "rate", "the codec's rate: bits a component, components, or bits a message")
	flags.Var(countFlag(&s.Period), "period", "the `ROWS` that an agent learns from between two messages, in place of the number chosen")
	flags.Var(positiveFlag(&step), "step", "the step size, in place of the one chosen from the data")
	_ = command.RegisterFlagCompletionFunc("codec", // fails only for a flag that is not there
		cobra.FixedCompletions([]string{"none", "quantizer", "sparsifier", "dithered"}, cobra.ShellCompDirectiveNoFileComp))
	j.addFlags(command)
	return command
}

// forAll gives every agent a flag's value, or leaves the default if the flag was not set.
func forAll[T comparable](value T) network.PerAgent[T] {
	var unset T
	if value == unset {
		return nil
	}
	return network.PerAgent[T]{value}
}
