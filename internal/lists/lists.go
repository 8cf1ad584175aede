// Package lists has the few operations on slices that the standard library lacks.
package lists

import "slices"

// MaxRecorded bounds a list that a run may add to for as long as it lasts, such as its warnings.
const MaxRecorded = 100

// Map applies f to each value.
func Map[From, To any](values []From, f func(From) To) []To {
	out := make([]To, len(values))
	for i, value := range values {
		out[i] = f(value)
	}
	return out
}

// Convert changes between the integers of Go and those of the wire.
func Convert[To, From int | uint32](values []From) []To {
	return Map(values, func(value From) To { return To(value) })
}

// AppendOnce adds the items that are new, up to MaxRecorded in all.
func AppendOnce(list []string, more ...string) []string {
	for _, item := range more {
		if len(list) < MaxRecorded && !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// Padded returns n zeros that share no cache line with anything else, for scratch space that
// one core writes to all the time while others work.
func Padded[T any](n int) []T {
	const pad = 64
	return make([]T, n+2*pad)[pad : pad+n : pad+n]
}
