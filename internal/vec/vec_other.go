//go:build !amd64 || purego

package vec

func dot(x, y []float64) float64                         { return dotGo(x, y) }
func distance2(x, y []float64) float64                   { return distance2Go(x, y) }
func addScaled(dst, x []float64, a float64, y []float64) { addScaledGo(dst, x, a, y) }
func scale(dst []float64, a float64, x []float64)        { scaleGo(dst, a, x) }
func sub(dst, x, y []float64)                            { subGo(dst, x, y) }
func mul(dst, x, y []float64)                            { mulGo(dst, x, y) }
func combine(dst, weights, rows []float64)               { combineGo(dst, weights, rows) }
func checksum(seed uint32, x []float64) uint32           { return checksumGo(seed, x) }
