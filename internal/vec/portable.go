package vec

import (
	"hash/crc32"
	"unsafe"
)

// These loops define the results; the assembly follows them bit for bit. Sums
// run in four lanes, as in a vector register, and take the remainder last. Each
// float64(x*y) forbids a fused multiply-add.

func mustMatch(a, b int) {
	if a != b {
		panic("vec: lengths differ")
	}
}

func dotGo(x, y []float64) float64 {
	mustMatch(len(x), len(y))
	var s0, s1, s2, s3 float64
	i := 0
	for ; i < len(x)-3; i += 4 {
		a, b := x[i:i+4:i+4], y[i:i+4:i+4]
		s0 += float64(a[0] * b[0])
		s1 += float64(a[1] * b[1])
		s2 += float64(a[2] * b[2])
		s3 += float64(a[3] * b[3])
	}
	sum := (s0 + s2) + (s1 + s3)
	for ; i < len(x); i++ {
		sum += float64(x[i] * y[i])
	}
	return sum
}

func distance2Go(x, y []float64) float64 {
	mustMatch(len(x), len(y))
	var s0, s1, s2, s3 float64
	i := 0
	for ; i < len(x)-3; i += 4 {
		a, b := x[i:i+4:i+4], y[i:i+4:i+4]
		s0 += square(a[0] - b[0])
		s1 += square(a[1] - b[1])
		s2 += square(a[2] - b[2])
		s3 += square(a[3] - b[3])
	}
	sum := (s0 + s2) + (s1 + s3)
	for ; i < len(x); i++ {
		sum += square(x[i] - y[i])
	}
	return sum
}

func square(x float64) float64 { return float64(x * x) }

func addScaledGo(dst, x []float64, a float64, y []float64) {
	mustMatch(len(dst), len(x))
	mustMatch(len(dst), len(y))
	for i := range dst {
		dst[i] = x[i] + float64(a*y[i])
	}
}

func scaleGo(dst []float64, a float64, x []float64) {
	mustMatch(len(dst), len(x))
	for i := range dst {
		dst[i] = a * x[i]
	}
}

func subGo(dst, x, y []float64) {
	mustMatch(len(dst), len(x))
	mustMatch(len(dst), len(y))
	for i := range dst {
		dst[i] = x[i] - y[i]
	}
}

func mulGo(dst, x, y []float64) {
	mustMatch(len(dst), len(x))
	mustMatch(len(dst), len(y))
	for i := range dst {
		dst[i] = x[i] * y[i]
	}
}

func combineGo(dst, weights, rows []float64) {
	m := len(dst)
	mustMatch(len(rows), m*len(weights))
	clear(dst)
	for j, weight := range weights {
		addScaledGo(dst, dst, weight, rows[j*m:(j+1)*m])
	}
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// checksumGo reads x as it lies in memory, which assumes a little-endian machine.
func checksumGo(seed uint32, x []float64) uint32 {
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(x))), 8*len(x))
	return crc32.Update(seed, castagnoli, bytes)
}
