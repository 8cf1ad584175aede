package report

import (
	"slices"

	"actc/cmd/actc/internal/report/chart"
	"actc/network"
)

func predictedCurve(forecast *network.Forecast) *figure {
	all := forecast.Variants
	if len(all) == 0 {
		all = []*network.Forecast{forecast}
	}
	p := &chart.Plot{Wide: true, X: iterationAxis, Y: decibelAxis, Magnify: true}
	drawn, _ := legible(all)
	for _, f := range drawn {
		if f.Curve == nil {
			continue
		}
		x := floats(f.Curve.Iteration)
		series := chart.Series{Label: "predicted", X: x, Y: scaleOf().values(f.Curve.MSE, len(x)), Style: chart.Look(slices.Index(all, f)), Dense: true}
		if len(all) == 1 {
			series.Marker = 0
		} else {
			series.Label, series.Runaway = f.Name, f.Stable != nil && !*f.Stable
		}
		if f.Stable != nil && !*f.Stable {
			series.Label += " (unstable)"
		}
		p.Series = append(p.Series, series)
	}
	p.Series = append(p.Series, boundSeries(shared(all, func(f *network.Forecast) *float64 { return f.LowerBoundDB }),
		shared(all, func(f *network.Forecast) *float64 { return f.UpperBoundDB }))...)

	numbers := sheetOf("predicted-curve", "iteration,mse,mse_db,lower_bound_db,upper_bound_db", all,
		func(f *network.Forecast) string { return f.Name },
		func(f *network.Forecast, row rowFunc) {
			if f.Curve == nil {
				return
			}
			for i, iteration := range f.Curve.Iteration {
				row(iteration, at(f.Curve.MSE, i), decibels(at(f.Curve.MSE, i)), f.LowerBoundDB, f.UpperBoundDB)
			}
		})
	return figure{Title: "Predicted learning curve", sheet: numbers}.plotted(p)
}
