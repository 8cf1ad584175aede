//go:build !purego

package compress

import "golang.org/x/sys/cpu"

// Each kernel jumps to its portable loop without AVX2, and above rate 7, where
// eight levels no longer fit in a word. The caller checks the payload's length.
var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasBMI2 //nolint:unused // read by the assembly

//go:noescape
func packLevels(payload []byte, x []float64, scale float64, rate int, key uint64)

//go:noescape
func unpackLevels(dst []float64, payload []byte, step float64, rate int) bool
