package compress

import (
	"errors"
	"math"
	"slices"
	"testing"
)

func TestQuantizerErrorMatchesClosedForms(t *testing.T) {
	// At rate 1 the error is M·E|u| - 1, for a coordinate u of the unit sphere.
	for _, m := range []float64{1, 2, 3, 30, 4096, 65_536} {
		a, _ := math.Lgamma(m / 2)
		b, _ := math.Lgamma((m + 1) / 2)
		want := m*math.Exp(a-b)/math.SqrtPi - 1
		if got := (Quantizer{}).Cost(int(m), 1).Error; !(math.Abs(got-want) <= 1e-6*(1+want)) {
			t.Errorf("M %g: error %g, want %g", m, got, want)
		}
	}
	// In three dimensions u is uniform, so the error is 1/(2L²) at every rate.
	for rate := 1; rate <= highestQuantizerRate; rate++ {
		want := 0.5 / math.Pow(math.Exp2(float64(rate))-1, 2)
		if got := (Quantizer{}).Cost(3, rate).Error; !(math.Abs(got/want-1) <= 1e-9) {
			t.Errorf("rate %d: error %g, want %g", rate, got, want)
		}
	}
}

// The figures are means over 4,000 vectors, from an independent NumPy quantizer.
func TestQuantizerErrorMatchesNumPy(t *testing.T) {
	for m, omegas := range map[int][4]float64{
		2:   {0.270522, 0.033633, 0.006353, 0.000081},
		30:  {3.390967, 0.553859, 0.102363, 0.001254},
		200: {10.259021, 2.772265, 0.677865, 0.008409},
	} {
		for i, rate := range []int{1, 2, 3, 6} {
			tolerance := 0.07 / math.Sqrt(float64(m))
			if got := (Quantizer{}).Cost(m, rate).Error; !(math.Abs(got/omegas[i]-1) <= tolerance) {
				t.Errorf("M %d, rate %d: error %g, want %g", m, rate, got, omegas[i])
			}
		}
	}
}

func TestQuantizerFormat(t *testing.T) {
	// The norm 3.0, then the levels 2, -1 and -2 as 5, 2 and 1, in three bits each.
	x, want := []float64{2, -1, -2}, []byte{0, 0, 0x40, 0x40, 0b01_010_101, 0}
	if got := (Quantizer{}).Encode(nil, x, 2, 1); !slices.Equal(got, want) {
		t.Errorf("payload %x, want %x", got, want)
	}
	for _, test := range []struct {
		at   int
		set  byte
		want error
	}{{3, 0x80, errNegativeNorm}, {4, 0b111, errLevel}, {5, 0b10, errPadding}} {
		payload := slices.Clone(want)
		payload[test.at] |= test.set
		if err := (Quantizer{}).Decode(x, payload, 2, 1); !errors.Is(err, test.want) {
			t.Errorf("payload %x: error %v, want %v", payload, err, test.want)
		}
	}
}

func TestNormIsRoundedUp(t *testing.T) {
	for v, want := range map[float64]float32{
		0: 0, 1: 1, 1 + 0x1p-40: 1 + 0x1p-23, 1 - 0x1p-40: 1, 1e-60: math.SmallestNonzeroFloat32,
	} {
		if got := roundUp(v); got != want {
			t.Errorf("roundUp(%v) = %v, want %v", v, got, want)
		}
	}
}

// The paper's components are rounded independently.
func TestRoundingNoiseIsUncorrelated(t *testing.T) {
	for lag := 1; lag <= 32; lag++ {
		var product estimate
		for seed := range uint64(20_000) {
			key := noiseKey(seed)
			product.add(float64(roundingNoise(key, 0)) * float64(roundingNoise(key, lag)) * 0x1p-64)
		}
		if math.Abs(product.mean()) > product.margin() {
			t.Errorf("lag %d, seeds from 0: covariance %g", lag, product.mean())
		}
	}
}
