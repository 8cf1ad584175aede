// Package random draws numbers from keys rather than from a stream. A draw is a
// pure function of its key, so it does not depend on which draws came before it,
// nor on the core, host or architecture that makes it. It is not for secrets.
package random

import "math/bits"

// A Key names one draw. Derive it from a seed, one part for each thing that
// sets the draw apart: Key(seed).With(run).With(agent).With(iteration).
// Draws from the same key are related, so use a key once.
type Key uint64

// golden is 2^64 divided by the golden ratio: its multiples spread evenly.
const golden = 0x9e3779b97f4a7c15

// With derives the key for one part of k. The result is also 64 uniform bits:
// it is output number part of a SplitMix64 generator seeded with k.
func (k Key) With(part uint64) Key {
	k += Key(part+1) * golden
	k = (k ^ k>>30) * 0xbf58476d1ce4e5b9
	k = (k ^ k>>27) * 0x94d049bb133111eb
	return k ^ k>>31
}

// drawPart is the part reserved for a key's own draw, which keeps that draw
// apart from the keys that callers derive by counting.
const drawPart = 1 << 63

// Float returns a uniform number in [0, 1).
func (k Key) Float() float64 {
	return float64(float64(int64(k.With(drawPart)>>11)) * 0x1p-53)
}

// Below returns a uniform integer in [0, n), for positive n. No value's
// probability is off by more than 2^-64.
func (k Key) Below(n int) int {
	high, _ := bits.Mul64(uint64(k.With(drawPart)), uint64(n))
	return int(high)
}
