package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"actc/cmd/actc/internal/terminal"
)

const defaultExample = "hub"

func runCommand(console *terminal.Console) *cobra.Command {
	j := &job{console: console}
	var runs int
	var changes []string
	command := &cobra.Command{
		Use:   "run [SCENARIO]",
		Short: "Run a scenario",
		Long: `Run a scenario: a YAML file, - for standard input, or the name of an example.
With none, run the paper's hub experiment. Ctrl-C keeps what is finished.`,
		Example: `  actc run
  actc run figure3 --out results
  actc run hub --set zeta=0.05 --set 'sweep.allocation.budget=[20,30,40]'
  actc run mine.yaml --hosts a:7000,b:7000 --tls certs`,
		Args:              takes(0, 1),
		ValidArgsFunction: completeScenario,
		RunE: func(command *cobra.Command, args []string) error {
			j.scenarioFile = defaultExample
			if len(args) > 0 {
				j.scenarioFile = args[0]
			}
			s, err := loadScenario(j.scenarioFile, changes)
			if err != nil {
				return err
			}
			s.Runs = cmp.Or(runs, s.Runs)
			return j.run(command, s)
		},
	}
	command.Flags().Var(countFlag(&runs), "runs", "Monte Carlo runs, in place of the scenario's")
	addSetFlag(command, &changes)
	j.addFlags(command)
	command.Flags().Var(textFlag(&j.options.Spread, "WHAT"), "spread", "what --hosts share: agents (the default), or whole runs, which is faster")
	_ = command.RegisterFlagCompletionFunc("spread", // fails only for a flag that is not there
		cobra.FixedCompletions([]string{"agents", "runs"}, cobra.ShellCompDirectiveNoFileComp))
	return command
}
