package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"actc/cmd/actc/internal/report/chart"
	"actc/internal/text"
)

// maxMarkedValues is how many points of a line have room for error bars. More get a band.
const maxMarkedValues = 24

// sweepFigures set the error against each swept key that has several values. The first is named after numbers, the
// sheet that serves them all, and the others are numbered from 2.
func sweepFigures(swept []string, all []variant, numbers sheet) (figures []*figure) {
	varied := slices.DeleteFunc(slices.Clone(swept), func(key string) bool {
		_, place := sweptAxis(key, all)
		return len(place) < 2
	})
	if len(varied) == 0 {
		varied = swept[:min(len(swept), 1)]
	}
	for _, key := range varied {
		axis, place := sweptAxis(key, all)
		f := figure{Title: "Error against " + key, sheet: numbers, picture: true}
		if len(figures) > 0 {
			f.sheet = sheet{Name: fmt.Sprint(numbers.Name, "-", len(figures)+1)}
		}
		lines := sweepLines(key, varied, all)
		drawn := spaced(lines)
		p := sweepPlot(axis, drawn, func(v variant) float64 { return place[text.Value(v.Values[key])] })
		f.Caption = intervalRemark("Bars or bands", all...)
		if len(drawn) < len(lines) {
			f.Caption += fmt.Sprintf(" Of %d lines, %d are drawn; %s.csv has them all.", len(lines), len(drawn), numbers.Name)
		}
		if slices.ContainsFunc(all, variant.runaway) {
			f.Caption += " Settings that diverge have no point."
		}
		figures = append(figures, f.plotted(p))
	}
	if len(figures) == 0 {
		return []*figure{{sheet: numbers}}
	}
	return figures
}

// sweptAxis returns the axis of a key, and the place on it of each value, as it is worded.
// Unless all values are numbers, they stand side by side in the scenario's order.
func sweptAxis(key string, all []variant) (axis chart.Axis, place map[string]float64) {
	axis, place = chart.Axis{Label: key, Whole: true}, map[string]float64{}
	var names []string
	var numbers []float64
	for _, v := range all {
		name := text.Value(v.Values[key])
		if _, known := place[name]; known {
			continue
		}
		place[name], names = float64(len(names)), append(names, name)
		if x, ok := v.Values[key].(float64); ok {
			numbers, axis.Whole = append(numbers, x), axis.Whole && x == math.Trunc(x)
		}
	}
	if len(numbers) < len(names) {
		return chart.Axis{Label: key, Names: names}, place
	}
	for i, name := range names {
		place[name] = numbers[i]
	}
	// Values that grow by factors have their median nearer the geometric middle than the plain one.
	slices.Sort(numbers)
	last := len(numbers) - 1
	low, median, high := numbers[0], (numbers[last/2]+numbers[(last+1)/2])/2, numbers[last]
	axis.Log = low > 0 && high >= 4*low && median < (math.Sqrt(low*high)+(low+high)/2)/2
	return axis, place
}

// A sweepLine holds the settings that differ only in the key along the axis.
type sweepLine struct {
	label    string
	settings []variant
}

func sweepLines(key string, swept []string, all []variant) (lines []sweepLine) {
	index := map[string]int{}
	for _, v := range all {
		parts := []string{v.Variant}
		for _, other := range swept {
			if other != key {
				parts = append(parts, other+"="+text.Value(v.Values[other]))
			}
		}
		label := strings.TrimPrefix(strings.Join(parts, ", "), ", ")
		if _, known := index[label]; !known {
			index[label], lines = len(lines), append(lines, sweepLine{label: label})
		}
		lines[index[label]].settings = append(lines[index[label]].settings, v)
	}
	return lines
}

// spaced returns the lines that a figure can tell apart: of too many, those of evenly spaced
// values from the first to the last, with every variant at each.
func spaced(lines []sweepLine) (some []sweepLine) {
	if len(lines) <= maxNamedVariants {
		return lines
	}
	variants := 1
	for variants < len(lines) && lines[variants].settings[0].Variant != lines[0].settings[0].Variant {
		variants++
	}
	groups, taken := len(lines)/variants, max(sampledVariants/variants, 1)
	for i := range taken {
		from := i * (groups - 1) / max(taken-1, 1) * variants
		some = append(some, lines[from:from+min(variants, maxNamedVariants)]...)
	}
	return some
}

// sweepPlot shows measurements as markers, and predictions as dashed lines of the same colour.
func sweepPlot(axis chart.Axis, lines []sweepLine, place func(variant) float64) *chart.Plot {
	s := scaleOf(lines[0].settings...)
	p := &chart.Plot{X: axis, Y: s.steadyAxis()}
	planned, slot := lines[0].settings[0].planned, 0.0
	if planned {
		p.Y.Label = "Predicted MSE (dB)"
	}
	if axis.Names != nil {
		slot = min(0.8/float64(len(lines)), 0.3)
	}
	theory := chart.Series{Style: predictedStyle}
	moving := chart.Series{Style: chart.Style{Colour: chart.Ink, Marker: chart.Ring, Hollow: true}}
	for i, line := range lines {
		slices.SortStableFunc(line.settings, func(a, b variant) int { return cmp.Compare(place(a), place(b)) })
		measured := chart.Series{Label: line.label, Style: chart.Look(i), Dense: len(line.settings) > maxMarkedValues && slot == 0}
		measured.Line, measured.Colour = chart.Solid, line.settings[0].look.Colour
		if line.settings[0].Variant == "" { // a line that is no variant's takes a shade that no variant has
			measured.Colour = chart.Shade(i, len(lines))
		}
		if line.label == "" && !planned {
			measured.Label = "measured"
		}
		predicted := chart.Series{Style: chart.Style{Colour: measured.Colour, Line: chart.Dashed, Width: 0.9}}
		for _, v := range line.settings {
			x := place(v) + slot*(float64(i)-float64(len(lines)-1)/2)
			s.addSteady(&measured, x, v)
			addPrediction(&predicted, x, slot, v)
			if unsettled(v.Result) && !v.runaway() && !measured.Dense {
				moving.Label, moving.X, moving.Y = "not settled", append(moving.X, x), append(moving.Y, steadyError(v, s))
			}
		}
		covered := slices.ContainsFunc(predicted.Y, finite)
		if covered {
			theory.Label = "predicted"
		}
		if slot > 0 || covered && !measured.Dense {
			measured.Line = 0
		}
		if !slices.ContainsFunc(measured.Y, finite) {
			measured.Label += " (no point)"
		}
		p.Series = append(p.Series, measured, predicted)
	}
	p.Series = append(p.Series, theory, moving)
	return p
}

// addPrediction adds a point to a line. Names are not joined by lines, so among them it adds a dash across a slot.
func addPrediction(line *chart.Series, x, slot float64, v variant) {
	y := orMissing(v.PredictedDB)
	if v.Diverged != nil {
		y = math.NaN()
	}
	if slot == 0 {
		line.X, line.Y = append(line.X, x), append(line.Y, y)
	} else {
		line.X, line.Y = append(line.X, x-slot/2, x+slot/2, x), append(line.Y, y, y, math.NaN())
	}
}
