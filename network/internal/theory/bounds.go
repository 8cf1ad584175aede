package theory

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Bounds returns Theorem 1's bounds on every agent's steady-state error, given
// each codec's stated omega: mu Delta_s, and mu (Delta_s + Delta_omega) without
// the term whose constant the paper leaves open. Both hold only to first order
// in the step, so the true error can lie above the second.
func (p *Problem) Bounds(omega []float64) (lower, upper float64, err error) {
	c, err := p.centroid()
	if err != nil {
		return 0, 0, err
	}
	if err := p.checkOmega(omega); err != nil {
		return 0, 0, err
	}
	var loss float64
	for k, pull := range c.pull {
		loss += pull * pull * p.Noise[k] * omega[k] * p.trace(k)
	}
	lower = floats.Sum(c.errors)
	upper = lower + p.Zeta*loss/slices.Min(c.curvature)
	if !finite(upper) {
		return 0, 0, errRange
	}
	return lower, upper, nil
}

// Distortions returns each d_k as its agent would estimate it in the steady
// state: E|psi - w|² over 4 mu², with mu the largest step. That is the paper's
// alpha_k² sigma_k² Tr R_k, plus alpha_k² (Tr R_k Tr R_k W + 2 Tr R_k² W) for the
// error of w itself, whose covariance W is taken from the lower bound. If there
// is no lower bound, W is left out. A period lets agents drift apart, so there W
// is that of the uncompressed steady state, if that is quick to find.
func (p *Problem) Distortions() []float64 {
	distortions := make([]float64, p.agents())
	if p.check() != nil {
		return distortions
	}
	if moves := p.steadyMoves(); moves != nil {
		return floats.ScaleTo(distortions, 1/math.Pow(2*slices.Max(p.Steps), 2), moves)
	}
	c, err := p.centroid()
	largest := slices.Max(p.Steps)
	for k := range distortions {
		d := p.Noise[k] * p.trace(k)
		if err == nil {
			once, twice := p.excess(k, c)
			d += p.trace(k)*once + 2*twice
		}
		alpha := p.Steps[k] / largest
		distortions[k] = alpha * alpha * d
	}
	return distortions
}

// steadyMoves returns each E|psi - w|² for a period without compression, or nil.
func (p *Problem) steadyMoves() []float64 {
	const quickSeconds = 1
	if p.period() == 1 {
		return nil
	}
	r, seconds, err := p.prepare(nil, 0)
	if err != nil || seconds > quickSeconds {
		return nil
	}
	r.start()
	if limit, _ := newSystem(r, make([]Loss, p.agents())).limit(p.Noise); limit == nil {
		return nil
	}
	return r.moves(p.period(), p.Noise)
}

// excess returns Tr R_k W and Tr R_k² W.
func (p *Problem) excess(k int, c *centroid) (once, twice float64) {
	if p.Covariances != nil {
		var product mat.Dense
		product.Mul(p.Covariances[k], c.covariance)
		once = product.Trace()
		product.MulElem(&product, p.Covariances[k])
		return once, mat.Sum(&product)
	}
	for m, w := range c.errors {
		r := p.variance(k, m)
		once += r * w
		twice += r * r * w
	}
	return once, twice
}
