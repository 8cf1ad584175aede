package theory

import (
	"encoding/binary"
	"math"

	"gonum.org/v1/gonum/mat"
)

// eigenTolerance is the share of a covariance's trace below which an entry,
// along the shared eigenvectors, is taken for rounding error.
const eigenTolerance = 1e-9

// A mode stands for the eigenvectors along which the agents' variances are the
// same. Their moments obey one recursion, so their mean is followed once.
type mode struct {
	count     float64
	variances []float64 // by agent
}

// modes describes covariances that share their eigenvectors.
type modes struct {
	list   []mode
	modeOf []int      // by eigenvector
	basis  *mat.Dense // the eigenvectors; nil where they are the coordinates

	// Codecs work on coordinates, so one mode's power causes compression error
	// in others: spread[g][h] of it from mode h in mode g. It is nil if basis is.
	spread *mat.Dense
}

// modes reports false if the covariances do not share their eigenvectors.
func (p *Problem) modes() (modes, bool) {
	if p.diagonal() {
		list, modeOf := group(p.agents(), p.Dimension, p.variance)
		return modes{list: list, modeOf: modeOf}, true
	}
	basis, variances, ok := p.sharedEigenvectors()
	if !ok {
		return modes{}, false
	}
	list, modeOf := group(p.agents(), p.Dimension, func(k, m int) float64 { return variances[k][m] })

	share := mat.NewDense(len(list), p.Dimension, nil) // of each coordinate that lies in each mode
	for j, g := range modeOf {
		for m := range p.Dimension {
			share.Set(g, m, share.At(g, m)+basis.At(m, j)*basis.At(m, j))
		}
	}
	spread := new(mat.Dense)
	spread.Mul(share, share.T())
	spread.Apply(func(g, _ int, x float64) float64 { return x / list[g].count }, spread)
	return modes{list, modeOf, basis, spread}, true
}

// group gathers into modes the directions whose variances agree to nine digits.
func group(agents, dimension int, variance func(k, m int) float64) (list []mode, modeOf []int) {
	index := make(map[string]int)
	var key []byte
	for m := range dimension {
		key = key[:0]
		for k := range agents {
			key = binary.AppendUvarint(key, (math.Float64bits(variance(k, m))+1<<19)>>20)
		}
		g, ok := index[string(key)]
		if !ok {
			g, index[string(key)] = len(list), len(list)
			list = append(list, mode{variances: make([]float64, agents)})
			for k := range agents {
				list[g].variances[k] = variance(k, m)
			}
		}
		list[g].count++
		modeOf = append(modeOf, g)
	}
	return list, modeOf
}

// moments returns a matrix for each mode: the mean, over its eigenvectors, of
// the products between the rows of x.
func (m modes) moments(x *mat.Dense) []float64 {
	n, _ := x.Dims()
	if m.basis != nil {
		x = mat.DenseCopyOf(x)
		for k := range n {
			var rotated mat.VecDense
			rotated.MulVec(m.basis.T(), x.RowView(k))
			x.SetRow(k, rotated.RawVector().Data)
		}
	}
	moments, seen := make([]float64, len(m.list)*n*n), make([]float64, len(m.list))
	for j, g := range m.modeOf {
		seen[g]++
		matrix := moments[g*n*n:][:n*n]
		for i, mean := range matrix {
			matrix[i] += (x.At(i/n, j)*x.At(i%n, j) - mean) / seen[g]
		}
	}
	return moments
}

func (p *Problem) diagonal() bool {
	for _, r := range p.Covariances {
		if !isDiagonal(r, 0) {
			return false
		}
	}
	return true
}

// sharedEigenvectors tries the eigenvectors of a mix of the covariances, with
// weights irregular enough that distinct eigenvalues stay distinct.
func (p *Problem) sharedEigenvectors() (basis *mat.Dense, variances [][]float64, ok bool) {
	_, basis, ok = eigen(p.weightedSum(func(k int) float64 {
		if trace := p.trace(k); trace > 0 {
			return (2 + math.Sin(float64(k+1))) / trace
		}
		return 0
	}))
	if !ok {
		return nil, nil, false
	}
	variances = make([][]float64, p.agents())
	for k, r := range p.Covariances {
		if k > 0 && r == p.Covariances[k-1] {
			variances[k] = variances[k-1]
			continue
		}
		var rotated mat.Dense
		rotated.Product(basis.T(), r, basis)
		if !isDiagonal(&rotated, eigenTolerance*p.trace(k)) {
			return nil, nil, false
		}
		variances[k] = make([]float64, p.Dimension)
		for m := range variances[k] {
			if v := rotated.At(m, m); v > singularRatio*p.trace(k) {
				variances[k][m] = v
			}
		}
	}
	return basis, variances, true
}

func isDiagonal(symmetric mat.Matrix, tolerance float64) bool {
	order, _ := symmetric.Dims()
	for i := range order {
		for j := range i {
			if math.Abs(symmetric.At(j, i)) > tolerance {
				return false
			}
		}
	}
	return true
}
