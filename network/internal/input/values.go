package input

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"actc/internal/text"
)

// AboveZero is the lower limit of a number that must be positive.
const AboveZero = math.SmallestNonzeroFloat64

// Within checks a number for which zero means the default, unless a file spelt it out.
func Within[T int | float64](o Origin, key string, value, lowest, highest T) error {
	gave := o.gave(key, float64(value))
	if value == 0 && !gave {
		return nil
	}
	err := AllWithin(key, []T{value}, lowest, highest)
	if o.File != "" && !gave {
		return Bad(err) // the file is not to blame, so this keeps its line out
	}
	return err
}

// AllWithin checks numbers that have no default.
func AllWithin[T int | float64](key string, values []T, lowest, highest T) error {
	for _, value := range values {
		if value >= lowest && value <= highest {
			continue
		}
		if float64(lowest) == AboveZero {
			return fmt.Errorf("%s is %v; it must be above 0 and at most %v", key, value, highest)
		}
		return fmt.Errorf("%s is %v; it must be from %v to %v", key, value, lowest, highest)
	}
	return nil
}

// ForEach returns a fresh list with a value for each of n agents.
func ForEach[T any](key string, values []T, n int, fallback T) ([]T, error) {
	switch len(values) {
	case 0:
		return slices.Repeat([]T{fallback}, n), nil
	case 1, n:
		return slices.Repeat(values, n/len(values)), nil
	}
	return nil, fmt.Errorf("%s has %d values, but there are %d agents; give one for all, or one for each", key, len(values), n)
}

// OneOf returns value, or the first of known if it is empty.
func OneOf(key, value string, known ...string) (string, error) {
	if value == "" {
		return known[0], nil
	}
	for _, word := range known {
		if strings.EqualFold(word, value) {
			return word, nil
		}
	}
	return "", fmt.Errorf("%s is %q; did you mean %q? It must be one of %s",
		key, value, text.Nearest(value, known), strings.Join(known, ", "))
}
