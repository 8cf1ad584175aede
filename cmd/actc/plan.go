package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"actc/cmd/actc/internal/report"
	"actc/cmd/actc/internal/terminal"
	"actc/network"
)

func planCommand(console *terminal.Console) *cobra.Command {
	var asJSON bool
	var out folder
	var changes []string
	var targetDB, budget, budgetBits float64
	command := &cobra.Command{
		Use:   "plan SCENARIO",
		Short: "Predict error, stability and the best rates, with no run",
		Long: `Predict a scenario's error, its stability and its best rates from theory, with no run.
SCENARIO is a YAML file, - for standard input, or the name of an example.`,
		Example: `  actc plan hub
  actc plan starved --budget 90
  actc plan hub --target-db -19.5`,
		Args:              takes(1, 1),
		ValidArgsFunction: completeScenario,
		RunE: func(command *cobra.Command, args []string) error {
			if budget > 0 && budgetBits > 0 || budget+budgetBits > 0 && command.Flags().Changed("target-db") {
				return errors.New("--budget, --budget-bits and --target-db each settle the budget; give one of them")
			}
			s, err := loadScenario(args[0], changes)
			if err != nil {
				return err
			}
			if command.Flags().Changed("target-db") || budget+budgetBits > 0 {
				if i := slices.IndexFunc(s.Sweep, setsBudget); i >= 0 {
					return fmt.Errorf("the sweep of %s and this flag both settle the budget; add --set sweep.%[1]s=null", s.Sweep[i].Key)
				}
			}
			var options network.PlanOptions
			if command.Flags().Changed("target-db") {
				options.TargetDB = &targetDB
			}
			if budget > 0 || budgetBits > 0 {
				setBudget(s, budget, budgetBits)
			}
			if out.dir != "" {
				defer out.close()
				if err := out.open(console, args); err != nil {
					return err
				}
			}
			forecast, err := network.Plan(s, options)
			if err != nil {
				return failed(err)
			}
			if out.dir != "" {
				err = failed(errors.Join(out.saveJSON("plan.json", forecast), report.WriteForecast(out.dir, forecast)))
			}
			if asJSON {
				return errors.Join(err, showJSON(command, forecast))
			}
			return errors.Join(err, show(command, terminal.Forecast(forecast)))
		},
	}
	addSetFlag(command, &changes)
	flags := command.Flags()
	flags.Var(positiveFlag(&budget), "budget", "share this sum of rates, in place of the scenario's budget")
	flags.Var(positiveFlag(&budgetBits), "budget-bits", "share this many payload bits an iteration")
	flags.Var(numberFlag(&targetDB, math.Inf(-1), math.Inf(1), "an error in dB, such as -19.5"),
		"target-db", "find the least budget, and the cheapest period, that reach this error")
	flags.BoolVar(&asJSON, "json", false, "print the forecast as JSON, in place of the summary")
	addDirFlag(command, &out.dir, "out", "save the forecast, its page and its figures here")
	return command
}

func setsBudget(axis network.Axis) bool {
	return axis.Key == "allocation" || strings.HasPrefix(axis.Key, "allocation.budget")
}

// setBudget gives the scenario another budget. Variants with fixed rates stay as they
// are, to compare with, unless no variant has a budget.
func setBudget(s *network.Scenario, budget, budgetBits float64) {
	scenarios := s.Variants
	if len(scenarios) == 0 {
		scenarios = []*network.Scenario{s}
	}
	someAllocate := slices.ContainsFunc(scenarios, func(each *network.Scenario) bool { return each.Allocation != nil })
	for _, each := range scenarios {
		if !someAllocate && each.Strategy != "atc" {
			each.Allocation = &network.Allocation{}
		}
		if a := each.Allocation; a != nil {
			a.Budget, a.BudgetBits = budget, budgetBits
		}
	}
}
