package report

import (
	"cmp"
	"math"
	"slices"

	"actc/cmd/actc/internal/report/chart"
	"actc/internal/lists"
	"actc/network"
)

func errorByVariant(variants []variant, l layer) *figure {
	s := scaleOf(variants...)
	p := &chart.Plot{X: chart.Axis{Label: "Bits spent (" + l.name + ")", Log: true}, Y: s.axis}
	drawn, remark := legible(variants)
	for _, v := range drawn {
		if l.of(bitsOf(v.Result)) > 0 {
			p.Series = append(p.Series, s.curve(v, positive(l.spent(curveOf(v.Result)))))
		}
	}
	numbers := sheetOf("error-bits-"+l.name, "iteration,"+l.name+"_bits,"+s.trendColumn, listed(variants), func(v variant, row rowFunc) {
		c := curveOf(v.Result)
		spent := l.spent(c)
		for i, y := range s.trend(c) {
			row(c.Iteration[i], spent[i], y)
		}
	})
	return figure{Title: "Error against " + l.name + " bits spent", Caption: "Further left is cheaper." + remark, sheet: numbers}.plotted(p)
}

// steadyError is where r settled, on the scale s.
func steadyError(r variant, s scale) float64 {
	switch {
	case r.Diverged != nil:
		return math.NaN()
	case s.prequential && r.Fit != nil:
		_, scores := headlineScores(r.Fit)
		return scores.RMSE
	case s.prequential:
		return math.NaN()
	}
	return orMissing(r.MSEDB)
}

// addSteady adds to series where v settled, with its interval, or a gap if it ran away.
func (s scale) addSteady(series *chart.Series, x float64, v variant) {
	low, high := ends(v.MSECIDB)
	y := steadyError(v, s)
	if v.runaway() {
		y = math.NaN()
	}
	series.Add(x, y, low, high)
}

// csvCodec names the codec as the steady-state files do.
func csvCodec(r *network.Result) string {
	switch {
	case r.Strategy == "atc":
		return "ATC"
	case codecOf(r) == "none":
		return "uncompressed"
	}
	return codecOf(r)
}

// codecOf names the codec of r's agents.
func codecOf(r *network.Result) string {
	codec := ""
	for _, a := range r.Agents {
		if codec = cmp.Or(codec, a.Codec); codec != a.Codec {
			return "mixed"
		}
	}
	return codec
}

// tradeOffs joins the variants that give one strategy and codec clearly different budgets, on sound links.
// The settings of a sweep may differ in much else, and have a figure of their own.
func tradeOffs(variants []variant, l layer, s scale) (lines []chart.Series) {
	method := func(v variant) string { return v.Strategy + " " + codecOf(v.Result) }
	budget := func(v variant) float64 { return payload.perIteration(v.Result) }
	variants = slices.DeleteFunc(slices.Clone(variants), func(v variant) bool {
		return v.Faults != nil || v.Values != nil || v.runaway() || !finite(steadyError(v, s)) || budget(v) == 0
	})
	slices.SortStableFunc(variants, func(a, b variant) int {
		return cmp.Or(cmp.Compare(method(a), method(b)), cmp.Compare(budget(a), budget(b)))
	})
	for i := 1; i < len(variants); i++ {
		if a, b := variants[i-1], variants[i]; method(a) == method(b) && budget(b) > 1.1*budget(a) {
			lines = append(lines, chart.Series{
				X: []float64{l.perIteration(a.Result), l.perIteration(b.Result)}, Y: []float64{steadyError(a, s), steadyError(b, s)}, Style: joinStyle,
			})
		}
	}
	return lines
}

// steadyState gives each variant a point, or a level if it sends nothing.
func steadyState(variants []variant, l layer) *figure {
	s := scaleOf(variants...)
	p := &chart.Plot{X: chart.Axis{Label: "Bits an iteration (" + l.name + ")", Log: true}, Y: s.steadyAxis(), Series: tradeOffs(variants, l, s)}
	named, remark := legible(variants)
	f := figure{Title: "Steady state against " + l.name + " bits", Caption: "Lower left is better." + intervalRemark("Bars", named...) + remark}
	if len(p.Series) > 0 {
		f.Caption += " Grey lines join the budgets of one codec."
	}
	rest := chart.Series{Style: chart.Style{Colour: chart.Silver, Marker: chart.Dot}}
	var points []chart.Series
	for _, v := range variants {
		point, x := chart.Series{Label: v.Name, Style: v.look.Points()}, l.perIteration(v.Result)
		switch s.addSteady(&point, x, v); {
		case !finite(point.Y[0]):
		case !slices.Contains(named, v):
			rest.X, rest.Y = append(rest.X, x), append(rest.Y, point.Y[0])
		case x == 0:
			points = append(points, chart.Series{Label: v.Name + " (sends nothing)", Y: point.Y, Style: v.line()})
		default:
			points = append(points, point)
		}
	}
	rest.X = positive(rest.X)
	p.Series = slices.Concat(p.Series, []chart.Series{rest}, points, lowerBound(variants))
	if slices.ContainsFunc(variants, variant.runaway) {
		f.Caption += " Variants that diverge have no point."
	}
	header := "variant,codec," + l.name + "_bits_per_iteration," + s.column + ",predicted_db,diverged"
	f.sheet = sheet{"steady-state-" + l.name, header, func(row rowFunc) {
		for _, v := range variants {
			row(v.Name, csvCodec(v.Result), l.perIteration(v.Result), steadyError(v, s), v.PredictedDB, v.Diverged != nil)
		}
	}}
	bits := lists.Map(variants, func(v variant) float64 { return l.perIteration(v.Result) })
	if variants[0].Values != nil && slices.Max(bits) < 1.01*slices.Min(bits) {
		return &f // a sweep that leaves the bits alone would stand in one column
	}
	return f.plotted(p)
}
