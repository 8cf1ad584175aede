package report

import (
	"cmp"
	"fmt"
	"slices"

	"actc/cmd/actc/internal/brief"
	"actc/cmd/actc/internal/report/chart"
	"actc/network"
)

const (
	// A legend holds maxNamedVariants. Of more, a figure shows sampledVariants.
	maxNamedVariants, sampledVariants = 12, 8
	// With more than maxListedVariants, a folder and a curve in CSV for each would take longer than the runs.
	maxListedVariants = 64
)

// Colour belongs to variants. Theory, and whatever else is set beside them, is black or grey.
var (
	predictedStyle = chart.Style{Colour: chart.Ink, Line: chart.Dashed, Width: 0.7}
	lowerStyle     = chart.Style{Colour: chart.Grey, Line: chart.Dotted}
	upperStyle     = chart.Style{Colour: chart.Grey, Line: chart.DashDot, Width: 0.7}
	joinStyle      = chart.Style{Colour: chart.Silver, Line: chart.Solid, Width: 0.8}
)

// A variant is a result with the look that it has in every figure.
type variant struct {
	*network.Result
	look chart.Style
	// planned marks a forecast, whose errors are predictions.
	planned bool
}

// variantsOf returns the variants of r, or r itself if it has none. In a sweep of variants,
// the settings of one variant share its colour and differ in shape.
func variantsOf(r *network.Result) []variant {
	if len(r.Variants) == 0 {
		return []variant{{Result: r, look: chart.Look(0)}}
	}
	all, place := make([]variant, len(r.Variants)), map[string]int{}
	for i, v := range r.Variants {
		all[i] = variant{Result: v, look: chart.Look(i)}
		if _, known := place[v.Variant]; !known {
			place[v.Variant] = i
		}
		if v.Variant != "" {
			all[i].look.Colour = chart.Look(place[v.Variant]).Colour
		}
	}
	return all
}

// runaway reports whether v diverged, or was on its way: still moving, at ten times its first
// error, and with no prediction. In view, it would flatten all the others.
func (v variant) runaway() bool {
	return v.Diverged != nil ||
		unsettled(v.Result) && v.PredictedDB == nil && orMissing(v.MSEDB) > 10+decibels(at(curveOf(v.Result).MSE, 0))
}

// label names v in a legend, and says if it diverged.
func (v variant) label() string {
	switch {
	case v.Diverged != nil && v.planned:
		return v.Name + " (unstable)"
	case v.Diverged != nil:
		return v.Name + " (diverged)"
	case v.runaway():
		return v.Name + " (diverging)"
	}
	return v.Name
}

// line, points and bars are the variant's colour in a figure of its own. A second
// series beside one of them is dashed or hollow.
func (v variant) line() chart.Style { return chart.Style{Colour: v.look.Colour, Line: chart.Solid} }
func (v variant) points() chart.Style {
	return chart.Style{Colour: v.look.Colour, Marker: v.look.Marker}
}
func (v variant) bars() chart.Style { return chart.Style{Colour: v.look.Colour, Marker: chart.Bar} }

func second(s chart.Style) chart.Style {
	if s.Hollow = true; s.Line != 0 {
		s.Line = chart.DashDot
	}
	return s
}

// legible returns all if one figure can tell them apart. Else it takes one from each stretch of
// them, unlike those already taken if it can, and gives a sentence for the caption.
func legible(all []variant) (some []variant, remark string) {
	if len(all) <= maxNamedVariants {
		return all, ""
	}
	likeness := func(v variant) (n int) {
		for _, taken := range some {
			if taken.look.Colour == v.look.Colour {
				n += 2
			}
			if taken.look.Marker == v.look.Marker {
				n++
			}
		}
		return n
	}
	for i := range sampledVariants {
		stretch := all[i*len(all)/sampledVariants : (i+1)*len(all)/sampledVariants]
		some = append(some, slices.MinFunc(stretch, func(a, b variant) int { return cmp.Compare(likeness(a), likeness(b)) }))
	}
	return some, fmt.Sprintf(" %d of the %s are named.", len(some), brief.Count(len(all)))
}

// listed returns the variants whose curves are saved as CSV. The JSON has them all.
func listed(all []variant) []variant {
	if len(all) > maxListedVariants {
		all, _ = legible(all)
	}
	return all
}
