// Package vec holds the vector arithmetic of an agent's step.
//
// Every function gives the same bits on every architecture, with or without
// assembly: sums have a fixed order and no multiplication is fused with an
// addition. Vectors must have equal lengths. A destination may be one of the
// operands, except in Combine, but must not overlap one partly.
package vec

// Dot returns the inner product of x and y.
func Dot(x, y []float64) float64 { return dot(x, y) }

// Distance2 returns |x - y|².
func Distance2(x, y []float64) float64 { return distance2(x, y) }

// AddScaled sets dst = x + a·y.
func AddScaled(dst, x []float64, a float64, y []float64) { addScaled(dst, x, a, y) }

// Scale sets dst = a·x.
func Scale(dst []float64, a float64, x []float64) { scale(dst, a, x) }

// Sub sets dst = x - y.
func Sub(dst, x, y []float64) { sub(dst, x, y) }

// Mul sets dst to the product of x and y, element by element.
func Mul(dst, x, y []float64) { mul(dst, x, y) }

// Combine sets dst to the sum of weights[j] times row j, in the order of j.
// The rows lie end to end, each as long as dst.
func Combine(dst, weights, rows []float64) { combine(dst, weights, rows) }

// Checksum continues the CRC-32C seed over the exact bits of x, lowest byte
// first. It detects every change that lies within 32 adjacent bits.
func Checksum(seed uint32, x []float64) uint32 { return checksum(seed, x) }
