package compress

import (
	"encoding/binary"
	"math"
)

// An uncompressed value travels as a float32: the paper's h is 32.
const (
	valueBits  = 32
	valueBytes = valueBits / 8
)

// None sends every component as a float32. Its only rate is 32.
type None struct{}

// Name returns "none".
func (None) Name() string { return "none" }

// Rates returns 32 and 32.
func (None) Rates(int) (lowest, highest int) { return valueBits, valueBits }

// Encode implements [Codec].
func (None) Encode(dst []byte, x []float64, _ int, _ uint64) []byte {
	dst, payload := extend(dst, valueBytes*len(x))
	for i, v := range x {
		putValue(payload[valueBytes*i:], float32(v))
	}
	return dst
}

// Decode implements [Codec].
func (c None) Decode(dst []float64, payload []byte, rate int, _ uint64) error {
	if rate != valueBits {
		return rateError(c, len(dst), rate)
	}
	if len(payload) != valueBytes*len(dst) {
		return lengthError(len(payload), valueBytes*len(dst))
	}
	for i := range dst {
		v, finite := value(payload[valueBytes*i:])
		if !finite {
			return errNotFinite
		}
		dst[i] = v
	}
	return nil
}

// Cost is 32·M bits and no error.
func (None) Cost(dimension, _ int) Cost {
	bits := float64(valueBits * dimension)
	return Cost{FormulaBits: bits, PayloadBits: bits}
}

func putValue(b []byte, v float32) {
	binary.LittleEndian.PutUint32(b, math.Float32bits(v))
}

func value(b []byte) (v float64, finite bool) {
	const exponent = 0xff << 23
	bits := binary.LittleEndian.Uint32(b)
	return float64(math.Float32frombits(bits)), bits&exponent != exponent
}
