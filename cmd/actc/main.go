// Command actc learns a linear model over a network of agents with thin links.
// docs/commands.md describes its commands.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"actc/cmd/actc/internal/terminal"
	"actc/internal/text"
	"actc/network"
)

// version is set by the linker, in builds made with make.
var version string

const (
	statusDone     = 0
	statusFailed   = 1
	statusBadInput = 2
)

func main() {
	cobra.EnableCommandSorting = false
	os.Exit(execute(context.Background(), os.Args[1:], os.Stdout, os.Stderr))
}

// execute carries out a command line and returns its exit status.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	console := terminal.NewConsole(stderr)
	root := rootCommand(console)
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	addCompletion(root)
	err := root.ExecuteContext(ctx)
	if err == nil {
		return statusDone
	}
	console.Say("actc: %s", strings.TrimSpace(strings.ReplaceAll(err.Error(), "\t", "  ")))
	if stop, ok := errors.AsType[interruption](err); ok {
		return stop.status()
	}
	if _, ok := errors.AsType[failure](err); ok && !errors.Is(err, network.ErrBadInput) {
		return statusFailed
	}
	return statusBadInput
}

// A failure is an error of the work itself. Any other error is a refusal of the input.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

func failed(err error) error {
	if err == nil {
		return nil
	}
	return failure{err}
}

func rootCommand(console *terminal.Console) *cobra.Command {
	root := &cobra.Command{
		Use: "actc",
		Long: `actc learns a linear model over a network of agents with thin links, by
adapt-compress-then-combine diffusion.

Exit status: 0 done; 1 the run failed; 2 bad input; 130 or 143 interrupted.`,
		Example: `  actc run                            the paper's hub experiment
  actc examples                       more experiments to run or edit
  actc fit a.csv b.csv --target load  learn from tables, one agent a file`,
		Version:       fmt.Sprintf("%s (%s, %s/%s)", buildVersion(), runtime.Version(), runtime.GOOS, runtime.GOARCH),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(explainFlagError)
	root.AddCommand(
		runCommand(console), fitCommand(console), predictCommand(console), planCommand(console), examplesCommand(),
		nodeCommand(console), healthCommand(), certsCommand(),
	)
	for _, command := range root.Commands() {
		command.Flags().SortFlags = false
	}
	return root
}

// addCompletion adds cobra's command, which by itself answers an unknown shell with help and success.
func addCompletion(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		completion.Args = cobra.ArbitraryArgs
		completion.RunE = func(*cobra.Command, []string) error {
			return errors.New("completion needs the name of a shell: bash, zsh, fish or powershell")
		}
	}
}

func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		return cmp.Or(version, info.Main.Version, "unknown")
	}
	return cmp.Or(version, "unknown")
}

func explainFlagError(command *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && unknown.GetSpecifiedShortnames() == "" {
		var known []string
		command.Flags().VisitAll(func(flag *pflag.Flag) { known = append(known, flag.Name) })
		hint := "the nearest is --" + text.Nearest(unknown.GetSpecifiedName(), known)
		if change := changeFor(unknown.GetSpecifiedName()); change != "" && slices.Contains(known, "set") {
			hint = "write --set " + change
		}
		err = fmt.Errorf("%w; %s", err, hint)
	}
	return usageError(command, err)
}

// changeFor returns the argument of --set for a flag that has the name of a scenario's key, or else "".
func changeFor(flag string) string {
	if flag == "sweep" {
		return "'sweep.KEY=[A, B]'"
	}
	for _, section := range []string{"", "compression.", "allocation."} {
		if key := section + strings.ReplaceAll(flag, "-", "_"); new(network.Scenario).Set(key, "null") == nil {
			return key + "=VALUE"
		}
	}
	return ""
}

func usageError(command *cobra.Command, err error) error {
	return fmt.Errorf("%w\nusage: %s; see %s --help", err, command.UseLine(), command.CommandPath())
}

// takes checks the number of a command's arguments.
func takes(least, most int) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return usageError(command, errors.New("an argument is missing"))
		case len(args) > most:
			return usageError(command, fmt.Errorf("%q is one argument too many", args[most]))
		}
		return nil
	}
}

// show prints a command's result.
func show(command *cobra.Command, result string) error {
	if _, err := io.WriteString(command.OutOrStdout(), result); err != nil {
		return failed(fmt.Errorf("cannot print the result: %w", err))
	}
	return nil
}
