package random

import "math"

// The functions of package math differ in their last bits between processors.
// These use only operations that IEEE 754 fixes, and allow no fused ones.

// bell returns exp(-x²/2), for |x| up to 8.
func bell(x float64) float64 {
	// Sum the series for an exponent 64 times smaller, then square six times.
	y := x * x / 128
	sum := 1.0
	for n := 14.0; n > 0; n-- {
		sum = 1 + float64(sum*(y/n))
	}
	for range 6 {
		sum *= sum
	}
	return 1 / sum
}

// log returns the natural logarithm of a positive x, by the series of artanh.
func log(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	s := (fraction - 1) / (fraction + 1)
	sum := 0.0
	for n := 35.0; n > 0; n -= 2 {
		sum = 2/n + float64(sum*s*s)
	}
	return float64(sum*s) + float64(float64(exponent)*math.Ln2)
}
