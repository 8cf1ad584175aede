package allocate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"actc/agent/compress"
	"actc/network/internal/theory"
	"actc/network/topology"
)

func seeded(t testing.TB, seed uint64) *rand.Rand {
	t.Logf("seed %d", seed)
	return rand.New(rand.NewPCG(seed, 0))
}

// network has white regressors of dimension 30, mu = 0.01 and zeta = 0.1.
func network(t testing.TB, spec topology.Spec, seed uint64) *theory.Problem {
	t.Helper()
	g, err := spec.Build(seed)
	if err != nil {
		t.Fatal(err)
	}
	n := len(g.Names)
	return &theory.Problem{
		Graph: g, Dimension: 30, Zeta: 0.1, Steps: slices.Repeat([]float64{0.01}, n),
		Noise: slices.Repeat([]float64{0.1}, n), Variances: slices.Repeat([][]float64{{1}}, n),
	}
}

// hub is the data of the paper's Fig. 2 on a tree with agent 1 as its hub.
func hub(t testing.TB) *theory.Problem {
	p := network(t, topology.Spec{Edges: [][]string{
		{"1", "2"}, {"1", "3"}, {"1", "4"}, {"1", "5"}, {"1", "6"}, {"1", "7"}, {"2", "8"}, {"5", "9"}, {"5", "10"},
	}}, 1)
	p.Variances[0], p.Variances[1], p.Variances[4] = []float64{5}, []float64{2}, []float64{2}
	p.Noise[0], p.Noise[1], p.Noise[4] = 1, 0.2, 0.2
	return p
}

// pose returns the problem of a network whose agents know their pi and d exactly.
func pose(n *theory.Problem, codec compress.Codec, budget float64) Problem {
	p := Problem{Dimension: n.Dimension, Period: n.Period, Zeta: n.Zeta, Budget: budget, Directed: n.Graph.Directed}
	perron, distortions, out := n.Graph.Perron(), n.Distortions(), n.Graph.Out()
	for k, self := range n.Graph.Self {
		p.Agents = append(p.Agents, Agent{Codec: codec, Perron: perron[k], Distortion: distortions[k], SelfWeight: self, Listeners: len(out[k])})
	}
	return p
}

func solve(t testing.TB, p Problem, method string) []int {
	t.Helper()
	rates, err := p.Solve(method)
	if err != nil {
		t.Fatal(err)
	}
	return rates
}

// steadyDecibels is the predicted limit of the error, or +Inf if it diverges.
func steadyDecibels(t testing.TB, n *theory.Problem, p Problem, rates []int) float64 {
	t.Helper()
	losses := make([]theory.Loss, len(rates))
	for k, a := range p.Agents {
		losses[k].Omega = a.Codec.Cost(p.Dimension, rates[k]).Error
	}
	mse, err := n.Steady(losses)
	if err != nil {
		t.Fatal(err)
	}
	return 10 * math.Log10(mse)
}

// lumpy is a user's codec with any costs at all. Its slice makes it unfit for a map key.
type lumpy struct {
	compress.Codec
	costs []compress.Cost
}

func (lumpy) Name() string                     { return "lumpy" }
func (c lumpy) Rates(int) (int, int)           { return 1, len(c.costs) }
func (c lumpy) Cost(_, rate int) compress.Cost { return c.costs[rate-1] }
