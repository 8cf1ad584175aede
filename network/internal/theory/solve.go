package theory

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A cycle of GMRES keeps up to maxBasis states, and no more than maxBasisNumbers numbers.
const (
	maxBasis        = 64
	maxBasisNumbers = 24 * maxMoments
)

// solve improves x until |b - (x - T x)| is within tolerance, and reports
// whether about that many steps were enough. It is restarted GMRES; methods
// with short recurrences break down on the complex spectra of directed rings.
func (s system) solve(x, b []float64, tolerance float64, steps int) bool {
	basis := make([][]float64, min(maxBasis, maxBasisNumbers/len(b)))
	basis[0] = make([]float64, len(b))
	for {
		residual := basis[0]
		s.apply(residual, x)
		floats.SubTo(residual, b, residual)
		size := norm(residual)
		if size <= tolerance || !finite(size) || steps <= 0 {
			return size <= tolerance
		}
		steps -= s.cycle(x, basis, size, tolerance/2)
	}
}

// cycle adds to x the best correction in the Krylov space of its residual,
// which comes in basis[0] with that size. It returns the steps that it took.
func (s system) cycle(x []float64, basis [][]float64, size, tolerance float64) int {
	var (
		columns        [][]float64 // the Hessenberg matrix, rotated to a triangle
		cosines, sines []float64
		target         = []float64{size} // rotated alike; its last entry is the residual
		move           = make([]float64, len(x))
	)
	for j := 0; j+1 < len(basis) && math.Abs(target[j]) > tolerance; j++ {
		floats.Scale(1/size, basis[j])
		if basis[j+1] == nil {
			basis[j+1] = make([]float64, len(x))
		}
		image, column := basis[j+1], make([]float64, j+1)
		s.precondition(move, basis[j])
		s.apply(image, move)
		for i := range column {
			column[i] = floats.Dot(image, basis[i])
			floats.AddScaled(image, -column[i], basis[i])
		}
		size = norm(image)

		for i, c := range cosines {
			column[i], column[i+1] = c*column[i]+sines[i]*column[i+1], c*column[i+1]-sines[i]*column[i]
		}
		pivot := math.Hypot(column[j], size)
		cosines, sines = append(cosines, column[j]/pivot), append(sines, size/pivot)
		column[j] = pivot
		columns = append(columns, column)
		target = append(target[:j], cosines[j]*target[j], -sines[j]*target[j])
	}
	sum := basis[len(columns)]
	clear(sum)
	for j, column := range slices.Backward(columns) {
		weight := target[j] / column[j]
		floats.AddScaled(target[:j], -weight, column[:j])
		floats.AddScaled(sum, weight, basis[j])
	}
	s.precondition(move, sum)
	floats.Add(x, move)
	return len(columns) + 1
}

// apply writes src - T src to dst.
func (s system) apply(dst, src []float64) {
	s.step(dst, src, s.errors, s.silence, s.losses)
	floats.SubTo(dst, src, dst)
}

func norm(x []float64) float64 { return math.Sqrt(floats.Dot(x, x)) }
