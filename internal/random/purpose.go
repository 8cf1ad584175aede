package random

// A Purpose keeps one use of randomness apart from all others, so that changing a
// codec or adding a fault shifts no sample.
type Purpose uint64

// Stored digests depend on these numbers: add to the end.
const (
	ForSamples Purpose = iota
	ForCodecs
	ForFaults
	ForDrift
	ForJumps
	ForRegressors
	ForNoise
	ForHoldout
)

// Root is the key that all draws for one purpose in one run derive from.
func Root(seed uint64, run uint32, purpose Purpose) Key {
	return Key(seed).With(uint64(purpose)).With(uint64(run))
}
