// Package synthetic makes an experiment on the model d = u·w_o + noise, with Gaussian u.
package synthetic

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"actc/internal/lists"
	"actc/internal/random"
	"actc/messages"
	"actc/network/internal/experiment"
	"actc/network/internal/host"
	"actc/network/internal/input"
	"actc/network/scenario"
)

// The paper's setting.
const (
	defaultIterations = 4000
	defaultStep       = 0.01
	defaultZeta       = 0.1
	defaultDimension  = 30
	defaultNoise      = 0.1
)

// A Model holds the statistics of each agent's samples.
type Model struct {
	// Initial is q_0, for all agents or agent after agent; empty means zero.
	Initial []float64

	variances   [][]float64     // the diagonals of R_k, or
	covariances []*mat.SymDense // R_k in full
	spreads     [][]float64     // their square roots
	noise       []float64
	truth       *messages.Truth // nil if a program's own source leaves w_o unknown
}

// Experiment checks a variant that names no files. With ownSource, a program supplies the samples,
// and the model says only what the program has told.
func Experiment(v *experiment.Variant, ownSource bool) (*experiment.Experiment, *Model, error) {
	spec := v.Scenario.Graph
	dimension, err := Dimension(v.Scenario)
	if err == nil { // before the graph is built, which for a large one takes seconds
		err = experiment.CheckSize(spec.Agents, spec.Agents*max(spec.Degree, 1), dimension)
	}
	if err != nil {
		return nil, nil, err
	}
	graph := v.Prebuilt
	if graph == nil {
		graph, err = spec.Build(v.Seed)
	}
	if err == nil {
		err = experiment.CheckSize(len(graph.Names), graph.Links(), dimension)
	}
	if err != nil {
		return nil, nil, err
	}
	y, err := newModel(v.Scenario, v.Seed, len(graph.Names), dimension, ownSource)
	if err != nil {
		return nil, nil, err
	}
	shape := experiment.Shape{Graph: graph, Dimension: dimension, Iterations: defaultIterations, Step: defaultStep, Zeta: defaultZeta}
	if y.truth != nil {
		shape.Truth = &experiment.Truth{
			Walk: y.truth, Start: y.start(), Noise: y.noise, Variances: y.variances, Covariances: y.covariances, Guessed: ownSource,
		}
	}
	e, err := experiment.New(v, shape)
	return e, y, err
}

// Describe tells agent k's host how to draw its samples.
func (y *Model) Describe(k int, agent *messages.AgentSetup) {
	agent.Spread, agent.Full, agent.NoiseDeviation = y.spreads[k], y.covariances != nil, math.Sqrt(y.noise[k])
}

// Dimension takes the dimension from its key, or else from the first list that shows it.
func Dimension(s *scenario.Scenario) (int, error) {
	d := s.Data
	if d.Target != "" || d.Site != "" || d.Sheet != "" || d.Follow || d.PerSite || d.Robust || len(d.Features)+len(d.Missing)+d.Agents+d.Warmup > 0 || d.Holdout != 0 {
		return 0, errors.New("data has keys that describe tables, but no files; set data.files, or remove them")
	}
	dimension := cmp.Or(d.Dimension, len(d.Model), len(d.Initial))
	if dimension == 0 && len(d.InitialByAgent) > 0 {
		dimension = len(d.InitialByAgent[0])
	}
	if dimension == 0 && len(d.RegressorCovariance) > 0 {
		dimension = len(d.RegressorCovariance[0])
	}
	if rows := d.RegressorVariance.Values; dimension == 0 && len(rows) > 0 && len(rows[0]) > 1 {
		dimension = len(rows[0])
	}
	return cmp.Or(dimension, defaultDimension), input.Within(scenario.OriginOf(s), "data.dimension", dimension, 1, host.MaxDimension)
}

func newModel(s *scenario.Scenario, seed uint64, agents, dimension int, ownSource bool) (*Model, error) {
	d := s.Data
	initial, err := initialOf(d, agents, dimension)
	y := &Model{Initial: initial}
	err = cmp.Or(
		checkVector("data.model", d.Model, dimension), err,
		input.Within(scenario.OriginOf(s), "data.drift", d.Drift, 0, experiment.MaxMagnitude),
	)
	if err != nil {
		return nil, err
	}
	if ownSource && (d.Drift > 0 || len(d.Jumps) > 0) {
		return nil, errors.New("data.drift and data.jumps move the synthetic model, which Options.Source replaces; remove them")
	}
	if !ownSource || d.Model != nil {
		y.truth = &messages.Truth{Model: d.Model, Drift: d.Drift}
		if len(d.Model) == 0 {
			y.truth.Model = slices.Repeat([]float64{1 / math.Sqrt(float64(dimension))}, dimension)
		}
	}
	for i, jump := range d.Jumps {
		key := fmt.Sprintf("data.jumps[%d]", i)
		err := cmp.Or(
			input.AllWithin(key+".at", []int{jump.At}, 1, experiment.MaxIterations),
			input.Within(scenario.OriginOf(s), key+".size", jump.Size, input.AboveZero, experiment.MaxMagnitude),
		)
		if err != nil {
			return nil, err
		}
		y.truth.Jumps = append(y.truth.Jumps, &messages.Jump{At: uint32(jump.At), Size: cmp.Or(jump.Size, 1)})
	}
	noise, err := expand(d.NoiseVariance, "data.noise_variance", random.Root(seed, 0, random.ForNoise), agents, 1, defaultNoise)
	if err != nil {
		return nil, err
	}
	y.noise = slices.Concat(noise...)
	if d.RegressorCovariance != nil {
		if !d.RegressorVariance.IsZero() {
			return nil, errors.New("data.regressor_covariance is set beside data.regressor_variance; keep one")
		}
		return y, y.setCovariances(d.RegressorCovariance, agents, dimension)
	}
	y.variances, err = expand(d.RegressorVariance, "data.regressor_variance", random.Root(seed, 0, random.ForRegressors), agents, dimension, 1)
	for k, row := range y.variances {
		if k > 0 && &row[0] == &y.variances[k-1][0] { // one row for all
			y.spreads = append(y.spreads, y.spreads[k-1])
		} else {
			y.spreads = append(y.spreads, lists.Map(row, math.Sqrt))
		}
	}
	return y, err
}

func initialOf(d scenario.Data, agents, dimension int) ([]float64, error) {
	rows := d.InitialByAgent
	switch {
	case len(rows) == 0:
		return d.Initial, checkVector("data.initial", d.Initial, dimension)
	case len(d.Initial) > 0:
		return nil, errors.New("data.initial is set both for all agents and by agent; keep one")
	case len(rows) != 1 && len(rows) != agents:
		return nil, fmt.Errorf("data.initial has %d vectors, but there are %d agents; give one for all, or one for each", len(rows), agents)
	}
	for k, row := range rows {
		key := fmt.Sprintf("data.initial[%d]", k)
		if len(row) == 0 {
			return nil, fmt.Errorf("%s is empty; give %d values", key, dimension)
		}
		if err := checkVector(key, row, dimension); err != nil {
			return nil, err
		}
	}
	return slices.Concat(rows...), nil
}

func checkVector(key string, values []float64, dimension int) error {
	if len(values) > 0 && len(values) != dimension {
		return fmt.Errorf("%s has %d values, but the dimension is %d; give one for each", key, len(values), dimension)
	}
	return input.AllWithin(key, values, -experiment.MaxMagnitude, experiment.MaxMagnitude)
}

// start is q_0 - w_o.
func (y *Model) start() []float64 {
	start := make([]float64, max(len(y.Initial), len(y.truth.Model)))
	copy(start, y.Initial)
	for row := range slices.Chunk(start, len(y.truth.Model)) {
		floats.Sub(row, y.truth.Model)
	}
	return start
}
