//go:build !purego

package vec

import "golang.org/x/sys/cpu"

// Each kernel tests this flag and its lengths itself, and jumps to the portable
// loop if either is wrong. A test in Go would cost a second call, which is much
// of the time for a short vector.
var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasSSE42 && cpu.X86.HasPCLMULQDQ //nolint:unused // read by the assembly

//go:noescape
func dot(x, y []float64) float64

//go:noescape
func distance2(x, y []float64) float64

//go:noescape
func addScaled(dst, x []float64, a float64, y []float64)

//go:noescape
func scale(dst []float64, a float64, x []float64)

//go:noescape
func sub(dst, x, y []float64)

//go:noescape
func mul(dst, x, y []float64)

//go:noescape
func combine(dst, weights, rows []float64)

//go:noescape
func checksum(seed uint32, x []float64) uint32
