package network

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"actc/agent/data"
)

// The figures are those of a NumPy script of the recursions, over 100 runs.
func TestRivalsOnTheHub(t *testing.T) {
	statistical(t)
	for setting, wantDB := range map[string]float64{
		"strategy: alone": -21.53,
		"strategy: error-feedback\ncompression: {rate: 1}":               -19.66,
		"strategy: error-feedback\ncompression: {codec: top-k, rate: 3}": -19.76,
		"strategy: choco\ncompression: {rate: 2}":                        -20.26,
		"strategy: choco\ncompression: {codec: sign}":                    -20.25,
	} {
		r := ran(t, onHub(t, 30, 4000, setting), Options{})
		near(t, setting, r.MSEDB, wantDB, 0.3)
		if r.PredictedDB != nil || r.LowerBoundDB != nil || !strings.Contains(strings.Join(r.Notes, "\n"), "does not cover") {
			t.Errorf("%s: theory has a say, or there is no note of why not: %q", setting, r.Notes)
		}
		if (r.Bits.Message == 0) != (r.Strategy == "alone") {
			t.Errorf("%s: %g message bits", setting, r.Bits.Message)
		}
	}
}

// The sign codec draws nothing, so the agents must follow the recursions written as matrices.
func TestStrategiesFollowTheirRecursionsOnADirectedGraph(t *testing.T) {
	const n, m, iterations, step, zeta = 5, 4, 61, 0.05, 0.3
	sample := func(k, i int, u []float64) float64 {
		rng := rand.New(rand.NewPCG(uint64(k), uint64(i)))
		for j := range u {
			u[j] = rng.NormFloat64()
		}
		return u[0] - 2*u[1] + rng.NormFloat64()
	}
	source := func(_, k int) data.Source {
		return data.Func(func(i int, u []float64) (float64, bool) { return sample(k, i, u), true })
	}
	for _, strategy := range []string{"actc", "alone", "error-feedback", "choco"} {
		for _, period := range []int{1, 3} {
			r := ran(t, scenarioOf(t, fmt.Sprintf(`{strategy: %s, period: %d, iterations: %d, step: %g, zeta: %g, compression: {codec: sign},
data: {dimension: %d}, graph: {directed: true, edges: [[1, 2], [2, 3], [3, 4], [4, 5], [5, 1], [1, 3], [4, 2]]}}`,
				strategy, period, iterations, step, zeta, m)), Options{Source: source})
			mu, gain := step, zeta
			if strategy == "alone" || strategy == "choco" {
				mu, gain = step*zeta, 1
			}
			w, q, owed, u := mat.NewDense(n, m, nil), mat.NewDense(n, m, nil), mat.NewDense(n, m, nil), make([]float64, m)
			for i := 1; i <= iterations; i++ {
				for k := range n {
					d := sample(k, i, u)
					floats.AddScaled(w.RawRowView(k), 2*mu*(d-floats.Dot(u, w.RawRowView(k))), u)
				}
				if strategy == "alone" || i%period != 0 {
					continue
				}
				var x, sent, mixed mat.Dense
				x.Sub(w, q)
				x.Add(&x, owed)
				sent.Apply(func(k, _ int, v float64) float64 { return math.Copysign(floats.Norm(x.RawRowView(k), 1)/m, v) }, &x)
				if strategy == "error-feedback" {
					owed.Sub(&x, &sent)
				}
				q.Apply(func(k, j int, v float64) float64 { return v + gain*sent.At(k, j) }, q)
				if mixed.Mul(r.Graph.Dense().T(), q); strategy == "choco" {
					mixed.Apply(func(k, j int, v float64) float64 { return w.At(k, j) + zeta*(v-q.At(k, j)) }, &mixed)
				}
				w = &mixed
			}
			for k, agent := range r.Agents {
				if !floats.EqualApprox(agent.Estimate, w.RawRowView(k), 1e-5) {
					t.Errorf("%s, period %d: agent %d has %v, want %v", strategy, period, k+1, agent.Estimate, w.RawRowView(k))
				}
			}
			if warned := slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, "biased") }); warned != (strategy == "actc") {
				t.Errorf("%s warns %q", strategy, r.Warnings)
			}
		}
	}
}

func TestRivalsAndPeriodsLearnThroughFaults(t *testing.T) {
	statistical(t)
	for _, setting := range []string{
		"strategy: choco\ncompression: {codec: sign}\n",
		"strategy: error-feedback\ncompression: {codec: top-k, rate: 3}\n",
		"period: 5\nstep: 0.001\nzeta: 1\ncompression: {codec: dithered, rate: 120}\n",
	} {
		clean := ran(t, onHub(t, 2, 3000, setting), Options{})
		for _, fault := range []string{
			"{kind: loss, probability: 0.1}, {kind: corrupt, probability: 0.02}, {kind: reorder, probability: 0.1}",
			"{kind: slow, agent: 3, rounds: 10000, from: 1000}",
			"{kind: crash, agent: 1, from: 503, until: 1507, state: lose}",
		} {
			if r := ran(t, onHub(t, 2, 3000, setting+"faults: ["+fault+"]"), Options{}); *r.MSEDB > *clean.MSEDB+1 {
				t.Errorf("%s%s: the error is %.2f dB, and %.2f without the fault", setting, fault, *r.MSEDB, *clean.MSEDB)
			}
		}
	}
}
