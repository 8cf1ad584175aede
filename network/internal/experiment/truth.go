package experiment

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"actc/messages"
)

const (
	// divergenceFactor is how far the error may grow beyond its natural scale.
	divergenceFactor = 1e8
	// blindErrorLimit stands in where w_o is unknown, and a wild sample is no divergence.
	blindErrorLimit = 1e40
)

// Truth is what is known of a model that made the samples.
type Truth struct {
	// Walk is w_o and how it moves, and Start is q_0 - w_o, for all agents or agent after agent.
	Walk  *messages.Truth
	Start []float64
	// By agent: the variance of its noise, and either the diagonal of R_k or R_k in full.
	Noise       []float64
	Variances   [][]float64
	Covariances []*mat.SymDense
	// Guessed is set if a program's own source made the samples, whose statistics may be any.
	Guessed bool
}

// ErrorScale is about the largest error that a stable run has reason to show.
func (e *Experiment) ErrorScale() float64 {
	y := e.Truth
	var farthest float64
	for start := range slices.Chunk(y.Start, e.Dimension) {
		farthest = max(farthest, floats.Dot(start, start))
	}
	scale := farthest + y.Walk.Drift*y.Walk.Drift*float64(e.Iterations) +
		slices.Max(e.Steps)*slices.Max(y.Noise)*float64(e.Dimension)
	for _, jump := range y.Walk.Jumps {
		scale += jump.Size * jump.Size
	}
	return scale
}

// ErrorLimit is the squared error above which a run has diverged.
func (e *Experiment) ErrorLimit() float64 {
	if e.Truth == nil {
		return blindErrorLimit
	}
	return divergenceFactor * (1 + e.ErrorScale())
}

// Remedy tells an agent that amplifies its own compression error from too long a step.
// Among equally starved agents it names the suspect.
func (e *Experiment) Remedy(rates []int, suspect int) string {
	worst, amplification := 0, 0.0
	for k, cost := range e.Costs(rates) {
		if g := e.Zeta * (1 - e.Graph.Self[k]) * (1 + cost.Error) / 2; cost.Error > 0 && (g > amplification || g == amplification && k == suspect) {
			worst, amplification = k, g
		}
	}
	switch {
	case e.Strategy.TakesBias && amplification > 0: // no rule says which rates these bear
		return fmt.Sprintf("lower zeta (now %.3g), which must be small for a coarse codec, or else step", e.Zeta)
	case e.Strategy.Paced:
		return fmt.Sprintf("lower step or zeta, whose product is now %.3g", slices.Max(e.Steps))
	case amplification < 0.5:
		return fmt.Sprintf("lower step (now %.3g), or zeta (now %.3g)", slices.Max(e.Steps), e.Zeta)
	}
	return fmt.Sprintf("agent %s's rate of %d is too coarse for zeta %.3g; lower zeta to %.2g or less, "+
		"raise the lowest rates, or let allocation.method optimal choose them",
		e.Graph.Names[worst], rates[worst], e.Zeta, 0.45*e.Zeta/amplification)
}
