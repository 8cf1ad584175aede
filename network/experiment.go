package network

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"actc/agent/compress"
	"actc/messages"
	"actc/network/topology"
)

// Limits of a scenario; docs/limits.md has them all.
const (
	maxRuns       = 1_000_000
	maxIterations = 1_000_000_000
	maxVariants   = 64
)

const (
	defaultIterations = 4000
	defaultStep       = 0.01
	defaultZeta       = 0.1
	defaultPatience   = 20
)

// An experiment is one variant of a scenario, checked, and with every default filled in.
// Once it is placed on hosts it is only read, so runs on all cores share it.
type experiment struct {
	scenario   *Scenario
	seed       uint64
	runs       int
	iterations int // 0 for a stream with no end

	graph     *topology.Graph
	dimension int
	synthetic *synthetic // nil with tables
	tables    *tables

	atc, bare, vector bool
	patience          int
	zeta              float64   // 1 for ATC
	steps             []float64 // for ATC, the scenario's times its zeta
	codecs            []compress.Codec
	rates             []int
	smoothing         []float64
	allocation        *allocation // nil for fixed rates
	faults            []*messages.Fault
	events            []Event

	*placement
	notes, warnings []string
}

// newExperiments checks all that can be checked without reading tables.
func newExperiments(top *Scenario, codecs []compress.Codec, ownSource bool) ([]*experiment, error) {
	if top == nil {
		return nil, badInput(errors.New("the scenario is nil"))
	}
	variants := top.Variants
	if len(variants) == 0 {
		variants = []*Scenario{top}
	}
	err := cmp.Or(
		within(top.origin, "runs", top.Runs, 1, maxRuns),
		within(top.origin, "iterations", top.Iterations, 1, maxIterations),
	)
	if len(variants) > maxVariants || slices.Contains(variants, nil) {
		err = fmt.Errorf("variants has %d entries; give at most %d, none of them empty", len(variants), maxVariants)
	}
	if err != nil {
		return nil, top.origin.locate(err)
	}
	experiments := make([]*experiment, len(variants))
	for i, variant := range variants {
		e := &experiment{scenario: variant, seed: top.Seed, runs: max(top.Runs, 1), iterations: top.Iterations}
		if err := e.check(codecs, ownSource, len(variants) > 1); err != nil {
			return nil, e.blame(err, len(top.Variants) > 0)
		}
		experiments[i] = e
	}
	return experiments, nil
}

// blame says where in the scenario an error lies.
func (e *experiment) blame(err error, variant bool) error {
	if variant {
		err = fmt.Errorf("%w (in variant %q)", err, e.scenario.Name)
	}
	return e.scenario.origin.locate(err)
}

func (e *experiment) check(codecs []compress.Codec, ownSource, compared bool) error {
	s := e.scenario
	strategy, strategyErr := oneOf("strategy", s.Strategy, "actc", "atc")
	repair, repairErr := oneOf("repair", s.Repair, "catch-up", "none")
	consensus, consensusErr := oneOf("consensus", s.Consensus, "scalar", "vector")
	err := cmp.Or(strategyErr, repairErr, consensusErr,
		within(s.origin, "patience", s.Patience, 1, 1_000_000),
		within(s.origin, "zeta", s.Zeta, aboveZero, 1),
	)
	if err != nil {
		return err
	}
	e.atc, e.bare, e.vector, e.patience = strategy == "atc", repair == "none", consensus == "vector", cmp.Or(s.Patience, defaultPatience)
	if len(s.Data.Files) > 0 {
		return e.checkTables(ownSource, compared)
	}
	e.iterations = cmp.Or(e.iterations, defaultIterations)
	if e.dimension, err = dimensionOf(s); err != nil {
		return err
	}
	if err := checkSize(s.Graph.Agents, s.Graph.Agents*max(s.Graph.Degree, 1), e.dimension); err != nil {
		return err // before the graph is built, which for a large one takes seconds
	}
	if e.graph, err = s.Graph.Build(e.seed); err != nil {
		return err
	}
	if err := checkSize(len(e.graph.Names), e.graph.Links(), e.dimension); err != nil {
		return err
	}
	if e.synthetic, err = newSynthetic(s, e.seed, len(e.graph.Names), e.dimension, ownSource); err != nil {
		return err
	}
	return e.complete(codecs, defaultStep)
}

// complete checks what depends on the graph and the dimension.
func (e *experiment) complete(codecs []compress.Codec, step float64) (err error) {
	s, n := e.scenario, len(e.graph.Names)
	e.notes = append(e.notes, e.graph.Notes...)
	if err := e.checkConsensusSize(); err != nil {
		return err
	}
	if e.steps, err = forEach("step", s.Step, n, step); err != nil {
		return err
	}
	if err := allWithin("step", e.steps, aboveZero, 1e12); err != nil {
		return err
	}
	if err := e.chooseCodecs(codecFinder(codecs)); err != nil {
		return err
	}
	e.zeta = cmp.Or(s.Zeta, defaultZeta)
	if e.tables != nil && s.Zeta == 0 {
		e.zeta = e.safeZeta()
	}
	if e.allocation != nil {
		e.allocation.problem.Zeta = e.zeta
	}
	if e.atc {
		for k := range e.steps {
			e.steps[k] *= e.zeta
		}
		e.zeta = 1
	}
	if err := e.checkFaults(); err != nil {
		return err
	}
	return e.checkFaultsSize()
}

func (e *experiment) following() bool { return e.scenario.Data.Follow }
