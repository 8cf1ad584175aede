package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"actc/examples"
	"actc/internal/text"
	"actc/network"
)

func examplesCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "examples [NAME]",
		Short: "List the embedded scenarios, or print one to edit",
		Example: `  actc examples
  actc examples hub > mine.yaml && actc run mine.yaml`,
		Args:      takes(0, 1),
		ValidArgs: examples.Names(),
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) == 0 {
				return listExamples(command)
			}
			source, found := examples.Scenario(args[0])
			if !found {
				return fmt.Errorf("there is no example %q; %s", args[0], nearestExample(args[0]))
			}
			return show(command, string(source))
		},
	}
}

func listExamples(command *cobra.Command) error {
	var list strings.Builder
	for _, name := range examples.Names() {
		source, _ := examples.Scenario(name)
		s, err := network.ParseScenario(name, source)
		if err != nil {
			return err
		}
		fmt.Fprintf(&list, "%-10s %s\n", name, s.Description)
	}
	return show(command, list.String())
}

func nearestExample(name string) string {
	return fmt.Sprintf(`the nearest example is %s, and "actc examples" lists them all`, text.Nearest(name, examples.Names()))
}

// loadScenario reads a scenario, and makes the changes that --set gave.
func loadScenario(name string, changes []string) (*network.Scenario, error) {
	s, err := findScenario(name)
	if err != nil {
		return nil, err
	}
	for _, change := range changes {
		key, value, _ := strings.Cut(change, "=")
		if key, value = strings.TrimSpace(key), strings.TrimSpace(value); key == "" || value == "" { // as an unset shell variable gives
			return nil, fmt.Errorf("--set %.80q is not KEY=VALUE; write one such as allocation.budget=30, with null to remove the key", change)
		}
		if err := s.Set(key, value); err != nil {
			return nil, fmt.Errorf("--set %.80s: %w", change, err)
		}
	}
	return s, nil
}

// findScenario reads the file of that name if there is one, and otherwise the example.
func findScenario(name string) (*network.Scenario, error) {
	info, err := os.Stat(name)
	if source, found := examples.Scenario(name); found && (err != nil || info.IsDir()) {
		return network.ParseScenario("example "+name, source)
	}
	if err != nil && name != text.Stdin && !strings.ContainsAny(name, `./\`) {
		return nil, fmt.Errorf("there is no file or example %q; %s", name, nearestExample(name))
	}
	return network.LoadScenario(name)
}

// completeScenario offers the examples, and leaves it to the shell to offer files if none fits.
func completeScenario(_ *cobra.Command, args []string, prefix string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	var names []cobra.Completion
	for _, name := range examples.Names() {
		if strings.HasPrefix(name, prefix) {
			names = append(names, name)
		}
	}
	return names, cobra.ShellCompDirectiveDefault
}
