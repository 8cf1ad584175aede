package theory

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// singularRatio is the share of the largest eigenvalue below which another is
// taken for rounding error.
const singularRatio = 1e-13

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
// is no lower bound, W is left out.
func (p *Problem) Distortions() []float64 {
	distortions := make([]float64, p.agents())
	if p.check() != nil {
		return distortions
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

// centroid describes the Perron-weighted mean of the agents, which for small
// steps is one LMS filter with curvature H = sum pi_k mu_k R_k, driven by noise
// G = sum (pi_k mu_k sigma_k)² R_k. Its error has the covariance W that solves
// HW + WH = 2 zeta G.
type centroid struct {
	pull       []float64  // pi_k mu_k
	curvature  []float64  // the eigenvalues of H, all positive
	errors     []float64  // the diagonal of W along the eigenvectors of H
	covariance *mat.Dense // W, if the covariances are full
}

func (p *Problem) centroid() (*centroid, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	pull := slices.Clone(p.Graph.Perron())
	floats.Mul(pull, p.Steps)
	if p.Covariances != nil {
		return p.fullCentroid(pull)
	}
	c := &centroid{pull: pull, curvature: make([]float64, p.Dimension), errors: make([]float64, p.Dimension)}
	for k := range pull {
		for m := range c.curvature {
			h := pull[k] * p.variance(k, m)
			c.curvature[m] += h
			c.errors[m] += p.Zeta * pull[k] * p.Noise[k] * h
		}
	}
	if m := floats.MinIdx(c.curvature); c.curvature[m] <= 0 {
		return nil, fmt.Errorf("the network cannot identify w_o: regressor %d has no variance at any agent that learns; give it some, or leave it out", m+1)
	}
	floats.Div(c.errors, c.curvature)
	return c, nil
}

func (p *Problem) fullCentroid(pull []float64) (*centroid, error) {
	h := p.weightedSum(func(k int) float64 { return pull[k] })
	g := p.weightedSum(func(k int) float64 { return pull[k] * pull[k] * p.Noise[k] })
	curvature, basis, ok := eigen(h)
	if !ok {
		return nil, errRange
	}
	if curvature[0] <= singularRatio*curvature[len(curvature)-1] {
		return nil, errors.New("the network cannot identify w_o: the agents' regressor covariances are all singular in one same direction; give some agent variance in it")
	}
	c := &centroid{pull: pull, curvature: curvature, errors: make([]float64, p.Dimension), covariance: new(mat.Dense)}
	var w mat.Dense
	w.Product(basis.T(), g, basis)
	w.Apply(func(i, j int, g float64) float64 { return 2 * p.Zeta * g / (curvature[i] + curvature[j]) }, &w)
	for m := range c.errors {
		c.errors[m] = w.At(m, m)
	}
	c.covariance.Product(basis, &w, basis.T())
	return c, nil
}

// weightedSum returns the sum of weight(k) R_k over full covariances.
func (p *Problem) weightedSum(weight func(k int) float64) *mat.SymDense {
	sum, term := mat.NewSymDense(p.Dimension, nil), mat.NewSymDense(p.Dimension, nil)
	for k, r := range p.Covariances {
		term.ScaleSym(weight(k), r)
		sum.AddSym(sum, term)
	}
	return sum
}

// eigen returns a matrix's eigenvalues, ascending, and its eigenvectors as columns.
func eigen(a *mat.SymDense) (values []float64, vectors *mat.Dense, ok bool) {
	var e mat.EigenSym
	if !finite(mat.Sum(a)) || !e.Factorize(a, true) {
		return nil, nil, false
	}
	vectors = new(mat.Dense)
	e.VectorsTo(vectors)
	return e.Values(nil), vectors, true
}
