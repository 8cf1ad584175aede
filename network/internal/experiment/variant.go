// Package experiment checks a scenario, and holds it as plain values that nothing changes afterwards.
//
// [Check] gives a [Variant] for each thing to be run. A kind of data then settles its [Shape], and
// [New] makes the [Experiment] from the two.
package experiment

import (
	"cmp"
	"errors"
	"fmt"

	"actc/agent"
	"actc/agent/compress"
	"actc/network/internal/input"
	"actc/network/scenario"
	"actc/network/topology"
)

// Limits of a scenario; docs/limits.md has them all.
const (
	maxRuns       = 1_000_000
	MaxIterations = 1_000_000_000
	MaxPeriod     = 1_000_000
)

const defaultPatience = 20

// A Variant is one setting of a scenario, checked as far as it can be
// with no graph and no data.
type Variant struct {
	scenario.Setting
	Origin input.Origin
	// Named is set if the scenario has variants or a sweep, and Compared if that makes several settings.
	Named, Compared bool
	Settings        int // in the whole scenario
	Seed            uint64
	Runs            int
	Iterations      int // 0 if the scenario gives none

	Strategy     agent.Strategy
	Bare, Vector bool
	Patience     int

	// Prebuilt, if set, stands for the scenario's graph. A node that is given whole runs builds none.
	Prebuilt *topology.Graph

	findCodec func(name string) (compress.Codec, error)
}

// Check returns the variants of a scenario, which may name the given codecs beside the built-in ones.
func Check(top *scenario.Scenario, codecs []compress.Codec) ([]*Variant, error) {
	if top == nil {
		return nil, input.Bad(errors.New("the scenario is nil"))
	}
	origin := scenario.OriginOf(top)
	listed, err := top.Settings()
	err = cmp.Or(err,
		input.Within(origin, "runs", top.Runs, 1, maxRuns),
		input.Within(origin, "iterations", top.Iterations, 1, MaxIterations),
	)
	if err != nil {
		return nil, origin.Locate(err)
	}
	variants := make([]*Variant, len(listed))
	for i, s := range listed {
		variants[i] = &Variant{
			Setting: s, Origin: scenario.OriginOf(s.Scenario), Named: len(top.Variants)+len(top.Sweep) > 0, Compared: len(listed) > 1,
			Settings: len(listed),
			Seed:     top.Seed, Runs: max(top.Runs, 1), Iterations: top.Iterations, findCodec: CodecFinder(codecs),
		}
		if err := variants[i].check(); err != nil {
			return nil, variants[i].Blame(err)
		}
	}
	return variants, nil
}

func (v *Variant) check() error {
	s := v.Scenario
	strategy, strategyErr := findStrategy(s.Strategy)
	repair, repairErr := input.OneOf("repair", s.Repair, "catch-up", "none")
	consensus, consensusErr := input.OneOf("consensus", s.Consensus, "scalar", "vector")
	v.Strategy, v.Bare, v.Vector, v.Patience = strategy, repair == "none", consensus == "vector", cmp.Or(s.Patience, defaultPatience)
	return cmp.Or(strategyErr, repairErr, consensusErr,
		input.Within(v.Origin, "patience", s.Patience, 1, 1_000_000),
		input.Within(v.Origin, "period", s.Period, 1, MaxPeriod),
		input.Within(v.Origin, "zeta", s.Zeta, input.AboveZero, 1),
	)
}

// Blame marks an error as bad input, and says where in the scenario it lies.
func (v *Variant) Blame(err error) error {
	if v.Named && err != nil {
		err = fmt.Errorf("%w (in variant %q)", err, v.Scenario.Name)
	}
	return v.Origin.Locate(err)
}

// About makes clear which variant a message is about.
func (v *Variant) About(message string) string {
	if !v.Named {
		return message
	}
	return fmt.Sprintf("variant %q: %s", v.Scenario.Name, message)
}
