package theory

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// The figures come from 100 runs of an independent NumPy simulation, with about 0.1 dB of noise.
func TestHubNetworkWithAPeriod(t *testing.T) {
	omega := []float64{0.004, 0.07, 0.15, 0.15, 0.04, 0.15, 0.15, 0.15, 0.15, 0.15}
	for _, c := range []struct {
		period            int
		decibels, reached float64
	}{{5, -19.75, 505}, {10, -19.67, 510}, {20, -19.49, 540}, {50, -19.18, 600}} {
		p := hub(t)
		p.Period, p.Zeta, p.Steps = c.period, 1, same(0.001, 10)
		got := predict(t, p, omega, 4000, 4)
		nearDecibels(t, fmt.Sprint("the error at period ", c.period), got.MSE, c.decibels, 0.1)
		steady, _ := p.Steady(plain(omega))
		near(t, "the limit alone", steady, got.SteadyMSE, 0)
		near(t, "the limit", steady, got.MSE, 1e-3)
		reached, _ := p.Reach(plain(omega), math.Pow(10, -1.85), 4000)
		near(t, "iterations to -18.5 dB", reached, c.reached, 0.05)
	}
}

func TestAPeriodAndOwnStartsMatchASimulation(t *testing.T) {
	const agents, dimension, iterations, stride = 4, 4, 480, 40
	rng := seeded(t, 10)
	for _, c := range []struct {
		name   string
		period int
		zeta   float64
		basis  func() mat.Matrix
	}{
		{"diagonal", 7, 0.5, always(mat.NewDiagDense(dimension, same(1, dimension)))},
		{"shared eigenvectors", 3, 1, always(rotation(rng, dimension))},
		{"any covariances", 30, 0.8, func() mat.Matrix { return rotation(rng, dimension) }},
	} {
		t.Run(c.name, func(t *testing.T) {
			p, roots := rotated(random(t, rng, agents, dimension), c.basis)
			p.Period, p.Zeta, p.Start = c.period, c.zeta, nil
			floats.Scale(0.5, p.Steps)
			for range agents * dimension {
				p.Start = append(p.Start, 0.3*rng.NormFloat64())
			}
			got := predict(t, p, []float64{0, 1.0 / 3, 0, 1.0 / 3}, iterations, stride)
			want := simulate(rng, p, roots, []int{4, 3, 4, 3}, 800, iterations)
			for k, d := range p.Distortions() {
				nearDecibels(t, "an agent's error", got.Agents[k], decibels(want.agents[k]), 0.25)
				nearDecibels(t, "a distortion", d, decibels(want.distortions[k]), 0.25)
			}
			for j, mse := range got.Curve {
				nearDecibels(t, "the curve", mse, decibels(mean(want.curve[j*stride:][:stride])), 0.25)
			}
		})
	}
}

// With zeta 1 and no compression, a lone agent's exchanges change nothing.
func TestALoneAgentIgnoresItsPeriod(t *testing.T) {
	const iterations, stride = 5003, 7
	p := alone(6)
	p.Zeta = 1
	want := predict(t, p, []float64{0}, iterations, stride)
	for _, p.Period = range []int{2, 13, 1000, 2 * iterations} {
		got := predict(t, p, []float64{0}, iterations, stride)
		for j, mse := range got.Curve {
			near(t, fmt.Sprint("the curve at period ", p.Period), mse, want.Curve[j], 1e-3)
		}
		near(t, "last quarter", got.MSE, want.MSE, 1e-3)
		near(t, "limit", got.SteadyMSE, want.SteadyMSE, 1e-6)
	}
}

func TestASettledCurveKeepsItsSawtooth(t *testing.T) {
	p := hub(t)
	p.Period, p.Zeta, p.Steps = 25, 0.5, same(0.002, 10)
	curve := predict(t, p, same(0.05, 10), 20_010, 1).Curve
	if last := curve[len(curve)-25:]; slices.Max(last) < 1.1*slices.Min(last) {
		t.Fatalf("the last period is flat: %v", last)
	}
	coarse := predict(t, p, same(0.05, 10), 20_010, 40)
	for j, chunk := range slices.Collect(slices.Chunk(curve, 40)) {
		near(t, "a point", coarse.Curve[j], mean(chunk), 1e-9)
	}
	near(t, "last quarter", coarse.MSE, mean(curve[len(curve)-len(curve)/4:]), 1e-9)
	near(t, "limit", coarse.SteadyMSE, mean(curve[len(curve)-25:]), 1e-3)
}

func TestALocalExplosionIsUnstable(t *testing.T) {
	p := hub(t) // whose first agent cannot bear its step of 0.01 for long alone
	for _, p.Period = range []int{100, 100_000} {
		if got := predict(t, p, same(0, 10), 200_000, 200); got.Stable || !finite(floats.Sum(got.Curve)) {
			t.Errorf("period %d: stable = %v, and the curve sums to %g", p.Period, got.Stable, floats.Sum(got.Curve))
		}
	}
}
