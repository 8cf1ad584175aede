package experiment

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"actc/agent"
	"actc/agent/compress"
	"actc/internal/lists"
	"actc/network/internal/input"
)

func findStrategy(wanted string) (agent.Strategy, error) {
	all := agent.Strategies()
	names := lists.Map(all, func(s agent.Strategy) string { return s.Name })
	name, err := input.OneOf("strategy", strings.NewReplacer("_", "-", " ", "-").Replace(wanted), names...)
	return all[max(slices.Index(names, name), 0)], err
}

// followStrategy sets the pace of step times zeta, and warns of what the strategy does not suit.
func (e *Experiment) followStrategy() {
	if e.Strategy.Paced {
		floats.Scale(e.Zeta, e.Steps)
	}
	if !e.Strategy.Compresses() {
		e.Zeta = 1
	}
	if biased := e.biasedCodec(); biased != "" && !e.Strategy.TakesBias {
		e.Warnings = append(e.Warnings, fmt.Sprintf("codec %s is biased, and strategy %s counts on an unbiased one, so it may learn "+
			"slowly or settle on a wrong model; use strategy error-feedback or choco", biased, e.Strategy.Name))
	}
	if e.Strategy.Silent && len(e.Scenario.Data.Files) > 0 {
		e.Warnings = append(e.Warnings, "with strategy alone the model is only the mean of the agents' own, "+
			"not that of all rows together; leave out strategy for a model to use")
	}
	if uncovered := e.Uncovered(); uncovered != "" && e.Allocation != nil {
		e.Allocation.borrowed = true
		e.Warnings = append(e.Warnings, fmt.Sprintf("the allocation is worked out for actc with an unbiased codec; "+
			"with %s its rates keep to the budget, but may be neither the best nor stable", uncovered))
	}
}

// Uncovered names the strategy or codec that the paper's analysis does not hold for, if there is one.
// Nothing may then be predicted or bounded.
func (e *Experiment) Uncovered() string {
	if e.Strategy.TakesBias || e.Strategy.Silent {
		return "strategy " + e.Strategy.Name
	}
	if biased := e.biasedCodec(); biased != "" {
		return "the biased codec " + biased
	}
	return ""
}

func (e *Experiment) biasedCodec() string {
	if k := slices.IndexFunc(e.Codecs, compress.IsBiased); k >= 0 {
		return e.Codecs[k].Name()
	}
	return ""
}
