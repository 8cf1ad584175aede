package random

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

const seed = Key(1)

// near fails unless got is within five standard errors of want.
func near(t *testing.T, what string, got, want, standardError float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 5*standardError) {
		t.Errorf("seed %d: %s is %g, want %g ± %.2g", seed, what, got, want, standardError)
	}
}

// follows applies the Kolmogorov-Smirnov test at a level of about 1e-5.
func follows(t *testing.T, x []float64, cdf func(float64) float64) {
	t.Helper()
	n, distance := float64(len(x)), 0.0
	for i, v := range slices.Sorted(slices.Values(x)) {
		distance = max(distance, math.Abs(cdf(v)-(float64(i)+0.5)/n))
	}
	if scaled := distance * math.Sqrt(n); !(scaled < 2.5) {
		t.Errorf("seed %d: √n times the distance from the distribution is %.2f", seed, scaled)
	}
}

func TestWithIsSplitMix64(t *testing.T) {
	for i, want := range []Key{0xe220a8397b1dcdaf, 0x6e789e6aa1b965f4, 0x06c45d188009454f} {
		if got := Key(0).With(uint64(i)); got != want {
			t.Errorf("output %d is %#x, want %#x", i, got, want)
		}
	}
}

func TestDerivedKeysAreDistinct(t *testing.T) {
	seen := map[Key]bool{}
	for i := range uint64(1 << 16) {
		seen[Key(i&15).With(i>>4&15).With(i>>8&15).With(i>>12)] = true
	}
	if len(seen) != 1<<16 {
		t.Errorf("%d distinct keys, want %d", len(seen), 1<<16)
	}
}

func TestFloatAndBelowAreUniform(t *testing.T) {
	const n, sides = 140_000, 7
	x := make([]float64, n)
	var counts [sides]float64
	for i := range x {
		x[i] = (seed + Key(i)).Float()
		counts[(seed+Key(i)).Below(sides)]++
	}
	follows(t, x, distuv.UnitUniform.CDF)
	near(t, "the correlation of adjacent keys", stat.Correlation(x[1:], x[:n-1], nil), 0, 1/math.Sqrt(n))
	for _, count := range counts {
		near(t, "the count of one value", count, n/sides, math.Sqrt(n/sides))
	}
}

func TestNormalsFollowTheDistribution(t *testing.T) {
	x := make([]float64, 200_001)
	seed.Normals(x)
	follows(t, x, distuv.UnitNormal.CDF)
}

func TestNormalMomentsAndTails(t *testing.T) {
	const m, keys = 31, 1_000_000
	const n = m * keys
	var moments [4]float64
	var bins [24]float64 // half a standard deviation wide
	x := make([]float64, m)
	for i := range uint64(keys) {
		seed.With(i).Normals(x)
		for _, v := range x {
			moments[0] += v
			moments[1] += v * v
			moments[2] += v * v * v
			moments[3] += v * v * v * v
			bins[min(max(int(2*v+12), 0), len(bins)-1)]++
		}
	}
	for i, want := range []struct{ mean, variance float64 }{{0, 1}, {1, 2}, {0, 15}, {3, 96}} {
		near(t, "a moment", moments[i]/n, want.mean, math.Sqrt(want.variance/n))
	}
	for i, count := range bins {
		want := n * (distuv.UnitNormal.CDF(float64(i-11)/2) - distuv.UnitNormal.CDF(float64(i-12)/2))
		near(t, "the count in a bin", count, want, math.Sqrt(want))
	}
}

func TestTailFollowsTheDistribution(t *testing.T) {
	x := make([]float64, 50_000)
	for i := range x {
		x[i] = seed.With(uint64(i)).tail()
	}
	follows(t, x, func(v float64) float64 {
		return 1 - distuv.UnitNormal.Survival(v)/distuv.UnitNormal.Survival(tailStart)
	})
}

func TestZigguratClosesAtTheTop(t *testing.T) {
	base := tailStart*math.Exp(-tailStart*tailStart/2) + math.Sqrt(2*math.Pi)*distuv.UnitNormal.Survival(tailStart)
	top := ziggurat.unit[layers-1] * 0x1p31 * (1 - ziggurat.height[layers-1])
	near(t, "the area of the base", base, layerArea, 1e-12)
	near(t, "the area of the top", top, layerArea, 1e-12)
}

func TestNormalsAreIndependentWithinAndAcrossAdjacentKeys(t *testing.T) {
	const m, n = 6, 40_000
	var columns [2 * m][]float64 // each element, and then its square
	x := make([]float64, m)
	for i := range Key(n + 1) {
		(seed + i).Normals(x)
		for j, v := range x {
			columns[j], columns[m+j] = append(columns[j], v), append(columns[m+j], v*v)
		}
	}
	for i, a := range columns {
		for j, b := range columns {
			near(t, "a correlation across keys", stat.Correlation(a[1:], b[:n], nil), 0, 1/math.Sqrt(n))
			if i%m < j%m {
				near(t, "a correlation within a key", stat.Correlation(a, b, nil), 0, 1/math.Sqrt(n))
			}
		}
	}
}

func TestLongerDrawsStartTheSame(t *testing.T) {
	long := make([]float64, 1000)
	seed.Normals(long)
	for n := range long {
		short := make([]float64, n)
		if seed.Normals(short); !slices.Equal(short, long[:n]) {
			t.Fatalf("seed %d: a draw of %d differs", seed, n)
		}
	}
}

// The pinned value also holds on arm64, where a fused operation would change it.
func TestSameBitsEverywhere(t *testing.T) {
	x := make([]float64, 200_000)
	seed.Normals(x)
	var digest Key
	for _, v := range x {
		digest = digest.With(math.Float64bits(v))
	}
	if want := Key(0xac1afe06a1fddb13); digest != want {
		t.Errorf("digest is %#x, want %#x", digest, want)
	}
}

func BenchmarkNormals(b *testing.B) {
	x := make([]float64, 31)
	for i := uint64(0); b.Loop(); i++ {
		seed.With(i).Normals(x)
	}
}
