package theory

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// singularRatio is the share of the largest eigenvalue below which another is
// taken for rounding error.
const singularRatio = 1e-13

// centroid describes the Perron-weighted mean of the agents, which for small
// steps is one LMS filter with curvature H = sum pi_k mu_k R_k, driven by noise
// G = sum (pi_k mu_k sigma_k)² R_k. Its error has the covariance W that solves
// HW + WH = 2 zeta G.
type centroid struct {
	perron    []float64 // pi_k
	pull      []float64 // pi_k mu_k
	curvature []float64 // the eigenvalues of H, all positive
	errors    []float64 // the diagonal of W

	// With full covariances only.
	basis      *mat.Dense // the eigenvectors of H
	covariance *mat.Dense // W
}

func (p *Problem) centroid() (*centroid, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	c := &centroid{perron: p.Graph.Perron(), errors: make([]float64, p.Dimension)}
	c.pull = floats.MulTo(make([]float64, p.agents()), c.perron, p.Steps)
	if p.Covariances != nil {
		return c, c.fromCovariances(p)
	}
	return c, c.fromVariances(p)
}

func (c *centroid) fromVariances(p *Problem) error {
	c.curvature = make([]float64, p.Dimension)
	for k, pull := range c.pull {
		for m := range c.curvature {
			h := pull * p.variance(k, m)
			c.curvature[m] += h
			c.errors[m] += p.Zeta * pull * p.Noise[k] * h
		}
	}
	if m := floats.MinIdx(c.curvature); c.curvature[m] <= 0 {
		return fmt.Errorf("the network cannot identify w_o: regressor %d has no variance at any agent that learns; "+
			"give it some, or leave it out", m+1)
	}
	floats.Div(c.errors, c.curvature)
	return nil
}

func (c *centroid) fromCovariances(p *Problem) error {
	var ok bool
	c.curvature, c.basis, ok = eigen(p.weightedSum(func(k int) float64 { return c.pull[k] }))
	if !ok {
		return errRange
	}
	if c.curvature[0] <= singularRatio*c.curvature[p.Dimension-1] {
		return errors.New("the network cannot identify w_o: there is a direction in which no agent's regressors vary; " +
			"give some agent a covariance that covers it")
	}
	c.covariance = c.lyapunov(p.weightedSum(func(k int) float64 { return 2 * p.Zeta * c.pull[k] * c.pull[k] * p.Noise[k] }))
	for m := range c.errors {
		c.errors[m] = c.covariance.At(m, m)
	}
	return nil
}

// lyapunov returns the X that solves HX + XH = Y.
func (c *centroid) lyapunov(y mat.Matrix) *mat.Dense {
	var rotated, x mat.Dense
	rotated.Product(c.basis.T(), y, c.basis)
	rotated.Apply(func(i, j int, y float64) float64 { return y / (c.curvature[i] + c.curvature[j]) }, &rotated)
	x.Product(c.basis, &rotated, c.basis.T())
	return &x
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
