package compress

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"actc/internal/vec"
)

// Quantizer is the paper's randomized quantizer. At rate r it sends |x|, and
// rounds each x_m/|x| at random to a multiple of 1/L, where L = 2^r - 1.
type Quantizer struct{}

// highestQuantizerRate is the precision of a float32.
const highestQuantizerRate = 24

var (
	errNegativeNorm = errors.New("payload holds a negative norm")
	errLevel        = errors.New("payload holds a level beyond the norm")
	errPadding      = errors.New("payload has bits set after its last field")
)

// Name returns "quantizer".
func (Quantizer) Name() string { return "quantizer" }

// Rates returns 1 and 24.
func (Quantizer) Rates(int) (lowest, highest int) { return 1, highestQuantizerRate }

// Encode implements [Codec].
func (Quantizer) Encode(dst []byte, x []float64, rate int, seed uint64) []byte {
	dst, payload := extend(dst, quantizerBytes(len(x), rate))
	norm := roundUp(math.Sqrt(vec.Dot(x, x)))
	if !(norm <= math.MaxFloat32) {
		clear(payload)
		putValue(payload, float32(math.Inf(1)))
		return dst
	}
	putValue(payload, norm)
	scale := 0.0
	if norm > 0 {
		scale = float64(topLevel(rate)) / float64(norm)
	}
	packLevels(payload, x, scale, rate, noiseKey(seed))
	return dst
}

// Decode implements [Codec].
func (c Quantizer) Decode(dst []float64, payload []byte, rate int, _ uint64) error {
	if rate < 1 || rate > highestQuantizerRate {
		return rateError(c, len(dst), rate)
	}
	if want := quantizerBytes(len(dst), rate); len(payload) != want {
		return lengthError(len(payload), want)
	}
	switch norm, finite := value(payload); {
	case !finite:
		return errNotFinite
	case norm < 0:
		return errNegativeNorm
	case !zeroPadded(payload, len(dst)*(rate+1)):
		return errPadding
	case !unpackLevels(dst, payload, norm/float64(topLevel(rate)), rate):
		return errLevel
	}
	return nil
}

// Cost is 32 + M(r+1) bits, with the paper's bound min(M/L², √M/L).
func (Quantizer) Cost(dimension, rate int) Cost {
	m, top := float64(dimension), float64(topLevel(rate))
	return Cost{
		FormulaBits: float64(valueBits + dimension*(rate+1)),
		PayloadBits: float64(8 * quantizerBytes(dimension, rate)),
		Error:       m / (top * top) * roundingVariance(m, top),
		Bound:       min(m/(top*top), math.Sqrt(m)/top),
	}
}

// topLevel is L.
func topLevel(rate int) int { return 1<<(rate&63) - 1 }

func quantizerBytes(dimension, rate int) int {
	return valueBytes + (dimension*(rate+1)+7)>>3
}

func zeroPadded(payload []byte, usedBits int) bool {
	return uint(payload[len(payload)-1])>>((usedBits-1)&7+1) == 0
}

// roundUp returns the least float32 that is at least v ≥ 0. With a norm rounded
// down, a lone component would lie above the top level.
func roundUp(v float64) float32 {
	bits := math.Float32bits(float32(v))
	below := math.Float64bits(float64(float32(v))-v) >> 63
	return math.Float32frombits(bits + uint32(below))
}

// roundingVariance returns E f(1-f), where f is the fraction of L|u| and u is one
// coordinate of a uniform point on the unit sphere: u = sin θ, with a density of
// θ proportional to cos^(M-2) θ.
func roundingVariance(m, top float64) float64 {
	reach := min(1, 8/math.Sqrt(m)) // eight standard deviations
	switch many := reach*top > 16; {
	case m == 1:
		return 0
	case many && m == 2:
		// On a circle u crowds at ±1. This is the first term in 1/L.
		const zetaFiveHalves = 1.341487257250917
		return 1.0/6 - zetaFiveHalves/(math.Pi*math.Pi*math.Pi*math.Sqrt(2*top))
	case many:
		return 1.0 / 6 // f is uniform
	}
	var nodes, weights [16]float64
	var sum, mass float64
	for level := 0.0; level < reach*top; level++ {
		from, to := math.Asin(level/top), math.Asin(min(reach, (level+1)/top))
		quad.Legendre{}.FixedLocations(nodes[:], weights[:], from, to)
		for i, theta := range nodes {
			sin, cos := math.Sincos(theta)
			f, p := top*sin-level, weights[i]*math.Pow(cos, m-2)
			sum += p * f * (1 - f)
			mass += p
		}
	}
	return sum / mass
}
