package workload

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"actc/internal/lists"
	"actc/internal/random"
	"actc/network/topology"
)

// degreeWeights is the Perron vector under the uniform rule, and a rough guide under others.
func degreeWeights(g *topology.Graph) []float64 {
	total := float64(len(g.In) + g.Links())
	return lists.Map(g.In, func(heard []topology.Link) float64 { return float64(len(heard)+1) / total })
}

// relaxation estimates the rounds in which combining shrinks a disagreement by e, or returns
// about limit if it takes longer.
func relaxation(g *topology.Graph, limit int) float64 {
	const shrinkings = 4
	values, next := make([]float64, len(g.In)), make([]float64, len(g.In))
	for k := range values {
		values[k] = random.Key(0).With(uint64(k)).Float()
	}
	rounds := 0
	for range 2 { // the first time only lets the quick modes die
		goal := (floats.Max(values) - floats.Min(values)) * math.Exp(-shrinkings)
		for rounds = 0; rounds < shrinkings*limit && floats.Max(values)-floats.Min(values) > max(goal, 1e-12); rounds++ {
			for k, heard := range g.In {
				next[k] = g.Self[k] * values[k]
				for _, link := range heard {
					next[k] += link.Weight * values[link.From]
				}
			}
			values, next = next, values
		}
	}
	return float64(rounds) / shrinkings
}
