package outlier

import (
	"math"
	"slices"

	"actc/internal/lists"
	"actc/internal/model"
	"actc/messages"
)

// Few is the largest fraction of the rows that can be called a few. Past minority, there is no
// telling which rows are the odd ones.
const Few, minority = 0.2, 0.45

// Outliers decide a model if they raise the other rows' mean square error by a fraction of the noise
// that matters, and by more in all than chance could: by so many rows' noise, and some for each coefficient.
// A remote row, which outweighs all the others many times over in some direction, is no work of chance.
const (
	decidingExcess, decidingRows = 0.2, 60
	remoteExcess, remoteRows     = 0.02, 10
	rowsPerCoefficient           = 2
	remoteLeverage               = 2
	// negligible is a shift of the predictions, as a fraction of the target's deviation.
	negligible = 1e-3
)

// A fit is least squares on some of the rows.
type fit struct {
	pooled *model.Moments
	noise  float64 // its deviation, over all groups
	groups []group // one, or one for each site
}

// A group is rows that share a model.
type group struct {
	rows  *model.Moments
	model model.Linear
	// variance is of the noise. It errs high where there are few rows to tell it from.
	variance float64
	// uncertainty is the variance of a prediction, over that of one by the pooled model.
	uncertainty float64
}

func (s *Search) fit(kept Screened) fit {
	pooled := model.Pool(kept.Moments, s.Features)
	rows, models, stray := []*model.Moments{pooled}, []model.Linear{pooled.LeastSquares()}, 0.0
	if s.PerSite {
		var v model.Variation
		models, v = model.PartialPooling(models[0], kept.Moments)
		rows, stray = kept.Moments, max(v.Offset, v.Slope)
	}
	n, dimension := float64(pooled.Rows), float64(s.Features+1)
	f, squares, freedom := fit{pooled: pooled}, 0.0, n-dimension
	for k, own := range rows {
		count := float64(own.Rows)
		f.groups = append(f.groups, group{rows: own, model: models[k], uncertainty: 1 + n*stray/(1+count*stray)})
		squares += count * square(own.RMSE(models[k]))
		freedom -= min(count, dimension) * count * stray / (1 + count*stray)
	}
	freedom = max(freedom, 1)
	least := max(model.Exact*pooled.TargetDeviation(), tiedDeviation(pooledBulk(s.Agents, s.Features)))
	f.noise = max(math.Sqrt(squares/freedom), least)
	for k := range f.groups {
		g := &f.groups[k]
		count := float64(g.rows.Rows)
		own := (count*square(g.rows.RMSE(g.model))*n/freedom + priorRows*square(f.noise)) / (count + priorRows)
		if s.PerSite {
			own = max(own, square(tiedDeviation(s.Agents[k].Bulk)))
		}
		known := min(freedom, count+priorRows)
		g.variance = max(own, square(least)) * square(1+3/known+20/square(known))
	}
	return f
}

// tiedDeviation is the least noise of a target that is mostly one value, such as no rain. Its other
// values are the very thing to learn.
func tiedDeviation(bulk *messages.Bulk) float64 {
	if !bulk.GetTied() {
		return 0
	}
	return bulk.Deviations[len(bulk.Deviations)-1]
}

func square(x float64) float64 { return x * x }

// narrow passes the rows that are close to the fit, and could not have bent it.
func (f fit) narrow() *messages.Screen {
	screen := f.screen(trustedResidual)
	screen.MaxLeverage = max(0.2, 3*float64(len(f.pooled.Means))/float64(f.pooled.Rows))
	return screen
}

// screen passes the rows that the fit predicts within a limit, and its own doubt.
func (f fit) screen(limit float64) *messages.Screen {
	return &messages.Screen{Trusted: f.pooled.Pack(), Bands: lists.Map(f.groups, func(g group) *messages.Band {
		return &messages.Band{
			Model:     append(slices.Clone(g.model.Coefficients), g.model.Intercept),
			Tolerance: square(limit) * g.variance, Widening: square(doubt) * g.variance * g.uncertainty,
		}
	})}
}

// decided reports whether the rows that are not kept decide the model of those that are, or of one site's.
func (s *Search) decided(kept Screened, remote bool) bool {
	fraction, rows := decidingExcess, float64(decidingRows)
	if remote {
		fraction, rows = remoteExcess, remoteRows
	}
	with := s.fit(s.all())
	for k, g := range s.fit(kept).groups {
		excess := square(g.rows.RMSE(with.groups[k].model)) - square(g.rows.RMSE(g.model))
		if excess > max(fraction*g.variance, square(negligible*g.rows.TargetDeviation())) &&
			excess*float64(g.rows.Rows) > (rows+rowsPerCoefficient*float64(s.Features+1))*g.variance {
			return true
		}
	}
	return false
}

// Harm returns the RMSE on the kept rows of least squares with the others, and without them.
func (s *Search) Harm(kept Screened) (with, without float64) {
	rmse := func(f fit) float64 {
		return model.PooledRMSE(kept.Moments, func(k int) model.Linear { return f.groups[min(k, len(f.groups)-1)].model })
	}
	return rmse(s.fit(s.all())), rmse(s.fit(kept))
}
