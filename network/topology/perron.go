package topology

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	maxEliminatedAgents = 2000
	maxPowerVisits      = 1_000_000_000 // of agents and links, over all rounds of the power iteration
)

// Perron returns the vector pi with A pi = pi that sums to 1.
//
// It is exact to rounding if A is reversible, as every rule makes it on an undirected graph, or
// has at most 2,000 agents. Otherwise it comes from a power iteration of bounded cost, and is
// only approximate if the graph mixes very slowly.
func (g *Graph) Perron() []float64 {
	pi, reversible := g.perronByBalance()
	switch {
	case reversible:
	case len(g.In) <= maxEliminatedAgents:
		pi = g.perronByElimination()
	default:
		pi = g.perronByPower()
	}
	floats.Scale(1/floats.Sum(pi), pi)
	return pi
}

// perronByBalance solves a_lk pi_k = a_kl pi_l along a spanning tree, and reports whether that
// holds on all other links too. Logarithms keep long chains of ratios in range.
func (g *Graph) perronByBalance() ([]float64, bool) {
	if g.Directed {
		return nil, false
	}
	pi := make([]float64, len(g.In))
	seen := make([]bool, len(g.In))
	seen[0] = true
	for queue := []int{0}; len(queue) > 0; queue = queue[1:] {
		k := queue[0]
		for _, link := range g.In[k] {
			back, _ := g.weight(k, link.From)
			balanced := pi[k] + (math.Log(link.Weight) - math.Log(back))
			if !seen[link.From] {
				pi[link.From], seen[link.From] = balanced, true
				queue = append(queue, link.From)
			} else if math.Abs(pi[link.From]-balanced) > 1e-10 {
				return nil, false
			}
		}
	}
	largest := slices.Max(pi)
	for k := range pi {
		pi[k] = math.Exp(pi[k] - largest)
	}
	return pi, true
}

// perronByElimination is the method of Grassmann, Taksar and Heyman. It never subtracts, so even
// the tiniest entries come out positive and accurate, which an eigensolver does not promise.
func (g *Graph) perronByElimination() []float64 {
	n, a := len(g.In), g.Dense()
	leaving := make([]float64, n) // column k's weight on earlier agents, once the later are eliminated
	for k := n - 1; k > 0; k-- {
		for l := range k {
			leaving[k] += a.At(l, k)
		}
		for l := range k {
			if weight := a.At(l, k); weight > 0 {
				floats.AddScaled(a.RawRowView(l)[:k], weight/leaving[k], a.RawRowView(k)[:k])
			}
		}
	}
	pi := make([]float64, n)
	pi[0] = 1
	for k := 1; k < n; k++ {
		// The entries so far are rescaled to sum to 1, since they may span more than a float's range.
		arriving := floats.Dot(a.RawRowView(k)[:k], pi[:k])
		if total := arriving + leaving[k]; total > 0 {
			floats.Scale(leaving[k]/total, pi[:k])
			pi[k] = arriving / total
		}
	}
	return pi
}

func (g *Graph) perronByPower() []float64 {
	n := len(g.In)
	pi, next := slices.Repeat([]float64{1}, n), make([]float64, n)
	for range maxPowerVisits / (n + g.Links()) {
		floats.MulTo(next, g.Self, pi)
		for k, in := range g.In {
			for _, link := range in {
				next[link.From] += link.Weight * pi[k]
			}
		}
		pi, next = next, pi
		if slices.EqualFunc(pi, next, func(a, b float64) bool { return math.Abs(a-b) <= 1e-13*a }) {
			break
		}
	}
	return pi
}
