package report

import (
	"fmt"

	"actc/cmd/actc/internal/report/chart"
	"actc/network"
)

// maxNamedVariants is how many a figure's legend may hold.
const maxNamedVariants = 2 * chart.Colours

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
}

// variantsOf returns the variants of r, or r itself if it has none.
func variantsOf(r *network.Result) []variant {
	if len(r.Variants) == 0 {
		return []variant{{r, chart.Look(0)}}
	}
	all := make([]variant, len(r.Variants))
	for i, v := range r.Variants {
		all[i] = variant{v, chart.Look(i)}
	}
	return all
}

func (v variant) name() string { return v.Name }

// label names v in a legend, and says if it diverged.
func (v variant) label() string {
	if v.Diverged != nil {
		return v.Name + " (diverged)"
	}
	return v.Name
}

// line, points and bars are the variant's colour in a figure of its own. A second
// series beside one of them is dashed or hollow.
func (v variant) line() chart.Style   { return chart.Style{Colour: v.look.Colour, Line: chart.Solid} }
func (v variant) points() chart.Style { return v.look.Points() }
func (v variant) bars() chart.Style   { return chart.Style{Colour: v.look.Colour, Marker: chart.Bar} }

func second(s chart.Style) chart.Style {
	if s.Hollow = true; s.Line != 0 {
		s.Line = chart.DashDot
	}
	return s
}

// legible returns all if one figure can tell them apart, or else some of them, with a sentence for the caption.
func legible[T any](all []T) (some []T, remark string) {
	if len(all) <= maxNamedVariants {
		return all, ""
	}
	stride := (len(all)+chart.Colours-1)/chart.Colours | 1 // being odd, it meets each colour once
	for i := 0; i < len(all); i += stride {
		some = append(some, all[i])
	}
	return some, fmt.Sprintf(" Of %s variants, one in %d is named; the CSV file has all.", whole(len(all)), stride)
}
