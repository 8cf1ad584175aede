package allocate

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"actc/agent/compress"
)

// paperHub has the paper's d_k = sigma² Tr R_k.
func paperHub(t *testing.T, codec compress.Codec, budget float64) Problem {
	n := hub(t)
	p := pose(n, codec, budget)
	for k := range p.Agents {
		p.Agents[k].Distortion = n.Noise[k] * n.Variances[k][0] * 30
	}
	return p
}

func TestPaperRulesOnTheHubNetwork(t *testing.T) {
	for _, c := range []struct {
		method string
		codec  compress.Codec
		budget float64
		want   []int
	}{
		{"kkt", compress.Quantizer{}, 20, []int{6, 2, 1, 1, 3, 1, 1, 1, 1, 1}},
		{"kkt", compress.Sparsifier{}, 150, []int{30, 30, 10, 10, 30, 10, 10, 5, 6, 6}},
		{"kkt", compress.Sparsifier{}, 60, []int{30, 7, 1, 1, 12, 1, 1, 1, 1, 1}},
		// Before flooring: 10.06 6.14 4.14 4.14 6.87 4.14 4.14 3.29 3.55 3.55.
		{"closed-form", compress.Quantizer{}, 50, []int{10, 6, 4, 4, 6, 4, 4, 3, 3, 3}},
	} {
		if got := solve(t, paperHub(t, c.codec, c.budget), c.method); !slices.Equal(got, c.want) {
			t.Errorf("%s, %s, budget %g: rates %v, want %v", c.method, c.codec.Name(), c.budget, got, c.want)
		}
	}
}

func TestKKTConditionsHold(t *testing.T) {
	rng := seeded(t, 1)
	for codec, omega := range map[compress.Codec]func(float64) float64{
		compress.Quantizer{}:  func(x float64) float64 { return 30 / math.Pow(math.Exp2(x)-1, 2) },
		compress.Sparsifier{}: func(x float64) float64 { return 30/x - 1 },
	} {
		for range 50 {
			p := Problem{Dimension: 30, Budget: 17 + 54*rng.Float64()}
			for range 8 {
				p.Agents = append(p.Agents, Agent{Codec: codec, Perron: rng.Float64(), Distortion: math.Exp(3 * rng.NormFloat64()), Min: 2, Max: 9})
			}
			rates := p.kktOverReals()
			if sum := floats.Sum(rates); math.Abs(sum-p.Budget) > 1e-9 {
				t.Fatalf("%s: rates %v sum to %g, want %g", codec.Name(), rates, sum, p.Budget)
			}
			// No agent that can rise gains faster than one that can fall loses.
			gain, loss := 0.0, math.Inf(1)
			for k, x := range rates {
				a := p.Agents[k]
				slope := a.Perron * a.Perron * a.Distortion * (omega(x-1e-5) - omega(x+1e-5))
				if x < 9 {
					gain = max(gain, slope)
				}
				if x > 2 {
					loss = min(loss, slope)
				}
			}
			if gain > loss*(1+1e-6) {
				t.Errorf("%s: rates %v are not optimal: slopes %g and %g", codec.Name(), rates, gain, loss)
			}
		}
	}
}

func TestLikeAgentsLoseNothingToFlooring(t *testing.T) {
	a := Agent{Codec: compress.Quantizer{}, Perron: 1.0 / 7, Distortion: 3, SelfWeight: 0.5}
	for _, method := range methods {
		for _, p := range []Problem{{Budget: 7 * 3}, {Budget: 7 * 152, InBits: true}} {
			p.Agents, p.Dimension, p.Zeta = slices.Repeat([]Agent{a}, 7), 30, 0.1
			if got := solve(t, p, method); slices.Min(got) != 3 || slices.Max(got) != 3 {
				t.Errorf("%s, budget %g: rates %v, want all 3", method, p.Budget, got)
			}
		}
	}
}
