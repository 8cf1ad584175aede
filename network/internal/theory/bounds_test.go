package theory

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"actc/network/topology"
)

func TestBoundsOfIdenticalAgents(t *testing.T) {
	p := white(build(t, topology.Spec{Kind: "ring", Agents: 20}), 8)
	lower, upper, err := p.Bounds(same(3, 20))
	if err != nil {
		t.Fatal(err)
	}
	want := 0.01 * 0.1 * 0.1 * 8 / 20 // mu zeta sigma² M / N
	near(t, "lower", lower, want, 1e-12)
	near(t, "upper", upper, want*(1+3), 1e-12)
}

func TestBoundsOfFullCovariancesFollowTheTheorem(t *testing.T) {
	rng := seeded(t, 1)
	p, _ := rotated(random(t, rng, 6, 4), func() mat.Matrix { return rotation(rng, 4) })
	h, g := mat.NewDense(4, 4, nil), mat.NewDense(4, 4, nil)
	for k, pi := range p.Graph.Perron() {
		var term mat.Dense
		term.Scale(pi*p.Steps[k], p.Covariances[k])
		h.Add(h, &term)
		term.Scale(pi*p.Steps[k]*p.Noise[k], &term)
		g.Add(g, &term)
	}
	var inverse, product mat.Dense
	if err := inverse.Inverse(h); err != nil {
		t.Fatal(err)
	}
	product.Mul(&inverse, g)
	var svd mat.SVD
	svd.Factorize(&inverse, mat.SVDNone)

	lower, upper, err := p.Bounds(same(2, 6))
	if err != nil {
		t.Fatal(err)
	}
	near(t, "lower", lower, p.Zeta*product.Trace(), 1e-10)
	near(t, "loss", upper-lower, p.Zeta*2*g.Trace()*svd.Values(nil)[0], 1e-10)
}

func TestAgentsMayIdentifyOnlyTogether(t *testing.T) {
	p := white(build(t, topology.Spec{Kind: "complete", Agents: 2}), 2)
	turn := always(rotation(seeded(t, 2), 2))

	p.Variances = [][]float64{{1, 0}, {0, 1}}
	full, _ := rotated(p, turn)
	for _, p := range []*Problem{p, full} {
		lower, _, err := p.Bounds(same(0, 2))
		if err != nil {
			t.Fatal(err)
		}
		near(t, "lower", lower, 0.01*0.1*0.1, 1e-10)
	}

	p.Variances = [][]float64{{1, 0}, {2, 0}}
	full, _ = rotated(p, turn)
	for _, p := range []*Problem{p, full} {
		_, _, boundsErr := p.Bounds(same(0, 2))
		_, predictErr := p.Predict([]Phase{{Losses: plain(same(0, 2))}}, 100, 1)
		for _, err := range []error{boundsErr, predictErr} {
			if err == nil || !strings.Contains(err.Error(), "cannot identify") {
				t.Errorf("error = %v, want one that says w_o cannot be identified", err)
			}
		}
	}
}

func TestTheLimitMeetsTheLowerBoundAsStepsShrink(t *testing.T) {
	rng := seeded(t, 3)
	p, _ := rotated(random(t, rng, 5, 3), func() mat.Matrix { return rotation(rng, 3) })
	for k := range p.Steps {
		p.Steps[k] /= 1000
	}
	lower, _, err := p.Bounds(same(0, 5))
	if err != nil {
		t.Fatal(err)
	}
	for _, mse := range predict(t, p, same(0, 5), 10, 1).SteadyAgents {
		near(t, "an agent's limit", mse, lower, 1e-3)
	}
}

func TestDistortionsMatchASimulation(t *testing.T) {
	rng := seeded(t, 4)
	p := random(t, rng, 5, 4)
	p.Noise[2] /= 20 // so that the error of w is a large part of it
	full, roots := rotated(p, always(rotation(rng, 4)))
	measured := simulate(rng, full, roots, []int{4, 4, 4, 4, 4}, 60, 1000)
	for k, d := range full.Distortions() {
		near(t, "distortion", d, measured.distortions[k], 0.1)
		near(t, "distortion before rotation", p.Distortions()[k], d, 1e-9)
	}
}

func BenchmarkBounds100000(b *testing.B) {
	p, omega := white(build(b, topology.Spec{Kind: "regular", Agents: 100_000, Degree: 4}), 30), same(1, 100_000)
	for b.Loop() {
		if _, _, err := p.Bounds(omega); err != nil {
			b.Fatal(err)
		}
	}
}
