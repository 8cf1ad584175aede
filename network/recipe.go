package network

import (
	"math"
	"slices"

	"actc/agent/compress"
)

// The recipe for real tables; docs/data.md gives the reasons.
const (
	tableStep, streamStep = 0.25, 0.1 // over the dimension
	tableZeta             = 0.3
	tableDecay            = 1000
	// The iterations are as many as tableWork allows, within these bounds.
	tableMinIterations, tableMaxIterations = 10_000, 200_000
	tableWork                              = 600_000_000 // agent-steps times (dimension + 30)
)

// tune fills in what the user left out, once the size of the problem is known.
func (e *experiment) tune(codecs []compress.Codec) error {
	t, step := e.tables, tableStep
	if e.following() {
		step = streamStep
	} else if e.iterations == 0 {
		afforded := tableWork / (len(e.graph.Names) * (e.dimension + 30)) / 1000 * 1000
		e.iterations = min(max(afforded, tableMinIterations), tableMaxIterations)
	}
	if err := e.complete(codecs, step/float64(e.dimension)); err != nil {
		return err
	}
	if t.Scaling != nil {
		return nil
	}
	// The sum of the effective steps says how far learning gets along a weak direction.
	// A stream has to get there again after every change, so it is given 5,000 iterations.
	reach := slices.Min(e.steps) * e.zeta * 5000
	if !e.following() {
		reach = slices.Min(e.steps) * e.zeta * float64(e.iterations) / math.Log(tableDecay)
	}
	whiten := t.pooled.NeedsWhitening(reach)
	if whiten {
		e.notes = append(e.notes, "the features are so nearly collinear that the agents learn on decorrelated ones")
	}
	t.Scaling = t.pooled.Scaling(whiten)
	return nil
}

// safeZeta keeps the coarsest agent well clear of amplifying its own compression error.
func (e *experiment) safeZeta() float64 {
	omega := slices.Max(mapped(e.costs(e.rates), func(c compress.Cost) float64 { return c.Error }))
	return min(tableZeta, 0.8/(1+omega))
}

func (e *experiment) tuneRules() {
	e.rules.Normalised = true
	if !e.following() {
		e.rules.Decay, e.rules.AverageFrom = math.Log(tableDecay)/float64(e.iterations), uint32(e.iterations/2+1)
	}
}

// stepScales returns (n_k / n) / pi_k over the live agents. With equal steps the network
// would weigh each agent's rows by its centrality, not by their number. A stream's rows
// weigh in by arriving, so there every agent counts as one.
func (e *experiment) stepScales(perron []float64, down []bool) []float64 {
	scales, total := make([]float64, len(perron)), 0.0
	for k := range scales {
		if scales[k] = 1; !e.following() {
			scales[k] = float64(e.tables.own[k].Count())
		}
		if !down[k] {
			total += scales[k]
		}
	}
	for k := range scales {
		if down[k] || perron[k] < 1e-12 || total == 0 {
			scales[k] = 1
		} else {
			scales[k] /= total * perron[k]
		}
	}
	return scales
}
