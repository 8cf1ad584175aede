package theory

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"actc/network/topology"
)

// measurement holds means over runs: by iteration, and by agent over the last quarter.
type measurement struct{ curve, agents, distortions []float64 }

// simulate is plain ACTC with w_o = 0, and a sparsifier that keeps kept[k] components.
func simulate(rng *rand.Rand, p *Problem, roots []*mat.Dense, kept []int, runs, iterations int) measurement {
	n, m := p.agents(), p.Dimension
	out := measurement{make([]float64, iterations), make([]float64, n), make([]float64, n)}
	z, u, order := make([]float64, m), make([]float64, m), rng.Perm(m)
	for range runs {
		q, w := make([][]float64, n), make([][]float64, n)
		for k := range n {
			q[k], w[k] = slices.Clone(p.Start[k*m%len(p.Start):][:m]), make([]float64, m)
		}
		combine(p.Graph, w, q)
		for i := range iterations {
			var share float64
			speaks := (i+1)%max(p.Period, 1) == 0
			if i >= iterations-iterations/4 {
				share = 1 / float64(runs*(iterations/4))
			}
			for k := range n {
				for j := range z {
					z[j] = rng.NormFloat64()
				}
				for j := range u {
					u[j] = floats.Dot(roots[k].RawRowView(j), z)
				}
				move := 2 * p.Steps[k] * (math.Sqrt(p.Noise[k])*rng.NormFloat64() - floats.Dot(u, w[k]))
				out.distortions[k] += share * math.Pow(move/(2*slices.Max(p.Steps)), 2) * floats.Dot(u, u)
				if floats.AddScaled(w[k], move, u); !speaks {
					continue
				}
				rng.Shuffle(m, func(a, b int) { order[a], order[b] = order[b], order[a] })
				for _, j := range order[:kept[k]] {
					q[k][j] += p.Zeta * float64(m) / float64(kept[k]) * (w[k][j] - q[k][j])
				}
			}
			if speaks {
				combine(p.Graph, w, q)
			}
			for k := range n {
				out.curve[i] += floats.Dot(w[k], w[k]) / float64(n*runs)
				out.agents[k] += share * floats.Dot(w[k], w[k])
			}
		}
	}
	return out
}

func combine(g *topology.Graph, w, q [][]float64) {
	for k := range w {
		floats.ScaleTo(w[k], g.Self[k], q[k])
		for _, link := range g.In[k] {
			floats.AddScaled(w[k], link.Weight, q[link.From])
		}
	}
}

func TestPredictionMatchesASimulationOnDirectedGraphs(t *testing.T) {
	const agents, dimension, iterations, stride = 5, 4, 400, 100
	rng := seeded(t, 5)
	for _, c := range []struct {
		name  string
		basis func() mat.Matrix
	}{
		{"diagonal", always(mat.NewDiagDense(dimension, same(1, dimension)))},
		{"shared eigenvectors", always(rotation(rng, dimension))},
		{"any covariances", func() mat.Matrix { return rotation(rng, dimension) }},
	} {
		t.Run(c.name, func(t *testing.T) {
			p, roots := rotated(random(t, rng, agents, dimension), c.basis)
			kept, omega := make([]int, agents), make([]float64, agents)
			for k := range kept {
				kept[k] = 2 + rng.IntN(2)
				omega[k] = dimension/float64(kept[k]) - 1
			}
			got, want := predict(t, p, omega, iterations, stride), simulate(rng, p, roots, kept, 500, iterations)
			for k, mse := range got.Agents {
				nearDecibels(t, "an agent's error", mse, decibels(want.agents[k]), 0.25)
			}
			for j, mse := range got.Curve {
				nearDecibels(t, "the curve", mse, decibels(mean(want.curve[j*stride:][:stride])), 0.25)
			}
		})
	}
}
