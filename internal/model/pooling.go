package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Variation says how far sites stray from the shared model: the variance among sites of the offset,
// and of each whitened slope, over that of the noise. Each is the reciprocal of a ridge penalty.
// The zero value gives every site the shared model.
type Variation struct{ Offset, Slope float64 }

// PerSite returns each site's own model: a ridge regression of its residuals, added to shared.
// A site with no rows keeps the shared model.
func PerSite(shared Linear, sites []*Moments) []Linear {
	models, _ := PartialPooling(shared, sites)
	return models
}

// PartialPooling is [PerSite], with the variation that it found: that under which the
// residuals of all sites are likeliest. Offsets and slopes have one each, since many
// sensors differ in their offset alone.
func PartialPooling(shared Linear, sites []*Moments) ([]Linear, Variation) {
	pooled := Pool(sites, len(shared.Coefficients))
	scaling := pooled.Scaling()
	ridges := make([]*ridge, len(sites))
	for k, site := range sites {
		ridges[k] = newRidge(scaling.moments(site), scaling.Weights(pooled, shared))
	}
	variation := likeliest(ridges, pooled.Rows)
	models, origin := make([]Linear, len(sites)), scaling.Linear(make([]float64, scaling.Dimension()))
	for k, r := range ridges {
		shift := scaling.Linear(r.solve(variation, r.residual, r.pulls))
		floats.Add(shift.Coefficients, shared.Coefficients)
		models[k] = Linear{Intercept: shared.Intercept + (shift.Intercept - origin.Intercept), Coefficients: shift.Coefficients}
	}
	return models, variation
}

// A ridge is one site's regression of its residuals on its whitened features. Its vectors are along
// the axes of the site's own comoments, where each variation costs only a pass over them.
type ridge struct {
	rows    float64
	axes    mat.Dense // by column
	powers  []float64 // the comoments' eigenvalues
	means   []float64 // of the features
	pulls   []float64 // the comoments of the features with the residual
	squares float64   // the residual's comoment with itself
	// residual is the mean one.
	residual float64
}

// newRidge takes the moments of a site's scaled rows, and the shared weights.
func newRidge(site *Moments, w []float64) *ridge {
	features := site.features()
	shared := AsLinear(w)
	r := &ridge{rows: float64(site.Rows), residual: site.Means[features] - shared.At(site.Means[:features])}
	var eigen mat.EigenSym
	if !eigen.Factorize(site.featureComoments(), true) { // only if they have overflowed
		return newRidge(NewMoments(features), make([]float64, len(w)))
	}
	eigen.VectorsTo(&r.axes)
	r.powers = eigen.Values(nil)
	for i, power := range r.powers {
		r.powers[i] = max(power, 0)
	}
	withTarget := site.targetComoments()
	pulls := site.times(shared.Coefficients)
	floats.SubTo(pulls, withTarget, pulls)
	r.squares = site.comoment(features, features) - floats.Dot(shared.Coefficients, withTarget) - floats.Dot(shared.Coefficients, pulls)
	r.means, r.pulls = r.along(site.Means[:features]), r.along(pulls)
	return r
}

func (r *ridge) along(v []float64) []float64 { return product(r.axes.T(), v) }

func product(a mat.Matrix, v []float64) []float64 {
	var out mat.VecDense
	out.MulVec(a, mat.NewVecDense(len(v), v))
	return out.RawVector().Data
}

// A slopeFit is the ridge regression of a site's centred rows, which knows nothing of their mean.
type slopeFit struct {
	leverage, atMean float64 // of the mean row, and the prediction there
	explained        float64 // of the squares, less the penalty
}

func (r *ridge) fitSlopes(variance float64, pulls []float64) (f slopeFit) {
	for i, power := range r.powers {
		gain := variance / (1 + power*variance)
		f.leverage += gain * r.means[i] * r.means[i]
		f.atMean += gain * r.means[i] * pulls[i]
		f.explained += gain * pulls[i] * pulls[i]
	}
	return f
}

// solve returns the weights, the offset last, that fit a response with this mean and these pulls.
func (r *ridge) solve(v Variation, mean float64, pulls []float64) []float64 {
	slopes := make([]float64, len(pulls))
	if r.rows == 0 {
		return append(slopes, 0)
	}
	// What the centred rows leave of the mean is shared between the offset and the slopes.
	f := r.fitSlopes(v.Slope, pulls)
	rest := (mean - f.atMean) / (1/r.rows + v.Offset + f.leverage)
	for i, power := range r.powers {
		slopes[i] = v.Slope / (1 + power*v.Slope) * (pulls[i] + rest*r.means[i])
	}
	return append(product(&r.axes, slopes), v.Offset*rest)
}

// likeliest maximises the marginal likelihood of the residuals, with the noise profiled out.
// Unlike cross-validation, it is not drawn to the exact fits that sites of a row or two allow.
func likeliest(ridges []*ridge, rows int) (best Variation) {
	variances := []float64{0}
	for exponent := -8.0; exponent <= 8; exponent += 0.5 {
		variances = append(variances, math.Pow(10, exponent))
	}
	ridges = slices.DeleteFunc(slices.Clone(ridges), func(r *ridge) bool { return r.rows == 0 })
	least := math.Inf(1)
	for _, slope := range variances {
		squares, logDeterminants := make([]float64, len(variances)), make([]float64, len(variances))
		for _, r := range ridges {
			f, logDeterminant := r.fitSlopes(slope, r.pulls), 0.0
			for _, power := range r.powers {
				logDeterminant += math.Log1p(power * slope)
			}
			for i, offset := range variances {
				inflation, miss := 1+r.rows*(offset+f.leverage), r.residual-f.atMean
				squares[i] += max(r.squares-f.explained, 0) + r.rows*miss*miss/inflation
				logDeterminants[i] += logDeterminant + math.Log(inflation)
			}
		}
		for i, offset := range variances {
			if deviance := float64(rows)*math.Log(squares[i]/float64(rows)+Exact*Exact) + logDeterminants[i]; deviance < least {
				least, best = deviance, Variation{Offset: offset, Slope: slope}
			}
		}
	}
	return best
}
