package theory

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/mat"

	"actc/network/topology"
)

func decibels(x float64) float64 { return 10 * math.Log10(x) }

func same(x float64, n int) []float64 { return slices.Repeat([]float64{x}, n) }

func seeded(t testing.TB, seed uint64) *rand.Rand {
	t.Logf("seed %d", seed)
	return rand.New(rand.NewPCG(seed, 0))
}

func build(t testing.TB, spec topology.Spec) *topology.Graph {
	t.Helper()
	g, err := spec.Build(1)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// white is a problem in which all agents have the same white data.
func white(g *topology.Graph, dimension int) *Problem {
	n := len(g.Self)
	return &Problem{
		Graph: g, Dimension: dimension, Zeta: 0.1, Steps: same(0.01, n), Noise: same(0.1, n),
		Variances: slices.Repeat([][]float64{{1}}, n), Start: same(-1/math.Sqrt(float64(dimension)), dimension),
	}
}

// hub is the data of the paper's Fig. 2 on a tree with agent 1 as its hub.
func hub(t testing.TB) *Problem {
	p := white(build(t, topology.Spec{Edges: [][]string{
		{"1", "2"}, {"1", "3"}, {"1", "4"}, {"1", "5"}, {"1", "6"}, {"1", "7"}, {"2", "8"}, {"5", "9"}, {"5", "10"},
	}}), 30)
	p.Variances[0], p.Variances[1], p.Variances[4] = []float64{5}, []float64{2}, []float64{2}
	p.Noise[0], p.Noise[1], p.Noise[4] = 1, 0.2, 0.2
	return p
}

func alone(dimension int) *Problem {
	return white(&topology.Graph{Names: []string{"1"}, In: make([][]topology.Link, 1), Self: []float64{1}}, dimension)
}

// random is a directed ring with chords, unequal steps, and regressors of which
// only the first agent's are sure to be regular.
func random(t testing.TB, rng *rand.Rand, agents, dimension int) *Problem {
	spec := topology.Spec{Directed: true}
	for k := range agents {
		spec.Edges = append(spec.Edges, []string{strconv.Itoa(k), strconv.Itoa((k + 1) % agents)})
		if rng.IntN(2) == 0 {
			spec.Edges = append(spec.Edges, []string{strconv.Itoa(k), strconv.Itoa(rng.IntN(agents))})
		}
	}
	p := white(build(t, spec), dimension)
	p.Zeta = 0.2 + 0.2*rng.Float64()
	for k := range agents {
		p.Steps[k], p.Noise[k] = 0.01+0.02*rng.Float64(), 0.05+rng.Float64()
		p.Variances[k] = make([]float64, dimension)
		for m := range dimension {
			if k == 0 || rng.IntN(4) > 0 {
				p.Variances[k][m] = 1 + 2*rng.Float64()
			}
		}
	}
	return p
}

func rotation(rng *rand.Rand, dimension int) *mat.Dense {
	var qr mat.QR
	var q mat.Dense
	q.Apply(func(_, _ int, _ float64) float64 { return rng.NormFloat64() }, mat.NewDense(dimension, dimension, nil))
	qr.Factorize(&q)
	qr.QTo(&q)
	return &q
}

// rotated gives each agent's variances the eigenvectors that basis returns. It
// also returns matrices that take white vectors to regressors.
func rotated(p *Problem, basis func() mat.Matrix) (*Problem, []*mat.Dense) {
	q := *p
	q.Variances = nil
	roots := make([]*mat.Dense, p.agents())
	for k := range roots {
		roots[k] = new(mat.Dense)
		roots[k].Apply(func(_, m int, x float64) float64 { return x * math.Sqrt(p.variance(k, m)) }, basis())
		var r mat.SymDense
		r.SymOuterK(1, roots[k])
		q.Covariances = append(q.Covariances, &r)
	}
	return &q, roots
}

func always(basis mat.Matrix) func() mat.Matrix { return func() mat.Matrix { return basis } }

func predict(t testing.TB, p *Problem, omega []float64, iterations, stride int) *Prediction {
	t.Helper()
	result, err := p.Predict([]Phase{{Losses: plain(omega)}}, iterations, stride)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func near(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s = %.9g, want %.9g within a relative %g", what, got, want, relative)
	}
}

func nearDecibels(t *testing.T, what string, got, wantDecibels, tolerance float64) {
	t.Helper()
	if !(math.Abs(decibels(got)-wantDecibels) <= tolerance) {
		t.Errorf("%s = %.3f dB, want %.3f within %g", what, decibels(got), wantDecibels, tolerance)
	}
}

// plain returns losses that fall on each coordinate by its power.
func plain(omega []float64) []Loss {
	losses := make([]Loss, len(omega))
	for k := range losses {
		losses[k].Omega = omega[k]
	}
	return losses
}
