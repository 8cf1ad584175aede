// Package scalar computes exponentials and logarithms that have the same bits on
// every machine. Those of package math differ in their last bits between
// processors, which would set a decoder apart from its encoder. These use only
// operations that IEEE 754 fixes, and allow no fused ones.
package scalar

import "math"

// Exp2 returns 2^x, for |x| up to 1,000, to a relative 1e-15.
func Exp2(x float64) float64 {
	whole := math.Floor(x + 0.5)
	power := math.Float64frombits(uint64(int64(whole)+1023) << 52)
	return float64(power * polynomial(expSeries[:], float64((x-whole)*math.Ln2)))
}

// Log2 returns the binary logarithm of a positive, finite x, to a relative 1e-15.
func Log2(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		fraction, exponent = fraction+fraction, exponent-1
	}
	s := (fraction - 1) / (fraction + 1) // ln(fraction) = 2 artanh(s)
	return float64(exponent) + float64(2*math.Log2E*s*polynomial(artanhSeries[:], s*s))
}

var (
	expSeries = [...]float64{
		1, 1, 1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040, 1. / 40320,
		1. / 362880, 1. / 3628800, 1. / 39916800, 1. / 479001600, 1. / 6227020800,
	}
	artanhSeries = [...]float64{1, 1. / 3, 1. / 5, 1. / 7, 1. / 9, 1. / 11, 1. / 13, 1. / 15, 1. / 17, 1. / 19}
)

// polynomial takes an even number of coefficients, lowest power first. It sums
// them in pairs, which halves the chain of dependent operations.
func polynomial(coefficients []float64, x float64) float64 {
	sum, square := 0.0, x*x
	for i := len(coefficients) - 2; i >= 0; i -= 2 {
		sum = float64(sum*square) + (coefficients[i] + float64(coefficients[i+1]*x))
	}
	return sum
}
