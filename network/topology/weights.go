package topology

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"actc/network/topology/internal/draft"
)

// sumTolerance is how far from 1 a column of a typed matrix may sum.
const sumTolerance = 1e-5

// rules set the weights of agent k. In their formulas n_k counts the agents that k hears, itself included.
var rules = map[string]func(g *Graph, k int){
	"uniform":         uniform,
	"relative-degree": relativeDegree,
	"metropolis":      metropolis,
}

func weigh(g *Graph, rule string) error {
	switch {
	case rule == "" && g.Directed:
		rule = "uniform"
	case rule == "":
		rule = "relative-degree"
	case rule == "metropolis" && g.Directed:
		from, to, _ := g.oneWay()
		return fmt.Errorf("graph.rule metropolis needs every link to run both ways, but %q sends to %q and does not hear it; "+
			"use uniform or relative-degree, or make the graph undirected", g.Names[from], g.Names[to])
	}
	set := rules[rule]
	for k := range g.In {
		set(g, k)
	}
	return nil
}

// heard returns n_k.
func heard(g *Graph, k int) float64 { return float64(len(g.In[k]) + 1) }

// uniform sets a_lk = 1 / n_k.
func uniform(g *Graph, k int) {
	g.Self[k] = 1 / heard(g, k)
	for i := range g.In[k] {
		g.In[k][i].Weight = g.Self[k]
	}
}

// relativeDegree sets a_lk in proportion to n_l.
func relativeDegree(g *Graph, k int) {
	total := heard(g, k)
	for _, link := range g.In[k] {
		total += heard(g, link.From)
	}
	g.Self[k] = heard(g, k) / total
	for i, link := range g.In[k] {
		g.In[k][i].Weight = heard(g, link.From) / total
	}
}

// metropolis sets a_lk = 1 / max(n_k, n_l), and gives the rest, at least 1 / n_k, to a_kk.
func metropolis(g *Graph, k int) {
	even := 1 / heard(g, k)
	g.Self[k] = even
	for i, link := range g.In[k] {
		weight := min(even, 1/heard(g, link.From))
		g.In[k][i].Weight = weight
		g.Self[k] += even - weight // not 1 minus a long sum, which loses a hub's small weight to rounding
	}
}

// fromMatrix takes links and weights from a, and scales its columns to sum to 1 exactly.
func fromMatrix(a [][]float64) (*Graph, error) {
	sums, err := columnSums(a)
	if err != nil {
		return nil, err
	}
	d := numbered(len(a))
	for l, row := range a {
		for k, weight := range row {
			if weight > 0 {
				d.Link(l, k, true)
			}
		}
	}
	if err := draft.CheckSize(len(a), float64(len(d.Arcs))); err != nil {
		return nil, fmt.Errorf("graph.weights: %w", err)
	}
	g := unweighted(d)
	if components := g.Components(nil); len(components) > 1 {
		return nil, fmt.Errorf("graph.weights: %s; give positive weights to links that join them", describeSplit(g, components))
	}
	for k, in := range g.In {
		g.Self[k] = a[k][k] / sums[k]
		for i, link := range in {
			in[i].Weight = a[link.From][k] / sums[k]
		}
	}
	if slices.Max(g.Self) == 0 {
		return nil, errors.New("graph.weights: the diagonal is all zero, so estimates could circle for ever; " +
			"give some agent a positive weight for itself")
	}
	return g, nil
}

// columnSums checks that a is square and left-stochastic, and returns the sums of its columns.
func columnSums(a [][]float64) ([]float64, error) {
	if len(a) == 0 {
		return nil, errors.New("graph.weights is empty; give one row and one column for each agent")
	}
	sums := make([]float64, len(a))
	rowsSumToOne := true
	for l, row := range a {
		if len(row) != len(a) {
			return nil, fmt.Errorf("graph.weights: row %d has length %d, but there are %d rows; "+
				"give one row and one column for each agent", l+1, len(row), len(a))
		}
		for k, weight := range row {
			if !(weight >= 0 && weight <= 1+sumTolerance) {
				return nil, fmt.Errorf("graph.weights: row %d, column %d is %v; give a weight from 0 to 1", l+1, k+1, weight)
			}
		}
		floats.Add(sums, row)
		rowsSumToOne = rowsSumToOne && math.Abs(floats.Sum(row)-1) <= sumTolerance
	}
	for k, sum := range sums {
		if math.Abs(sum-1) > sumTolerance {
			remedy := "weights[l][k] is the weight that agent k gives to agent l, so make every column sum to 1"
			if rowsSumToOne {
				remedy = "the rows sum to 1, so transpose the matrix"
			}
			return nil, fmt.Errorf("graph.weights: column %d sums to %.6g, not 1; %s", k+1, sum, remedy)
		}
	}
	return sums, nil
}
