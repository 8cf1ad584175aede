package compress

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/combin"
)

func TestSparsifierKeepsEverySubsetEquallyOften(t *testing.T) {
	const m, kept, messages = 6, 3, 100_000
	x := []float64{1, 2, 3, 4, 5, 6}
	counts := map[[m]float64]float64{}
	for seed := range uint64(messages) {
		var y [m]float64
		if err := (Sparsifier{}).Decode(y[:], Sparsifier{}.Encode(nil, x, kept, seed), kept, seed); err != nil {
			t.Fatal(err)
		}
		counts[y]++
	}
	subsets := combin.Combinations(m, kept)
	want := messages / float64(len(subsets))
	for _, subset := range subsets {
		var y [m]float64
		for _, i := range subset {
			y[i] = x[i] * m / kept
		}
		if math.Abs(counts[y]-want) > 5*math.Sqrt(want) {
			t.Errorf("seeds from 0: %v came %g times, want %g", y, counts[y], want)
		}
	}
}
