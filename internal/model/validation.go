package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Optimism is how far the mean square error of a site's model on the site's own rows falls short of
// that on rows left out one at a time. The rows are scaled by the moments of all sites, of so many
// rows, on which shared is least squares. The site's model is shared, moved as v allows.
func Optimism(rows Rows, site *Moments, shared []float64, v Variation, allRows int) float64 {
	features := site.features()
	own, fitted := func(_ []float64, shift float64) (float64, float64, float64) { return 0, 0, shift }, AsLinear(shared)
	if v != (Variation{}) {
		own = ownPart(site, shared, v)
	}
	optimism := 0.0
	for u, d := range rows {
		residual, power := d-fitted.At(u), 1+floats.Dot(u[:features], u[:features])
		mended, leverage, unmended := own(u, power)
		// Without the row, the shared model moves along u, and the site's own part undoes some of that.
		// Of a row that alone decides a direction, nothing can be said.
		if rest := float64(allRows) - power; rest > Exact*float64(allRows) && 1-leverage > Exact*Exact {
			inSample := residual - mended
			leftOut := (inSample + unmended*residual/rest) / (1 - leverage)
			optimism += leftOut*leftOut - inSample*inSample
		}
	}
	return optimism / float64(max(site.Rows, 1))
}

// ownPart gives, for a row of the site: what the site's own part adds to the prediction, the row's
// leverage on that, and how much of a shift of the shared prediction by power along u it leaves.
func ownPart(site *Moments, shared []float64, v Variation) func(u []float64, power float64) (mended, leverage, unmended float64) {
	r, means := newRidge(site, shared), site.Means[:site.features()]
	own := AsLinear(r.solve(v, r.residual, r.pulls))
	return func(u []float64, power float64) (float64, float64, float64) {
		pulls := r.along(u)
		shiftPulls := floats.MulTo(make([]float64, len(u)), pulls, r.powers)
		floats.Sub(pulls, r.means)
		leverage := AsLinear(r.solve(v, 1/r.rows, pulls)).At(u)
		return own.At(u), leverage, power - AsLinear(r.solve(v, 1+floats.Dot(u, means), shiftPulls)).At(u)
	}
}

// LeaveOneOut is the RMSE of least squares on the rows of m, each predicted from the others.
// It needs two rows.
func (m *Moments) LeaveOneOut(rows Rows) float64 {
	scaling, features, n := m.Scaling(), m.features(), float64(m.Rows)
	w := scaling.Best(m)
	slopes := scaling.whiten(w[:features])
	u, squares := make([]float64, features+1), 0.0
	for x, y := range rows {
		residual := scaling.Apply(x, y, u) - floats.Dot(w, u)
		if rest := 1 - floats.Dot(u, u)/n; rest > Exact {
			residual /= rest
		} else {
			// The row alone decides a direction, to which the fit of least norm would give no weight.
			direction := scaling.whiten(slices.Clip(u[:features]))
			residual = n * floats.Dot(direction, slopes) / floats.Dot(direction, direction)
		}
		squares += residual * residual
	}
	return scaling.TargetScale() * math.Sqrt(squares/n)
}
