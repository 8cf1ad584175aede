package report

import (
	"cmp"
	"math"
	"slices"

	"actc/cmd/actc/internal/report/chart"
	"actc/network"
)

// compare lays out the report that sets variants side by side.
func compare(r *network.Result) *document {
	d := &document{Warnings: slices.Clone(r.Warnings), Notes: r.Notes}
	for _, v := range r.Variants {
		for _, warning := range warnings(v) {
			d.Warnings = append(d.Warnings, v.Name+": "+warning)
		}
	}
	d.add("Variants", nil, variantsTable(r.Variants))
	d.add("Learning", []*figure{learningCurve(r.Variants)})
	d.add("Error against bits", []*figure{
		steadyState(r.Variants, payload), steadyState(r.Variants, message),
		errorByVariant(r.Variants, payload), errorByVariant(r.Variants, message),
	})
	d.sheets = append(d.sheets, eventsSheet(r.Variants)...)
	return d
}

// outcome words the error that r ended with.
func outcome(r *network.Result) string {
	switch {
	case r.Diverged != nil:
		return "diverged"
	case r.Fit != nil && r.HeldOut != nil:
		return "held-out RMSE " + rmse(&r.HeldOut.RMSE)
	case r.MSEDB == nil && r.Fit != nil:
		return "RMSE " + rmse(&r.RMSE)
	}
	return level(r.MSEDB)
}

func variantsTable(variants []*network.Result) *table {
	t := newTable("", names("Variant"), numbers("Error"), numbers("Predicted"), numbers("Lower bound"), numbers("First-order estimate*"),
		numbers("Formula"), numbers("Payload"), numbers("Message"))
	t.Note = "Formula, payload and message are bits an iteration, as a mean over the run."
	if slices.ContainsFunc(variants, func(v *network.Result) bool { return v.UpperBoundDB != nil }) {
		t.Note += " *Theorem 1's upper bound less its unknown term, so the error can exceed it."
	}
	for _, v := range variants {
		t.add(v.Name, outcome(v), level(v.PredictedDB), level(v.LowerBoundDB), level(v.UpperBoundDB),
			count(formula.perIteration(v)), count(payload.perIteration(v)), count(message.perIteration(v)))
	}
	return t.trimmed()
}

func errorByVariant(variants []*network.Result, l layer) *figure {
	s := scaleOf(variants...)
	p := &chart.Plot{Y: s.axis}
	var totals []float64
	for i, v := range variants {
		c := curveOf(v)
		p.Series = append(p.Series, chart.Series{Label: legendName(v), X: l.spent(c), Y: s.trend(c), Style: lineStyle(i), Runaway: v.Diverged != nil})
		if total := l.of(bitsOf(v)); v.Diverged == nil && total > 0 {
			totals = append(totals, total)
		}
	}
	p.X = spendingAxis("Bits spent ("+l.name+")", totals...)
	numbers := sheetOf("error-bits-"+l.name, "iteration,"+l.name+"_bits,"+s.trendColumn, variants, resultName, func(v *network.Result, row rowFunc) {
		series := p.Series[slices.Index(variants, v)]
		for i, iteration := range curveOf(v).Iteration {
			row(iteration, series.X[i], series.Y[i])
		}
	})
	return figure{Title: "Error against " + l.name + " bits spent", Caption: "Further left is cheaper.", sheet: numbers}.plotted(p)
}

// steadyError is where r settled, on the scale s.
func steadyError(r *network.Result, s scale) float64 {
	switch {
	case r.Diverged != nil:
		return math.NaN()
	case s.prequential && r.Fit != nil:
		return r.RMSE
	}
	return orMissing(r.MSEDB)
}

// codecOf names the codec of r's agents.
func codecOf(r *network.Result) string {
	if r.Strategy == "atc" {
		return "ATC"
	}
	codec := ""
	for _, a := range r.Agents {
		if codec = cmp.Or(codec, a.Codec); codec != a.Codec {
			return "mixed"
		}
	}
	if codec == "none" {
		return "uncompressed"
	}
	return codec
}

// tradeOffs joins the variants that give one codec clearly different budgets, on sound links.
func tradeOffs(variants []*network.Result, l layer, s scale) (lines []chart.Series) {
	variants = slices.DeleteFunc(slices.Clone(variants), func(v *network.Result) bool { return v.Faults != nil || !finite(steadyError(v, s)) })
	slices.SortStableFunc(variants, func(a, b *network.Result) int {
		return cmp.Or(cmp.Compare(codecOf(a), codecOf(b)), cmp.Compare(payload.perIteration(a), payload.perIteration(b)))
	})
	for i := 1; i < len(variants); i++ {
		if a, b := variants[i-1], variants[i]; codecOf(a) == codecOf(b) && payload.perIteration(b) > 1.1*payload.perIteration(a) {
			lines = append(lines, chart.Series{
				X: []float64{l.perIteration(a), l.perIteration(b)}, Y: []float64{steadyError(a, s), steadyError(b, s)},
				Style: chart.Style{Colour: chart.Silver, Line: chart.Solid, Width: 0.8},
			})
		}
	}
	return lines
}

// steadyState gives each variant a point.
func steadyState(variants []*network.Result, l layer) *figure {
	s := scaleOf(variants...)
	p := &chart.Plot{X: chart.Axis{Label: "Bits an iteration (" + l.name + ")", Whole: true, Zero: true, LogFrom: 4}, Y: s.axis}
	if !s.prequential {
		p.Y.Label = "Steady-state MSE (dB)"
	}
	p.Series = tradeOffs(variants, l, s)
	for i, v := range variants {
		if y := steadyError(v, s); finite(y) {
			p.Series = append(p.Series, chart.Series{Label: v.Name, X: []float64{l.perIteration(v)}, Y: []float64{y},
				Style: chart.Style{Colour: chart.Colour(i), Marker: chart.Shape(i)}})
		}
	}
	p.Series = append(p.Series, boundSeries(shared(variants, func(r *network.Result) *float64 { return r.LowerBoundDB }), nil)...)

	f := figure{Title: "Steady state against " + l.name + " bits", Caption: "Lower left is better."}
	if len(p.Series) > 0 && p.Series[0].Line == chart.Solid {
		f.Caption += " Grey lines join the budgets of one codec."
	}
	if slices.ContainsFunc(variants, func(v *network.Result) bool { return v.Diverged != nil }) {
		f.Caption += " Variants that diverged have no point."
	}
	header := "variant,codec," + l.name + "_bits_per_iteration," + s.column + ",predicted_db,diverged"
	f.sheet = sheet{"steady-state-" + l.name, header, func(row rowFunc) {
		for _, v := range variants {
			row(v.Name, codecOf(v), l.perIteration(v), steadyError(v, s), v.PredictedDB, v.Diverged != nil)
		}
	}}
	return f.plotted(p)
}
