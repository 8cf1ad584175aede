package random

import (
	"math"
	"math/bits"

	"actc/internal/vec/scalar"
)

// The ziggurat of Marsaglia and Tsang covers exp(-x²/2), x ≥ 0, with layers of
// equal area. The lowest holds the tail. With this many, 99.6% of draws end
// after one comparison.
const (
	layerBits = 10
	layers    = 1 << layerBits
	tailStart = 4.038849846109505 // the solution that makes the top layer end at 1
	layerArea = 0.0012263246463530852
)

var ziggurat = buildZiggurat()

type zigguratTables struct {
	unit   [layers]float64     // the layer's width / 2^31
	inner  [layers]uint32      // the part of it that lies under the next layer, in units
	height [layers + 1]float64 // of the layer's lower edge
}

func buildZiggurat() (z zigguratTables) {
	width, next := layerArea/bell(tailStart), tailStart
	for i := range layers {
		z.unit[i] = width * 0x1p-31
		z.inner[i] = uint32(next / width * 0x1p31)
		z.height[i+1] = bell(next)
		width, next = next, 0
		if i < layers-2 {
			next = math.Sqrt(-2 * log(z.height[i+1]+layerArea/width))
		}
	}
	return z
}

// Normals fills dst with independent standard normal numbers. A longer dst
// starts with the same numbers.
func (k Key) Normals(dst []float64) {
	state := k.With(drawPart)
	for i := 0; i < len(dst); i++ {
		// The inner loop makes no call, so its variables stay in registers.
		for ; i&1 == 0 && i+1 < len(dst); i += 2 {
			word := state.pair(i)
			a, aInside := candidate(uint32(word))
			b, bInside := candidate(uint32(word >> 32))
			if !aInside || !bInside {
				break
			}
			dst[i], dst[i+1] = a, b
		}
		if i < len(dst) {
			dst[i] = state.normal(i)
		}
	}
}

// pair returns the bits for elements i and i+1, i even: one step of wyrand.
func (k Key) pair(i int) uint64 {
	s := uint64(k) + uint64(i)*0xa0761d6478bd642f
	high, low := bits.Mul64(s, s^0xe7037ed1a0b428db)
	return high ^ low
}

// candidate turns 32 bits into a layer and a signed point across it, and reports
// whether the point is surely under the curve.
func candidate(word uint32) (x float64, inside bool) {
	layer := word % layers
	point := word&^(layers-1) | layers/2
	inner := ziggurat.inner[layer]
	return float64(int32(point)) * ziggurat.unit[layer], point+inner < 2*inner
}

// normal returns element i, however many draws that takes.
func (k Key) normal(i int) float64 {
	word := uint32(k.pair(i&^1) >> (i & 1 * 32))
	for {
		x, inside := candidate(word)
		if inside {
			return x
		}
		k = k.With(uint64(i))
		layer := word % layers
		if layer == 0 {
			return math.Copysign(k.tail(), x)
		}
		low, high := ziggurat.height[layer], ziggurat.height[layer+1]
		if low+float64(k.Float()*(high-low)) < bell(x) {
			return x
		}
		word = uint32(k)
	}
}

// tail draws from the normal distribution beyond tailStart.
func (k Key) tail() float64 {
	for i := uint64(0); ; i += 2 {
		x := -log(1-k.With(i).Float()) / tailStart
		if -2*log(1-k.With(i+1).Float()) > x*x {
			return tailStart + x
		}
	}
}

// bell returns exp(-x²/2).
func bell(x float64) float64 { return scalar.Exp2(float64(x * x * (-math.Log2E / 2))) }

func log(x float64) float64 { return scalar.Log2(x) * math.Ln2 }
