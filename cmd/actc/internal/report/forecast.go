package report

import (
	"cmp"
	"strings"

	"actc/cmd/actc/internal/brief"
	"actc/cmd/actc/internal/report/chart"
	"actc/internal/lists"
	"actc/network"
)

// describeForecast lays out the page of a plan.
func describeForecast(f *network.Forecast) *document {
	unnamed := *f
	unnamed.Name = ""
	said, all := byTopic(brief.Forecast(&unnamed, room)), variantsOf(asResult(f))
	for i := range all {
		all[i].planned = true
	}
	d := &document{Setting: said[brief.Opening][0].Heading}
	if len(f.Swept) > 0 {
		d.add("Comparison", said[brief.Comparison], sweepFigures(f.Swept, all, predictedSweepSheet(f))...)
	} else {
		d.add("Comparison", said[brief.Comparison])
	}
	d.add("Learning", said[brief.Errors], predictedCurve(all))
	d.add("Agents", said[brief.Agents])
	d.add("Notes", said[brief.Notes])
	return d
}

// asResult gives the result that theory expects, so that a plan is drawn as its run will be.
func asResult(f *network.Forecast) *network.Result {
	curve := cmp.Or(f.Curve, &network.ForecastCurve{})
	r := &network.Result{
		Name: f.Name, Variant: f.Variant, Values: f.Values, Variants: lists.Map(f.Variants, asResult),
		MSEDB: f.PredictedDB, LowerBoundDB: f.LowerBoundDB, UpperBoundDB: f.UpperBoundDB,
		Curve: &network.Curve{Iteration: curve.Iteration, MSE: curve.MSE},
	}
	if f.Stable != nil && !*f.Stable {
		r.Diverged = &network.Divergence{}
	}
	return r
}

func predictedCurve(all []variant) *figure {
	p := &chart.Plot{Wide: true, X: iterationAxis, Y: decibelAxis, Magnify: true}
	drawn, remark := legible(all)
	for _, v := range drawn {
		series := scaleOf().curve(v, iterations(v.Curve))
		if len(all) == 1 {
			series.Label, series.Style, series.Runaway = "predicted"+strings.TrimPrefix(series.Label, v.Name), v.line(), false
		}
		if len(series.X) > 0 {
			p.Series = append(p.Series, series)
		}
	}
	p.Series = append(p.Series, bounds(all)...)
	numbers := sheetOf("predicted-curve", "iteration,mse,mse_db,lower_bound_db,upper_bound_db", listed(all), func(v variant, row rowFunc) {
		for i, iteration := range v.Curve.Iteration {
			row(iteration, at(v.Curve.MSE, i), decibels(at(v.Curve.MSE, i)), v.LowerBoundDB, v.UpperBoundDB)
		}
	})
	return figure{Title: "Predicted learning curve", Caption: remark, sheet: numbers}.plotted(p)
}
