package model

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"
)

// A sampleRow is the features, then the target.
type sampleRow []float64

func each(rows []sampleRow) Rows {
	return func(yield func([]float64, float64) bool) {
		for _, z := range rows {
			if !yield(z[:len(z)-1], z[len(z)-1]) {
				return
			}
		}
	}
}

func momentsOf(rows []sampleRow) *Moments {
	return MomentsOf(each(rows), 2)
}

// drawSites gives sites with unit noise whose offsets and slopes, for features of unit spread, vary by v.
func drawSites(t testing.TB, sizes []int, v Variation) (rows [][]sampleRow, sites []*Moments) {
	t.Logf("seed %d", seed)
	r := rand.New(rand.NewPCG(seed, 1))
	for _, size := range sizes {
		offset, a, b := math.Sqrt(v.Offset)*r.NormFloat64(), 2+math.Sqrt(v.Slope)*r.NormFloat64(), math.Sqrt(v.Slope)*r.NormFloat64()
		var own []sampleRow
		for range size {
			x, z := r.NormFloat64(), r.NormFloat64()
			own = append(own, sampleRow{1000 + 10*x, x + z, offset + a*x + b*z + r.NormFloat64()})
		}
		rows, sites = append(rows, own), append(sites, momentsOf(own))
	}
	return rows, sites
}

func scaleRows(s *Scaling, rows []sampleRow) (scaled []sampleRow) {
	for x, y := range each(rows) {
		z := make(sampleRow, len(x)+1)
		z[len(x)] = s.Apply(x, y, z)
		scaled = append(scaled, z)
	}
	return scaled
}

// ridgeByQR solves from the rows themselves, with a row more for each penalty.
func ridgeByQR(t *testing.T, rows []sampleRow, shared Linear, v Variation) Linear {
	design, response := mat.NewDense(len(rows)+3, 3, nil), mat.NewVecDense(len(rows)+3, nil)
	for i, z := range rows {
		design.SetRow(i, []float64{z[0], z[1], 1})
		response.SetVec(i, z[2]-shared.At(z[:2]))
	}
	for j, variance := range []float64{v.Slope, v.Slope, v.Offset} {
		design.Set(len(rows)+j, j, 1/math.Sqrt(max(variance, 1e-16)))
	}
	var w mat.VecDense
	if err := w.SolveVec(design, response); err != nil {
		t.Fatal(err)
	}
	floats.Add(w.RawVector().Data, append(slices.Clone(shared.Coefficients), shared.Intercept))
	return AsLinear(w.RawVector().Data)
}

func TestPartialPoolingIsARidgeRegression(t *testing.T) {
	rows, sites := drawSites(t, []int{0, 1, 2, 30, 200}, Variation{Offset: 9, Slope: 1})
	pooled := Pool(sites, 2)
	scaling, shared := pooled.Scaling(), pooled.LeastSquares()
	models, v := PartialPooling(shared, sites)
	for k, got := range models {
		own := ridgeByQR(t, scaleRows(scaling, rows[k]), AsLinear(scaling.Weights(pooled, shared)), v)
		want := scaling.Linear(append(own.Coefficients, own.Intercept))
		if v.Slope == 0 || math.Abs(got.Intercept-want.Intercept) > 1e-7 || !floats.EqualApprox(got.Coefficients, want.Coefficients, 1e-9) {
			t.Errorf("under %+v, site %d has %v, want %v", v, k, got, want)
		}
	}
}

func TestPartialPoolingFindsTheVariation(t *testing.T) {
	near := func(got, want float64) bool { return got >= want/2 && got <= 2*want+0.02 }
	for _, want := range []Variation{{}, {Offset: 1}, {Slope: 0.1}, {Offset: 1000, Slope: 10}} {
		_, sites := drawSites(t, slices.Repeat([]int{1, 3, 40}, 100), want)
		if _, got := PartialPooling(Pool(sites, 2).LeastSquares(), sites); !near(got.Offset, want.Offset) || !near(got.Slope, want.Slope) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestASiteFitsItsRowsNoWorseThanTheSharedModel(t *testing.T) {
	value := rapid.SampledFrom([]float64{0, 0, 1, -1, 0.5, 3, 1e4})
	row := rapid.Map(rapid.SliceOfN(value, 3, 3), func(z []float64) sampleRow { return z })
	rapid.Check(t, func(t *rapid.T) {
		sites := rapid.SliceOfN(rapid.Map(rapid.SliceOfN(row, 0, 6), momentsOf), 1, 4).Draw(t, "sites")
		pooled := Pool(sites, 2)
		shared := pooled.LeastSquares()
		for k, own := range PerSite(shared, sites) {
			if got, limit := sites[k].RMSE(own), sites[k].RMSE(shared); !(got <= limit+1e-3*pooled.TargetDeviation()+1e-9) {
				t.Fatalf("site %d has an RMSE of %g under %v, and %g under the shared model", k, got, own, limit)
			}
		}
	})
}

func TestOptimismMatchesRefittingWithoutEachRow(t *testing.T) {
	plain, sites := drawSites(t, []int{1, 4, 25}, Variation{Offset: 4, Slope: 1})
	scaling := Pool(sites, 2).Scaling()
	rows := [][]sampleRow{scaleRows(scaling, plain[0]), scaleRows(scaling, plain[1]), scaleRows(scaling, plain[2])}
	shared := momentsOf(slices.Concat(rows...)).LeastSquares()
	for _, v := range []Variation{{}, {Offset: 3}, {Offset: 0.1, Slope: 2}} {
		for k, own := range rows {
			want := -math.Pow(momentsOf(own).RMSE(ridgeByQR(t, own, shared, v)), 2)
			for i, z := range own {
				rest := slices.Clone(rows)
				rest[k] = slices.Delete(slices.Clone(own), i, i+1)
				refit := ridgeByQR(t, rest[k], momentsOf(slices.Concat(rest...)).LeastSquares(), v)
				want += math.Pow(z[2]-refit.At(z[:2]), 2) / float64(len(own))
			}
			if got := Optimism(each(own), momentsOf(own), append(shared.Coefficients, shared.Intercept), v, 30); math.Abs(got-want) > 1e-7 {
				t.Errorf("under %+v, site %d has an optimism of %g, want %g", v, k, got, want)
			}
		}
	}
}

func TestLeaveOneOutMatchesRefitting(t *testing.T) {
	drawn, _ := drawSites(t, []int{2, 20, 20}, Variation{})
	for i, z := range drawn[2] {
		z[1] = float64(i / 19) // an indicator that one row has
	}
	for _, rows := range drawn {
		squares := 0.0
		for i, z := range rows {
			squares += math.Pow(z[2]-momentsOf(slices.Delete(slices.Clone(rows), i, i+1)).LeastSquares().At(z[:2]), 2)
		}
		if got, want := momentsOf(rows).LeaveOneOut(each(rows)), math.Sqrt(squares/float64(len(rows))); math.Abs(got/want-1) > 1e-9 {
			t.Errorf("on %d rows: got %g, want %g", len(rows), got, want)
		}
	}
}
