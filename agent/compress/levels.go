package compress

import (
	"encoding/binary"

	"actc/internal/random"
)

// The quantizer's levels follow its norm, in r+1 bits each, lowest bit first.
// A level from -L to L is stored with L added. These loops define the format;
// the assembly follows them bit for bit.

// packLevelsGo rounds each scale·x_m up or down at random, without bias, and
// writes the levels into the payload. No |scale·x_m| may be much above L.
func packLevelsGo(payload []byte, x []float64, scale float64, rate int, key uint64) {
	top := topLevel(rate)
	var pending uint64
	at, filled := valueBytes, 0
	for i, v := range x {
		// The offset L + 1/2 and the noise in [-1/2, 1/2) make truncation unbiased.
		noise := float64(float64(roundingNoise(key, i)) * 0x1p-32)
		level := int(float64(v*scale) + (noise + (float64(top) + 0.5)))
		pending |= uint64(min(level, 2*top)) << (filled & 63)
		if filled += rate + 1; filled >= 32 {
			binary.LittleEndian.PutUint32(payload[at:], uint32(pending))
			at, filled, pending = at+4, filled-32, pending>>32
		}
	}
	for ; at < len(payload); at++ {
		payload[at] = byte(pending)
		pending >>= 8
	}
}

// noiseKey mixes a seed, which may be a mere counter.
func noiseKey(seed uint64) uint64 { return uint64(random.Key(seed).With(0)) }

// roundingNoise returns 32 uniform bits for component i. It multiplies only in
// 32 bits, which vector units can do.
func roundingNoise(key uint64, i int) int32 {
	h := uint32(key) + uint32(i)*0x9e3779b9
	h = (h ^ h>>16) * 0x21f0aaad
	h = (h ^ h>>15 ^ uint32(key>>32)) * 0x735a2d97
	return int32(h ^ h>>15)
}

// unpackLevelsGo sets dst to step times the payload's levels, and reports
// whether all of them are valid. The bits after the last level must be zero.
func unpackLevelsGo(dst []float64, payload []byte, step float64, rate int) bool {
	top := topLevel(rate)
	var pending uint64
	at, filled, room := valueBytes, 0, 0
	for i := range dst {
		if filled <= rate {
			// Near the end, read the last four bytes and drop those already seen.
			from := min(at, len(payload)-4)
			word := binary.LittleEndian.Uint32(payload[from:]) >> (8 * (at - from) & 31)
			pending |= uint64(word) << (filled & 63)
			at, filled = at+4, filled+32
		}
		level := int(pending)&(2*top+1) - top
		pending >>= (rate + 1) & 63
		filled -= rate + 1
		room |= top - level
		dst[i] = float64(level) * step
	}
	return room >= 0
}
