package model

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"
)

const seed = 7

// sample draws rows of y = 3 + 2a - 40b + 0.5c + noise, where b is a plus gap times a normal.
func sample(t *testing.T, rows int, offset, gap float64) (xs [][]float64, ys []float64, m *Moments) {
	t.Logf("seed %d", seed)
	random := rand.New(rand.NewPCG(seed, 0))
	m = NewMoments(3)
	for range rows {
		a, c := random.NormFloat64(), 100*random.NormFloat64()
		b := a + gap*random.NormFloat64()
		x, y := []float64{a + offset, b, c}, 3+2*a-40*b+0.5*c+0.1*random.NormFloat64()
		xs, ys = append(xs, x), append(ys, y)
		m.Add(x, y)
	}
	return xs, ys, m
}

func TestLeastSquaresMatchesQR(t *testing.T) {
	xs, ys, m := sample(t, 500, 0, 1)
	design := mat.NewDense(len(xs), 4, nil)
	for i, x := range xs {
		design.SetRow(i, []float64{x[0], x[1], x[2], 1})
	}
	var want, fitted mat.VecDense
	if err := want.SolveVec(design, mat.NewVecDense(len(ys), ys)); err != nil {
		t.Fatal(err)
	}
	fit := m.LeastSquares()
	if !floats.EqualApprox(append(fit.Coefficients, fit.Intercept), want.RawVector().Data, 1e-9) {
		t.Errorf("got %v, want %v", fit, want.RawVector().Data)
	}
	fitted.MulVec(design, &want)
	wantRMSE := floats.Distance(fitted.RawVector().Data, ys, 2) / math.Sqrt(500)
	if rmse, _ := m.Score(fit); math.Abs(rmse/wantRMSE-1) > 1e-7 {
		t.Errorf("RMSE %g, want %g", rmse, wantRMSE)
	}

	_, _, far := sample(t, 500, 1e9, 1)
	rmse, _ := far.Score(far.LeastSquares())
	if got := far.LeastSquares(); !floats.EqualApprox(got.Coefficients, fit.Coefficients, 1e-5) || math.Abs(rmse/wantRMSE-1) > 1e-3 {
		t.Errorf("with an offset of 1e9: %v, RMSE %g", got, rmse)
	}
}

func TestDegenerateColumns(t *testing.T) {
	m := NewMoments(3)
	for rows, want := range []Linear{{0, []float64{0, 0, 0}}, {1, []float64{0, 0, 0}}, {1, []float64{2, 1, 0}}, {1, []float64{2, 1, 0}}} {
		fit := m.LeastSquares()
		rmse, r2 := m.Score(fit)
		if !floats.EqualApprox(fit.Coefficients, want.Coefficients, 1e-12) || math.Abs(fit.Intercept-want.Intercept) > 1e-12 ||
			rmse > 1e-7 || math.Abs(r2-float64(min(rows, 1))) > 1e-12 {
			t.Errorf("%d rows: %v, RMSE %g, R² %g", rows, fit, rmse, r2)
		}
		a := float64(rows)
		m.Add([]float64{a, 2 * a, 0.1}, 1+4*a)
	}
	if rmse, r2 := m.Score(Linear{Coefficients: []float64{math.NaN(), 0, 0}}); rmse != math.MaxFloat64 || r2 != -math.MaxFloat64 {
		t.Errorf("a diverged model scores %g, %g", rmse, r2)
	}
}

func TestMergedMomentsScoreLikeTheRows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		triple := rapid.SliceOfN(rapid.Float64Range(-100, 100), 3, 3)
		w := triple.Draw(t, "model")
		fit := Linear{Intercept: w[2], Coefficients: w[:2]}
		rows := rapid.SliceOfN(triple, 1, 30).Draw(t, "rows")
		parts, want := []*Moments{NewMoments(2), NewMoments(2)}, 0.0
		for _, z := range rows {
			rapid.SampledFrom(parts).Draw(t, "part").Add(z[:2], z[2])
			miss := z[2] - w[2] - w[0]*z[0] - w[1]*z[1]
			want += miss * miss / float64(len(rows))
		}
		arrived, ok := Unpack(parts[1].Pack(), 2)
		if !ok || !floats.Equal(arrived.Comoments, parts[1].Comoments) {
			t.Fatalf("%v arrived as %v", parts[1], arrived)
		}
		parts[0].Merge(arrived)
		if rmse, _ := parts[0].Score(fit); math.Abs(rmse*rmse-want) > 1e-6*(1+want) {
			t.Fatalf("mean square error %g, want %g", rmse*rmse, want)
		}
	})
}

func FuzzUnpack(f *testing.F) {
	m := NewMoments(2)
	for i := range 3 {
		f.Add(m.Pack())
		m.Add([]float64{float64(i), 2}, 3)
	}
	f.Fuzz(func(t *testing.T, packed []byte) {
		if m, ok := Unpack(packed, 2); ok && len(m.Pack()) != len(packed) {
			t.Errorf("%d bytes were read as %v", len(packed), m)
		}
	})
}

func TestScaling(t *testing.T) {
	xs, ys, m := sample(t, 300, 50, 0.1)
	var s Scaling
	data, _ := json.Marshal(m.Scaling())
	if err := json.Unmarshal(data, &s); err != nil || !s.Fits(3) || s.Fits(2) {
		t.Fatal("the scaling changed on the way", err)
	}
	w, u, scaled := []float64{1, -2, 3, 4}, make([]float64, s.Dimension()), NewMoments(3)
	part, power := NewMoments(3), 0.0
	for i, x := range xs {
		d := s.Apply(x, ys[i], u)
		scaled.Add(u[:3], d)
		if got, want := ys[i]-s.Linear(w).At(x), s.TargetScale()*(d-floats.Dot(w, u)); math.Abs(got-want) > 1e-8 {
			t.Fatalf("an error of %g in the user's units, %g from scaled ones", got, want)
		}
		if x[1] > 0.5 {
			part.Add(x, ys[i])
			power += floats.Dot(x, x)
		}
	}
	for i, mean := range scaled.Means {
		if math.Abs(mean) > 1e-9 || math.Abs(scaled.deviation(i)-1) > 1e-9 {
			t.Errorf("entry %d has mean %g and deviation %g", i, mean, scaled.deviation(i))
		}
	}
	if correlation := scaled.comoment(0, 1) / 300; math.Abs(correlation) > 1e-9 {
		t.Errorf("a correlation of %g is left", correlation)
	}
	if got := s.Weights(m, s.Linear(w)); !floats.EqualApprox(got, w, 1e-9) {
		t.Errorf("the weights %v came back as %v", w, got)
	}
	if got := part.Power(); math.Abs(got/power-1) > 1e-9 {
		t.Errorf("a power of %g, and the rows' powers sum to %g", got, power)
	}
}
