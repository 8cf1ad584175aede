package online

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"actc/internal/model"
)

// at is the place of a comoment, for j ≤ i.
func at(i, j int) int { return i*(i+1)/2 + j }

func featuresOf(m *model.Moments) int { return len(m.Means) - 1 }

func merged(all ...*model.Moments) *model.Moments {
	sum := model.NewMoments(featuresOf(all[0]))
	for _, m := range all {
		sum.Merge(m)
	}
	return sum
}

// thin lets m stand for at most so many rows.
func thin(m *model.Moments, rows int) *model.Moments {
	if m.Rows > rows {
		floats.Scale(float64(rows)/float64(m.Rows), m.Comoments)
		m.Rows = rows
	}
	return m
}

// covariance is that of the features.
func covariance(m *model.Moments) *mat.SymDense {
	c := mat.NewSymDense(featuresOf(m), nil)
	for i := range featuresOf(m) {
		for j := range i + 1 {
			c.SetSym(i, j, m.Comoments[at(i, j)]/float64(m.Rows))
		}
	}
	return c
}

// pulls is the covariance of each feature with what the coefficients predict.
func pulls(m *model.Moments, coefficients []float64) []float64 {
	var product mat.VecDense
	product.MulVec(covariance(m), mat.NewVecDense(len(coefficients), coefficients))
	return product.RawVector().Data
}

// following returns the moments that m's rows would have if their targets followed l, with noise.
func following(m *model.Moments, l model.Linear, noise float64) *model.Moments {
	out, target, rows := merged(m), featuresOf(m), float64(m.Rows)
	pulled := pulls(m, l.Coefficients)
	floats.ScaleTo(out.Comoments[at(target, 0):][:target], rows, pulled)
	out.Comoments[at(target, target)] = rows * (max(floats.Dot(pulled, l.Coefficients), 0) + noise*noise)
	out.Means[target] = l.At(m.Means[:target])
	return out
}

// disagreement is the mean square difference between two models' predictions on m's rows.
func disagreement(m *model.Moments, a, b model.Linear) float64 {
	means, gap := m.Means[:featuresOf(m)], floats.SubTo(slices.Clone(a.Coefficients), a.Coefficients, b.Coefficients)
	return floats.Dot(gap, pulls(m, gap)) + math.Pow(a.At(means)-b.At(means), 2)
}

// whitener maps centred features to the whitened ones of s.
func whitener(s *model.Scaling) *mat.Dense {
	n := len(s.Means)
	var w mat.Dense
	w.Mul(mat.NewDense(n, n, s.Whitening), mat.NewDiagDense(n, s.Gains))
	return &w
}

// spectrum returns the eigenvalues, ascending, and the eigenvectors of a covariance once it
// is whitened by w. It returns none if they overflow.
func spectrum(w *mat.Dense, c mat.Matrix) ([]float64, *mat.Dense) {
	var whitened, vectors mat.Dense
	var eigen mat.EigenSym
	whitened.Product(w, c, w.T())
	n, _ := whitened.Dims()
	if data := whitened.RawMatrix().Data; !finite(data...) || !eigen.Factorize(mat.NewSymDense(n, data), true) {
		return nil, nil
	}
	eigen.VectorsTo(&vectors)
	return eigen.Values(nil), &vectors
}

// outgrows reports whether the rows of wide vary more than factor times as much as those
// of narrow, in some direction.
func outgrows(wide, narrow *model.Moments, factor float64) bool {
	var growth mat.Dense
	growth.Sub(covariance(wide), covariance(narrow))
	values, _ := spectrum(whitener(wide.Scaling()), &growth)
	return len(values) > 0 && values[len(values)-1] > 1-1/factor
}

// stranded reports whether much of l's error on some rows lies in directions where a
// scaling is far too wide for them. Steps under that scaling would hardly ever remove it.
func stranded(l model.Linear, rows, scaling *model.Moments) bool {
	const tooWide, leastShare = 16, 0.05
	target, n := featuresOf(rows), float64(rows.Rows)
	gradient := pulls(rows, l.Coefficients)
	floats.AddScaled(gradient, -1/n, rows.Comoments[at(target, 0):][:target])
	w := whitener(rows.Scaling())
	var whitened mat.VecDense
	whitened.MulVec(w, mat.NewVecDense(target, gradient))
	values, vectors := spectrum(w, covariance(scaling))
	removable, byChance := 0.0, 12/n
	for j, value := range values {
		if value > tooWide {
			removable, byChance = removable+math.Pow(mat.Dot(vectors.ColView(j), &whitened), 2), byChance+3/n
		}
	}
	rmse, _ := rows.Score(l)
	return removable > max(leastShare, byChance)*rmse*rmse
}

func finite(values ...float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v-v != 0 })
}
