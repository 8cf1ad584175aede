package compress

import (
	"math/bits"

	"actc/internal/random"
)

// Sparsifier is the paper's randomized sparsifier: it keeps S components chosen
// uniformly, and scales them by M/S. The rate is S. The positions follow from
// the seed, so the payload holds only the S values, as float32.
type Sparsifier struct{}

// Name returns "sparsifier".
func (Sparsifier) Name() string { return "sparsifier" }

// Rates returns 1 and M.
func (Sparsifier) Rates(dimension int) (lowest, highest int) { return 1, dimension }

// Encode implements [Codec].
func (Sparsifier) Encode(dst []byte, x []float64, rate int, seed uint64) []byte {
	dst, payload := extend(dst, valueBytes*rate)
	key := random.Key(seed)
	for i, sent := 0, 0; sent < rate; i++ {
		// The next component overwrites one that is not kept.
		putValue(payload[valueBytes*sent:], float32(x[i]))
		sent += keep(key, rate-sent, len(x)-i)
	}
	return dst
}

// Decode implements [Codec].
func (c Sparsifier) Decode(dst []float64, payload []byte, rate int, seed uint64) error {
	if rate < 1 || rate > len(dst) {
		return rateError(c, len(dst), rate)
	}
	if len(payload) != valueBytes*rate {
		return lengthError(len(payload), valueBytes*rate)
	}
	clear(dst)
	key := random.Key(seed)
	gain := [2]float64{0, float64(len(dst)) / float64(rate)}
	for i, read := 0, 0; read < rate; i++ {
		v, finite := value(payload[valueBytes*read:])
		if !finite {
			return errNotFinite
		}
		kept := keep(key, rate-read, len(dst)-i)
		dst[i] = v * gain[kept]
		read += kept
	}
	return nil
}

// keep returns 1 with probability wanted/left and otherwise 0, which makes every
// subset equally likely. It is a number because a branch on it would be
// mispredicted half the time.
func keep(key random.Key, wanted, left int) int {
	place, _ := bits.Mul64(uint64(key.With(uint64(left))), uint64(left))
	return int((place - uint64(wanted)) >> 63)
}

// Cost counts, as the paper does, ⌈log₂ M⌉ bits for each position in
// FormulaBits. The error is M/S - 1 for every x.
func (Sparsifier) Cost(dimension, rate int) Cost {
	omega := float64(dimension)/float64(rate) - 1
	return Cost{
		FormulaBits: float64(rate * (valueBits + positionBits(dimension))),
		PayloadBits: float64(rate * valueBits),
		Error:       omega,
		Bound:       omega,
	}
}
