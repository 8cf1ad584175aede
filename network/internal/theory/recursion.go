package theory

import (
	"fmt"
	"iter"

	"gonum.org/v1/gonum/floats"

	"actc/network/topology"
)

// maxMoments limits the numbers in a state. The solver holds some thirty such states.
const maxMoments = 1_000_000

// A recursion carries the second moments of q - w_o from one exchange to the
// next. A state is a list of symmetric matrices of one order, each row by row.
//
// With C the map from q - w_o to the mean of psi - q a period later, and B = I + zeta C,
//
//	P <- B P Bᵀ + zeta² (gradient noise + the [Loss] in compressing psi - q).
//
// Each agent gathers its gradient noise alone, as a [filter].
type recursion interface {
	shape() (matrices, order int)
	period() int

	// start returns the state before the first iteration.
	start() []float64

	// step writes the state after src to dst, and each agent's E|w - w_o|² in
	// src to errors. With zero noise variances it is linear in src.
	step(dst, src, errors, noise []float64, losses []Loss)

	// through goes on from the errors that the last step wrote, and yields them
	// for each iteration of that step's period.
	through(period int, errors, noise []float64) iter.Seq2[int, []float64]

	// moves returns each agent's mean E|psi - w|² over the last step's period, if that is above 1.
	moves(period int, noise []float64) []float64

	// precondition writes to dst a cheap guess at the X for which X minus its
	// noiseless step is src. The guess is right about the slow part of X, which
	// all agents share and which the centroid describes.
	precondition(dst, src []float64)

	// stepSeconds is the rough cost of a step on one core.
	stepSeconds() float64
}

// recursion returns the cheapest recursion that applies. It allocates no state.
func (p *Problem) recursion() (recursion, *centroid, error) {
	if err := p.check(); err != nil {
		return nil, nil, err
	}
	n := p.agents()
	if n > maxMoments/n {
		return nil, nil, fmt.Errorf("the prediction follows every pair of agents, and %d agents pass its limit of %d pairs", n, maxMoments)
	}
	c, err := p.centroid()
	if err != nil {
		return nil, nil, err
	}
	rows := p.combination()
	modes, ok := p.modes()
	if !ok {
		if order := n * p.Dimension; order > maxFullOrder {
			return nil, nil, fmt.Errorf("the regressor covariances do not share eigenvectors, and then the prediction is limited to %d for agents times dimension, which here is %d",
				maxFullOrder, order)
		}
		return &fullRecursion{Problem: p, centroid: c, rows: rows}, c, nil
	}
	if kinds := len(modes.list); kinds > maxMoments/(n*n) {
		return nil, nil, fmt.Errorf("the prediction follows every pair of agents for each distinct regressor, and %d agents with %d distinct regressors pass its limit of %d pairs",
			n, kinds, maxMoments)
	}
	return &modalRecursion{Problem: p, modes: modes, centroid: c, rows: rows}, c, nil
}

// combination holds the rows of Aᵀ, self-weights included.
type combination [][]topology.Link

func (p *Problem) combination() combination {
	rows := make(combination, p.agents())
	for k := range rows {
		rows[k] = append([]topology.Link{{From: k, Weight: p.Graph.Self[k]}}, p.Graph.In[k]...)
	}
	return rows
}

func (c combination) entries() int {
	var sum int
	for _, row := range c {
		sum += len(row)
	}
	return sum
}

// mix writes to dst the weighted sum of those pieces of src, each as long as
// dst, that agent k hears.
func (c combination) mix(dst, src []float64, k int) {
	clear(dst)
	for _, link := range c[k] {
		floats.AddScaled(dst, link.Weight, src[link.From*len(dst):][:len(dst)])
	}
}

// dot returns the weighted sum of the entries of x that agent k hears.
func (c combination) dot(x []float64, k int) float64 {
	var sum float64
	for _, link := range c[k] {
		sum += link.Weight * x[link.From]
	}
	return sum
}
