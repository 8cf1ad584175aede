package report

import (
	"cmp"
	"math"
	"slices"

	"actc/cmd/actc/internal/report/chart"
	"actc/internal/text"
	"actc/network"
)

// compare lays out the report that sets variants side by side.
func compare(r *network.Result) *document {
	all := variantsOf(r)
	d := &document{Warnings: slices.Concat(r.Warnings, variantWarnings(all)), Notes: r.Notes, sheets: eventsSheet(all)}
	d.add("Variants", nil, variantsTable(r.Variants))
	d.add("Learning", []*figure{learningCurve(all)})
	d.add("Error against bits", []*figure{
		steadyState(all, payload), steadyState(all, message), errorByVariant(all, payload), errorByVariant(all, message),
	})
	return d
}

// variantWarnings gives each warning once, after the variants that have it.
func variantWarnings(all []variant) (texts []string) {
	who := map[string][]string{}
	for _, v := range all {
		for _, warning := range warnings(v.Result) {
			if who[warning] = append(who[warning], v.Name); len(who[warning]) == 1 {
				texts = append(texts, warning)
			}
		}
	}
	for i, warning := range texts {
		texts[i] = text.List(who[warning], 4) + ": " + warning
	}
	return texts
}

// outcome words the error that r ended with.
func outcome(r *network.Result) string {
	switch {
	case r.Diverged != nil:
		return "diverged"
	case r.MSEDB == nil && r.Fit != nil:
		name, scores, _ := headlineScores(r.Fit)
		return name + " " + rmse(&scores.RMSE)
	}
	return level(r.MSEDB)
}

func variantsTable(variants []*network.Result) *table {
	t := newTable("", names("Variant"), numbers("Error"), numbers("Predicted"), numbers("Lower bound"), numbers("First-order estimate*"),
		numbers("Formula"), numbers("Payload"), numbers("Message"))
	t.limit = len(variants)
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

func errorByVariant(variants []variant, l layer) *figure {
	s := scaleOf(variants...)
	p := &chart.Plot{X: chart.Axis{Label: "Bits spent (" + l.name + ")", Log: true}, Y: s.axis}
	drawn, remark := legible(variants)
	for _, v := range drawn {
		if l.of(bitsOf(v.Result)) > 0 {
			p.Series = append(p.Series, s.curve(v, positive(l.spent(curveOf(v.Result)))))
		}
	}
	numbers := sheetOf("error-bits-"+l.name, "iteration,"+l.name+"_bits,"+s.trendColumn, variants, variant.name, func(v variant, row rowFunc) {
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
		_, scores, _ := headlineScores(r.Fit)
		return scores.RMSE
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

// tradeOffs joins the variants that give one strategy and codec clearly different budgets, on sound links.
func tradeOffs(variants []variant, l layer, s scale) (lines []chart.Series) {
	method := func(v variant) string { return v.Strategy + " " + codecOf(v.Result) }
	budget := func(v variant) float64 { return payload.perIteration(v.Result) }
	variants = slices.DeleteFunc(slices.Clone(variants), func(v variant) bool {
		return v.Faults != nil || !finite(steadyError(v, s)) || budget(v) == 0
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

// steadyPoints returns where the variants settled, against x.
func steadyPoints(variants []variant, x []float64, s scale, style chart.Style) chart.Series {
	return chart.Series{X: x, Y: each(variants, func(v variant) float64 { return steadyError(v, s) }), Style: style}
}

// steadyState gives each variant a point, or a level if it sends nothing.
func steadyState(variants []variant, l layer) *figure {
	s := scaleOf(variants...)
	p := &chart.Plot{X: chart.Axis{Label: "Bits an iteration (" + l.name + ")", Log: true}, Y: s.steadyAxis(), Series: tradeOffs(variants, l, s)}
	named, remark := legible(variants)
	f := figure{Title: "Steady state against " + l.name + " bits", Caption: "Lower left is better." + remark}
	if len(p.Series) > 0 {
		f.Caption += " Grey lines join the budgets of one codec."
	}
	for _, v := range variants {
		if !finite(steadyError(v, s)) {
			continue
		}
		point := steadyPoints([]variant{v}, []float64{l.perIteration(v.Result)}, s, v.points())
		if point.Label = v.Name; point.X[0] == 0 {
			point.Label, point.X, point.Style = v.Name+" (sends nothing)", nil, v.line()
		}
		if !slices.Contains(named, v) {
			point.Label, point.Hollow, point.Low = "", true, nil
		}
		p.Series = append(p.Series, point)
	}
	p.Series = append(p.Series, boundSeries(shared(variants, func(v variant) *float64 { return v.LowerBoundDB }), nil)...)
	if slices.ContainsFunc(variants, func(v variant) bool { return v.Diverged != nil }) {
		f.Caption += " Variants that diverged have no point."
	}
	header := "variant,codec," + l.name + "_bits_per_iteration," + s.column + ",predicted_db,diverged"
	f.sheet = sheet{"steady-state-" + l.name, header, func(row rowFunc) {
		for _, v := range variants {
			row(v.Name, codecOf(v.Result), l.perIteration(v.Result), steadyError(v, s), v.PredictedDB, v.Diverged != nil)
		}
	}}
	return f.plotted(p)
}
