package experiment

import (
	"cmp"
	"fmt"
	"slices"

	"actc/agent/compress"
	"actc/messages"
	"actc/network/internal/input"
	"actc/network/result"
	"actc/network/scenario"
	"actc/network/topology"
)

// CurvePoints is the most points that a learning curve has.
const CurvePoints = 1000

// A Shape is what a kind of data settles of an experiment.
type Shape struct {
	Graph     *topology.Graph
	Dimension int
	// Truth is nil where w_o is not known.
	Truth *Truth

	// CurvePoints may ask for a learning curve of fewer points than the most.
	CurvePoints int

	// These serve where the scenario is silent.
	Iterations  int
	Period      int // 0 means 1
	Step, Zeta  float64
	Compression scenario.Compression

	Notes, Warnings []string
}

// An Experiment is a variant with every default filled in. It is only read, so runs on all cores share it.
type Experiment struct {
	*Variant
	Graph      *topology.Graph
	Dimension  int
	Truth      *Truth
	Iterations int // 0 for a stream with no end
	Period     int // iterations to one message

	Zeta       float64   // 1 for a strategy that compresses nothing
	Steps      []float64 // for a paced strategy, the scenario's times its zeta
	Codecs     []compress.Codec
	Rates      []int
	Smoothing  []float64
	Allocation *Allocation // nil for fixed rates
	Faults     []*messages.Fault
	Events     []result.Event

	Notes, Warnings []string

	curvePoints int
}

// New checks all that depends on the graph and the dimension. Its errors start with the key at fault.
func New(v *Variant, shape Shape) (*Experiment, error) {
	s := v.Scenario
	e := &Experiment{
		Variant: v, Graph: shape.Graph, Dimension: shape.Dimension, Truth: shape.Truth,
		Iterations: cmp.Or(v.Iterations, shape.Iterations), Period: cmp.Or(s.Period, shape.Period, 1), Zeta: cmp.Or(s.Zeta, shape.Zeta),
		Notes: slices.Concat(shape.Notes, shape.Graph.Notes), Warnings: slices.Clone(shape.Warnings), curvePoints: cmp.Or(shape.CurvePoints, CurvePoints),
	}
	if e.Iterations > 0 && e.Period > e.Iterations {
		e.Warnings = append(e.Warnings, fmt.Sprintf("period is %d, and the run ends at iteration %d, so no agent ever speaks", e.Period, e.Iterations))
	}
	err := cmp.Or(e.checkConsensusSize(), e.checkSettingsSize())
	if err != nil {
		return nil, err
	}
	if e.Steps, err = input.ForEach("step", s.Step, len(e.Graph.Names), shape.Step); err != nil {
		return nil, err
	}
	if err := input.AllWithin("step", e.Steps, input.AboveZero, 1e12); err != nil {
		return nil, err
	}
	if err := e.chooseCodecs(shape.Compression); err != nil {
		return nil, err
	}
	e.followStrategy()
	if err := e.checkFaults(); err != nil {
		return nil, err
	}
	return e, e.checkFaultsSize()
}

// Stride is the iterations to a point of the curve.
func (e *Experiment) Stride() int {
	return (e.Iterations + e.curvePoints - 1) / e.curvePoints
}

// TailStart is the last iteration before the quarter that steady-state errors cover.
func TailStart(iterations int) int { return iterations - max(iterations/4, 1) }
