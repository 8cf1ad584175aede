// Package power keeps squared errors, and their decibels, within what JSON can hold.
package power

import "math"

// Finite brings a power within what JSON can hold.
func Finite(power float64) float64 {
	if math.IsNaN(power) {
		return 0
	}
	return min(power, math.MaxFloat64)
}

// Decibels is nil where there is no error to speak of, and stops at the floor of a float64.
func Decibels(mse float64) *float64 {
	if math.IsNaN(mse) || math.IsInf(mse, 0) || mse < 0 {
		return nil
	}
	return new(10 * math.Log10(max(mse, 1e-300)))
}
