package network

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"actc/messages"
)

const (
	// divergenceFactor is how far the error may grow beyond its natural scale.
	divergenceFactor = 1e8
	// blindErrorLimit stands in where w_o is unknown, and a wild sample is no divergence.
	blindErrorLimit = 1e40
)

// errorScale is about the largest error that a stable run has reason to show.
func (e *experiment) errorScale() float64 {
	y := e.synthetic
	start := y.start()
	scale := floats.Dot(start, start) + y.truth.Drift*y.truth.Drift*float64(e.iterations) +
		slices.Max(e.steps)*slices.Max(y.noise)*float64(e.dimension)
	for _, jump := range y.truth.Jumps {
		scale += jump.Size * jump.Size
	}
	return scale
}

func (e *experiment) errorLimit() float64 {
	if !e.knowsTruth() {
		return blindErrorLimit
	}
	return divergenceFactor * (1 + e.errorScale())
}

func (e *experiment) divergence(run *messages.Run) *Divergence {
	k := int(run.DivergedAgent)
	d := &Divergence{
		Run: int(run.Number) + 1, Iteration: int(run.DivergedAt), Agent: e.graph.Names[k], Remedy: e.remedy(convert[int](run.Rates), k),
	}
	if own := slices.IndexFunc(e.codecs, programsOwn); own >= 0 {
		d.Remedy = fmt.Sprintf("check that codec %s decodes its own payloads to finite, unbiased values, or %s",
			e.codecs[own].Name(), d.Remedy)
	}
	if e.synthetic != nil && e.synthetic.ownSource {
		d.Remedy = "check that Options.Source gives finite samples, or " + d.Remedy
	}
	if e.bare && len(e.faults) > 0 {
		d.Remedy = "with repair: none, a damaged or missing message is never mended; use repair: catch-up, or " + d.Remedy
	}
	return d
}

// remedy tells an agent that amplifies its own compression error from too long a step.
// Among equally starved agents it names the suspect.
func (e *experiment) remedy(rates []int, suspect int) string {
	worst, amplification := 0, 0.0
	for k, cost := range e.costs(rates) {
		if g := e.zeta * (1 - e.graph.Self[k]) * (1 + cost.Error) / 2; cost.Error > 0 && (g > amplification || g == amplification && k == suspect) {
			worst, amplification = k, g
		}
	}
	if amplification < 0.5 {
		return fmt.Sprintf("lower step (now %.3g), or zeta (now %.3g)", slices.Max(e.steps), e.zeta)
	}
	return fmt.Sprintf("agent %s's rate of %d is too coarse for zeta %.3g; lower zeta to %.2g or less, "+
		"raise the lowest rates, or let allocation.method optimal choose them",
		e.graph.Names[worst], rates[worst], e.zeta, 0.45*e.zeta/amplification)
}
