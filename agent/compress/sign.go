package compress

import "math"

// Sign sends each component's sign, and the mean magnitude that all of them decode to. Its
// only rate is 1. It is biased.
type Sign struct{}

// Name returns "sign".
func (Sign) Name() string { return "sign" }

// Biased returns true.
func (Sign) Biased() bool { return true }

// Rates returns 1 and 1.
func (Sign) Rates(int) (lowest, highest int) { return 1, 1 }

// Encode implements [Codec].
func (Sign) Encode(dst []byte, x []float64, _ int, _ uint64) []byte {
	dst, payload := extend(dst, signBytes(len(x)))
	clear(payload)
	sum := 0.0
	for i, v := range x {
		sum += math.Abs(v)
		payload[valueBytes+i/8] |= byte(math.Float64bits(v)>>63) << (i % 8)
	}
	putValue(payload, float32(sum/float64(len(x))))
	return dst
}

// Decode implements [Codec].
func (c Sign) Decode(dst []float64, payload []byte, rate int, _ uint64) error {
	if rate != 1 {
		return rateError(c, len(dst), rate)
	}
	if want := signBytes(len(dst)); len(payload) != want {
		return lengthError(len(payload), want)
	}
	size, finite := value(payload)
	switch {
	case !finite:
		return errNotFinite
	case size < 0:
		return errNegativeNorm
	case !zeroPadded(payload, len(dst)):
		return errPadding
	}
	signed := [2]float64{size, -size}
	for i := range dst {
		dst[i] = signed[payload[valueBytes+i/8]>>(i%8)&1]
	}
	return nil
}

// Cost is 32 + M bits. The error, 1 - |x|₁²/(M|x|²), is at most 1 - 1/M.
func (Sign) Cost(dimension, _ int) Cost {
	bound := 1 - 1/float64(dimension)
	return Cost{
		FormulaBits: float64(valueBits + dimension),
		PayloadBits: float64(8 * signBytes(dimension)),
		Error:       (1 - 2/math.Pi) * bound,
		Bound:       bound,
	}
}

func signBytes(dimension int) int { return valueBytes + (dimension+7)/8 }
