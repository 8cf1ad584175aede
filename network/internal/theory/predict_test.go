package theory

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"actc/agent/compress"
	"actc/network/topology"
)

func omegas(codec compress.Codec, rates ...int) (actual, stated []float64) {
	for k := range 10 {
		cost := codec.Cost(30, rates[k%len(rates)])
		actual, stated = append(actual, cost.Error), append(stated, cost.Bound)
	}
	return actual, stated
}

// The figures come from an independent NumPy program, to two decimals.
func TestHubNetwork(t *testing.T) {
	const diverges = 0
	quantizer, sparsifier := compress.Quantizer{}, compress.Sparsifier{}
	for _, c := range []struct {
		codec            compress.Codec
		rates            []int
		predicted, upper float64
	}{
		{compress.None{}, []int{32}, -19.84, -20.21},
		{quantizer, []int{2}, -17.72, -15.70},
		{quantizer, []int{6, 2, 1, 1, 3, 1, 1, 1, 1, 1}, -19.74, -20.08},
		{quantizer, []int{6, 3, 1, 2, 3, 1, 1, 1, 1, 1}, -19.77, -20.11},
		{sparsifier, []int{15}, -16.45, -17.20},
		{sparsifier, []int{30, 30, 10, 10, 30, 10, 10, 5, 6, 6}, -19.79, -20.20},
		{sparsifier, []int{6}, -11.10, -13.22},
		{sparsifier, []int{30, 7, 1, 1, 12, 1, 1, 1, 1, 1}, diverges, -19.91},
		{sparsifier, []int{30, 7, 2, 2, 12, 2, 2, 1, 1, 1}, -17.83, -19.97},
		{sparsifier, []int{30, 6, 2, 2, 10, 2, 2, 2, 2, 2}, -19.06, -19.96},
	} {
		t.Run(fmt.Sprint(c.codec.Name(), c.rates), func(t *testing.T) {
			p := hub(t)
			actual, stated := omegas(c.codec, c.rates...)
			lower, upper, err := p.Bounds(stated)
			if err != nil {
				t.Fatal(err)
			}
			nearDecibels(t, "lower bound", lower, -20.21, 0.006)
			nearDecibels(t, "upper bound", upper, c.upper, 0.006)
			got := predict(t, p, actual, 4000, 10)
			if got.Stable != (c.predicted != diverges) {
				t.Fatalf("stable = %v", got.Stable)
			}
			if got.Stable {
				nearDecibels(t, "prediction", got.MSE, c.predicted, 0.011)
				near(t, "limit", got.SteadyMSE, got.MSE, 1e-3)
			}
		})
	}
}

// A lone agent without compression is an LMS filter of step nu = mu zeta, whose
// error obeys e <- (1 - 4 nu + 4 nu² (M+2)) e + 4 nu² M sigma².
func TestOneAgentIsLMS(t *testing.T) {
	const nu, m, iterations, stride = 0.001, 7, 50, 8
	decay, forcing := 1-4*nu+4*nu*nu*(m+2), 4*nu*nu*m*0.1
	want := make([]float64, iterations)
	for i, e := 0, 1.0; i < iterations; i++ {
		e = decay*e + forcing
		want[i] = e
	}
	got := predict(t, alone(m), []float64{0}, iterations, stride)
	chunks := slices.Collect(slices.Chunk(want, stride))
	if len(got.Curve) != len(chunks) {
		t.Fatalf("%d points, want %d", len(got.Curve), len(chunks))
	}
	for j, chunk := range chunks {
		near(t, "curve", got.Curve[j], mean(chunk), 1e-12)
	}
	near(t, "last quarter", got.MSE, mean(want[iterations-iterations/4:]), 1e-12)
	near(t, "limit", got.SteadyMSE, forcing/(1-decay), 1e-6)
}

func TestStabilityIsDecidedAtItsEdge(t *testing.T) {
	for name, c := range map[string]func(share float64) (*Problem, []float64){
		"LMS, at mu zeta (M+2) = 1": func(share float64) (*Problem, []float64) {
			p := alone(8)
			p.Steps[0] = share / (p.Zeta * 10)
			return p, []float64{0}
		},
		"a directed ring, at zeta (1-a)(1+omega) = N/(N-1) to first order": func(share float64) (*Problem, []float64) {
			p := white(build(t, topology.Spec{Kind: "ring", Agents: 12, Directed: true}), 2)
			p.Steps = same(1e-6, 12)
			return p, same(share*(1/(p.Zeta*0.5)-1)*12/11, 12)
		},
	} {
		for _, share := range []float64{0.5, 0.999, 1.001, 2, 1e6} {
			p, omega := c(share)
			if got := predict(t, p, omega, 3, 1); got.Stable != (share < 1) {
				t.Errorf("%s: at %g times the edge, stable = %v", name, share, got.Stable)
			}
		}
	}
}

// radius is the spectral radius of T, from gonum's eigenvalues of its matrix.
func radius(t *testing.T, s system) float64 {
	matrices, order := s.shape()
	var cells [][2]int // an entry of the state, and its mirror image
	for row := range matrices * order {
		for j := range row%order + 1 {
			cells = append(cells, [2]int{row*order + j, (row-row%order+j)*order + row%order})
		}
	}
	matrix, image := mat.NewDense(len(cells), len(cells), nil), s.start()
	for j, cell := range cells {
		unit := make([]float64, len(image))
		unit[cell[0]], unit[cell[1]] = 1, 1
		s.step(image, unit, s.errors, s.silence, s.losses)
		for i, cell := range cells {
			matrix.Set(i, j, image[cell[0]])
		}
	}
	var e mat.Eigen
	if !e.Factorize(matrix, mat.EigenNone) {
		t.Fatal("no eigenvalues")
	}
	var largest float64
	for _, v := range e.Values(nil) {
		largest = max(largest, math.Hypot(real(v), imag(v)))
	}
	return largest
}

func TestStabilityAgreesWithEigenvalues(t *testing.T) {
	rng := seeded(t, 6)
	verdicts := map[bool]int{}
	for trial := range 150 {
		p := random(t, rng, 2+rng.IntN(4), 2)
		if trial%3 == 0 {
			p, _ = rotated(p, func() mat.Matrix { return rotation(rng, 2) })
		}
		floats.Scale(math.Pow(10, 5*rng.Float64()-3), p.Steps)
		omega := make([]float64, p.agents())
		for k := range omega {
			omega[k] = 14 * rng.Float64()
		}
		p.Period = 1 + trial%2*rng.IntN(6)
		r, _, err := p.recursion()
		if err != nil {
			t.Fatal(err)
		}
		rho := radius(t, newSystem(r, plain(omega)))
		if got := predict(t, p, omega, 2, 1); got.Stable != (rho < 1) {
			t.Errorf("trial %d: stable = %v at a spectral radius of %v", trial, got.Stable, rho)
		}
		verdicts[rho < 1]++
	}
	if min(verdicts[true], verdicts[false]) < 30 {
		t.Errorf("too few cases of one kind: %v", verdicts)
	}
}

func TestBothRecursionsAgree(t *testing.T) {
	rng := seeded(t, 7)
	diagonal := random(t, rng, 4, 5)
	for k := range diagonal.Variances {
		diagonal.Variances[k][4] = diagonal.Variances[k][1] // two coordinates of one mode
	}
	diagonal.Start = []float64{1, -2, 0, 0.5, 0.1}
	for _, c := range []struct {
		basis            mat.Matrix
		period           int
		omega, tolerance float64
	}{
		{mat.NewDiagDense(5, same(1, 5)), 1, 2, 1e-9},
		{rotation(rng, 5), 1, 0, 1e-9},
		{rotation(rng, 5), 6, 0, 1e-9},
		{rotation(rng, 5), 1, 2, 0.01}, // the modes leave out moments between eigenvectors
	} {
		diagonal.Period = c.period
		p, _ := rotated(diagonal, always(c.basis))
		r, _, err := p.recursion()
		if err != nil {
			t.Fatal(err)
		}
		if modal, ok := r.(*modalRecursion); !ok || len(modal.list) != 4 {
			t.Fatalf("recursion is %T, want one of four modes", r)
		}
		full := newTrajectory(&fullRecursion{Problem: p, rows: p.combination()}, p.Noise, 200, 20)
		if err := full.follow(plain(same(c.omega, 4)), 200); err != nil {
			t.Fatal(err)
		}
		for j, mse := range predict(t, p, same(c.omega, 4), 200, 20).Curve {
			near(t, "curve", mse, full.curve[j], c.tolerance)
		}
	}
}

func TestPhases(t *testing.T) {
	p := hub(t)
	uniform, _ := omegas(compress.Sparsifier{}, 6)
	good, _ := omegas(compress.Sparsifier{}, 30, 6, 2, 2, 10, 2, 2, 2, 2, 2)
	before, after := predict(t, p, uniform, 6000, 1), predict(t, p, good, 6000, 1)
	run := func(phases ...Phase) *Prediction {
		got, err := p.Predict(phases, 6000, 1)
		if err != nil {
			t.Fatal(err)
		}
		return got
	}

	got := run(Phase{0, plain(uniform)}, Phase{1600, plain(good)})
	near(t, "just before the change", got.Curve[1599], before.Curve[1599], 1e-4)
	if got.Curve[1600] > 0.995*got.Curve[1599] {
		t.Errorf("the error goes from %g to %g at the change, want a fall", got.Curve[1599], got.Curve[1600])
	}
	near(t, "last quarter", got.MSE, after.MSE, 1e-3)
	near(t, "limit", got.SteadyMSE, after.SteadyMSE, 1e-6)

	if !run(Phase{0, plain(same(29, 10))}, Phase{20, plain(good)}).Stable {
		t.Error("a short unstable phase was not outlived")
	}
	got = run(Phase{0, plain(same(1000, 10))}, Phase{3000, plain(good)})
	if got.Stable || len(got.Curve) == 0 || len(got.Curve) > 3000 || !finite(floats.Sum(got.Curve)) || got.MSE != 0 {
		t.Errorf("after an overflow: stable = %v, MSE = %g, %d points", got.Stable, got.MSE, len(got.Curve))
	}
}

func TestALongRunCostsOnlyItsConvergence(t *testing.T) {
	const iterations = math.MaxInt32 // far more than can be stepped through
	p := hub(t)
	got := predict(t, p, same(1, 10), iterations, iterations/100)
	near(t, "last quarter", got.MSE, got.SteadyMSE, 1e-6)
	near(t, "work", p.Work(iterations), p.Work(1_000_000), 0)

	p.Noise = same(0, 10)
	if got := predict(t, p, same(1, 10), iterations, iterations/100); !got.Stable || got.MSE > 1e-100 || got.SteadyMSE != 0 {
		t.Errorf("without noise: %v, %g, %g; want a stable error of zero", got.Stable, got.MSE, got.SteadyMSE)
	}
}

func TestRefusals(t *testing.T) {
	rng := seeded(t, 8)
	changed := func(change func(*Problem)) *Problem {
		p := hub(t)
		change(p)
		return p
	}
	unshared, _ := rotated(random(t, rng, 30, 20), func() mat.Matrix { return rotation(rng, 20) })
	for want, p := range map[string]*Problem{
		"2000 agents pass":        white(build(t, topology.Spec{Kind: "ring", Agents: 2000}), 2),
		"30 distinct regressors":  random(t, rng, 400, 30),
		"past its limit of 60 s":  white(build(t, topology.Spec{Kind: "complete", Agents: 400}), 2),
		"do not share eigenvecto": unshared,
		"3 steps":                 changed(func(p *Problem) { p.Steps = p.Steps[:3] }),
		"not of dimension 30":     changed(func(p *Problem) { p.Variances[2] = []float64{1, 2} }),
		"too large":               changed(func(p *Problem) { p.Start[0] = 1e200 }),
	} {
		_, err := p.Predict([]Phase{{Losses: plain(same(0, p.agents()))}}, 4000, 1)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want one with %q", err, want)
		}
	}
	for _, phases := range [][]Phase{nil, {{1, plain(same(0, 10))}}, {{0, plain(same(0, 9))}}, {{0, plain(same(math.NaN(), 10))}}} {
		if _, err := hub(t).Predict(phases, 10, 1); err == nil {
			t.Errorf("phases %v were accepted", phases)
		}
	}
	if work := unshared.Work(10); !math.IsInf(work, 1) {
		t.Errorf("work past a limit = %g, want +Inf", work)
	}
}

func BenchmarkPredict(b *testing.B) {
	rng := seeded(b, 9)
	unshared, _ := rotated(random(b, rng, 10, 30), func() mat.Matrix { return rotation(rng, 30) })
	for _, c := range []struct {
		name string
		p    *Problem
	}{
		{"hub", hub(b)},
		{"10 agents, 30 modes", random(b, rng, 10, 30)},
		{"100 agents, 30 modes", random(b, rng, 100, 30)},
		{"300 agents, white", white(build(b, topology.Spec{Kind: "regular", Agents: 300, Degree: 4}), 30)},
		{"10 agents, full", unshared},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				predict(b, c.p, same(1, c.p.agents()), 4000, 10)
			}
			b.ReportMetric(c.p.Work(4000)*1e9, "estimated-ns/op")
		})
	}
}
