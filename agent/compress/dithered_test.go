package compress

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"actc/internal/random"
)

func TestDitheredKeepsItsRateAndErrorOnEveryShape(t *testing.T) {
	for _, m := range []int{1, 3, 8, 15, 30} {
		full := newScaleGrid(m).fullRate()
		for _, rate := range []int{full / 2, full, full + 3, full + 6, 6*m + 21} {
			for shape := range shapes {
				x := input(random.Key(rate), m, shape, math.Pow(1e15, float64(shape-2)))
				got := measure(t, Dithered{}, rate, 2000, func(uint64) []float64 { return x })
				if spare := float64(rate) - got.bits.mean(); spare < -got.bits.margin() || spare > 3.2+got.bits.margin() {
					t.Errorf("M %d, rate and seed %d, %s: %.2f bits", m, rate, shapes[shape].name, got.bits.mean())
				}
				if want := (Dithered{}).Cost(m, rate).Error; !(math.Abs(got.omega.mean()-want) <= got.omega.margin()) {
					t.Errorf("M %d, rate and seed %d, %s: omega %g, want %g", m, rate, shapes[shape].name, got.omega.mean(), want)
				}
			}
		}
	}
}

// No unbiased code for Gaussian input beats log₂(1 + 1/omega)/2 bits a component,
// and a scalar one needs at most log₂(2πe/12)/2 more.
func TestDitheredIsNearTheGaussianLimit(t *testing.T) {
	const m = 4096
	for rate := m; rate <= 20*m; rate += 997 {
		limit := math.Log2(1+1/Dithered{}.Cost(m, rate).Error) / 2
		if gap := float64(rate)/m - limit; !(gap > 0.24 && gap < 0.27) {
			t.Errorf("rate %d: %.3f bits a component above the limit, want 0.255", rate, gap)
		}
	}
}

func TestDitheredEscapesStayWithinTheRate(t *testing.T) {
	const m, rate = 200, 600
	x := make([]float64, m)
	for spikes := range 6 {
		x[spikes] = 1
		got := measure(t, Dithered{}, rate, 300, func(uint64) []float64 { return x })
		if got.bits.mean() > rate+got.bits.margin() || math.Abs(got.along.mean()) > got.along.margin() {
			t.Errorf("%d spikes: %.1f bits, and x is scaled by 1%+g", spikes+1, got.bits.mean(), got.along.mean())
		}
	}
}

func TestRangeCoderWritesTheOneShortestCode(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sizes := rapid.SliceOfN(rapid.Uint64Range(1, 1<<shareBits), 0, 20).Draw(t, "sizes")
		values, idealBits := make([]uint64, len(sizes)), 0.0
		e := newRangeEncoder(nil)
		for i, n := range sizes {
			values[i] = rapid.Uint64Range(0, n-1).Draw(t, "value")
			e.uniform(values[i], n)
			idealBits += math.Log2(float64(n))
		}
		payload := e.finish()
		accepts := func(payload []byte) bool {
			d := newRangeDecoder(payload)
			for i, n := range sizes {
				if value, valid := d.uniform(n); !valid || value != values[i] {
					return false
				}
			}
			return d.finished()
		}
		if !accepts(payload) || float64(len(payload)) > math.Ceil((idealBits+1e-5)/8) {
			t.Fatalf("payload %x for %.2f bits; accepted: %t", payload, idealBits, accepts(payload))
		}
		for cut := max(0, len(payload)-2); cut <= len(payload); cut++ {
			for last := range 256 {
				if other := append(slices.Clone(payload[:cut]), byte(last)); accepts(other) && !bytes.Equal(other, payload) {
					t.Fatalf("%x is accepted as well as %x", other, payload)
				}
			}
		}
	})
}
