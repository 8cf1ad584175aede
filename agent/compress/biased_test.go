package compress

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func roundTrip(t *rapid.T, c Codec, x []float64, rate int) []float64 {
	y := make([]float64, len(x))
	if err := c.Decode(y, c.Encode(nil, x, rate, 0), rate, 0); err != nil {
		t.Fatal(err)
	}
	return y
}

// coarse draws vectors that are exact in float32, with many ties.
func coarse(t *rapid.T) []float64 {
	return rapid.SliceOfN(rapid.Map(rapid.IntRange(-20, 20), func(i int) float64 { return float64(i) / 4 }), 1, 300).Draw(t, "x")
}

func TestTopKKeepsWhatAStableSortPutsFirst(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := coarse(t)
		k := rapid.IntRange(1, len(x)).Draw(t, "k")
		order, want := make([]int, len(x)), make([]float64, len(x))
		for i := range order {
			order[i] = i
		}
		slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(math.Abs(x[j]), math.Abs(x[i])) })
		for _, i := range order[:k] {
			want[i] = x[i]
		}
		if got := roundTrip(t, TopK{}, x, k); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestSignIsScaledByTheMeanMagnitude(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x, mean := coarse(t), 0.0
		for _, v := range x {
			mean += math.Abs(v) / float64(len(x))
		}
		for i, got := range roundTrip(t, Sign{}, x, 1) {
			if want := math.Copysign(mean, x[i]); math.Abs(got-want) > 1e-6 {
				t.Fatalf("component %d is %g, want %g", i, got, want)
			}
		}
	})
}

func TestTopKRejectsWrongPositions(t *testing.T) {
	for name, positions := range map[string]byte{"repeated": 0o11, "descending": 0o12, "past the end": 0o61, "padded with ones": 0o121} {
		if (TopK{}).Decode(make([]float64, 6), append(make([]byte, 8), positions), 2, 0) == nil {
			t.Errorf("it accepts positions that are %s", name)
		}
	}
}
