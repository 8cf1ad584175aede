// Package compress holds the compression operators Q through which
// agents send their differences, and the interface for writing another.
//
// Throughout, M is the dimension of a vector x, and omega is the relative
// error E|Q(x) - x|² / |x|². The codecs here take M from 1 to 65,536.
package compress

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Codec packs a vector into bytes, such that the decoded vector equals the
// original on average over seeds, unless it [IsBiased]. It holds no state and is
// safe for concurrent use. Sender and receiver pass the same rate and seed; each
// message has a fresh seed.
type Codec interface {
	// Name identifies the codec in scenarios and results.
	Name() string

	// Rates returns the range of valid rates, both ends included. A higher rate
	// spends more bits for a smaller error.
	Rates(dimension int) (lowest, highest int)

	// Encode appends the payload for x to dst, and leaves x as it is. The rate
	// must be valid. An x that is not finite, or too large for the format, must
	// not cause a panic; Decode may reject its payload.
	Encode(dst []byte, x []float64, rate int, seed uint64) []byte

	// Decode fills dst, whose length is the dimension, with finite numbers, or
	// returns an error and leaves dst undefined. It must withstand any payload
	// and rate, and give the same bits on every machine: write float64(x*y) + z,
	// so that Go does not fuse the two operations.
	Decode(dst []float64, payload []byte, rate int, seed uint64) error

	// Cost describes a valid rate. It is deterministic and cheap.
	Cost(dimension, rate int) Cost
}

// IsBiased reports whether a codec has a method Biased that returns true. Its decoded
// vector then need not average to the original, but must be nearer to it than zero is.
func IsBiased(codec Codec) bool {
	b, ok := codec.(interface{ Biased() bool })
	return ok && b.Biased()
}

// Cost is what one message spends and loses. Errors leave out rounding to
// float32, which the paper treats as exact.
type Cost struct {
	FormulaBits float64 // as the paper counts them
	PayloadBits float64 // the mean packed payload, in whole bytes
	Error       float64 // the true omega for white Gaussian x
	Bound       float64 // an omega that holds for every x
}

// Named returns the built-in codec of that name, in any letter case.
func Named(name string) (Codec, error) {
	var names []string
	for _, codec := range []Codec{None{}, Quantizer{}, Sparsifier{}, Dithered{}, TopK{}, Sign{}} {
		if strings.EqualFold(name, codec.Name()) {
			return codec, nil
		}
		names = append(names, codec.Name())
	}
	return nil, fmt.Errorf("unknown codec %q: use one of %s", name, strings.Join(names, ", "))
}

var errNotFinite = errors.New("payload holds a value that is not finite")

func rateError(codec Codec, dimension, rate int) error {
	lowest, highest := codec.Rates(dimension)
	return fmt.Errorf("%s rate %d is outside %d to %d", codec.Name(), rate, lowest, highest)
}

func lengthError(got, want int) error {
	return fmt.Errorf("payload has %d bytes, not %d", got, want)
}

// extend lengthens dst by n bytes of any value, and returns those as well.
func extend(dst []byte, n int) (whole, added []byte) {
	whole = slices.Grow(dst, n)[:len(dst)+n]
	return whole, whole[len(dst):]
}
