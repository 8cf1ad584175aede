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

// Greatest returns the n items with the greatest keys, greatest first. It takes one pass, where
// to sort a million would take seconds.
func Greatest[T any](items []T, n int, key func(T) float64) (top []T) {
	for _, item := range items {
		at, size := len(top), key(item)
		for at > 0 && key(top[at-1]) < size {
			at--
		}
		if at < n {
			top = slices.Insert(top[:min(len(top), n-1)], at, item)
		}
	}
	return top
}
