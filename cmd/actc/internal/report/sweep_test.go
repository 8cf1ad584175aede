package report

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"actc/cmd/actc/internal/report/chart"
	"actc/network"
)

// sweepOf makes up a sweep of step and codec. Each setting's error is its number, 1 dB above its prediction.
func sweepOf(steps []float64, codecs []string, variants ...string) *network.Result {
	r := &network.Result{Swept: []string{"step", "codec"}}
	for _, step := range steps {
		for _, codec := range codecs {
			for _, name := range variants {
				db := float64(len(r.Variants))
				r.Variants = append(r.Variants, &network.Result{
					Name: fmt.Sprint(name, step, codec), Variant: name, Values: map[string]any{"step": step, "codec": codec},
					MSEDB: new(db), MSECIDB: &network.Interval{db - 0.5, db + 0.25}, PredictedDB: new(db - 1),
					Curve: &network.Curve{Iteration: []int{1, 2}, MSE: []float64{2, 1}},
				})
			}
		}
	}
	return r
}

func sweepPlots(r *network.Result) (plots []*chart.Plot) {
	for _, f := range sweepFigures(r.Swept, variantsOf(r), settingsSheet(r)) {
		plots = append(plots, f.drawing.(*chart.Plot))
	}
	return plots
}

func seriesOf(t *testing.T, p *chart.Plot, label string) (series, next chart.Series) {
	t.Helper()
	i := slices.IndexFunc(p.Series, func(s chart.Series) bool { return s.Label == label })
	if i < 0 {
		t.Fatalf("no series is called %q in %v", label, p.Series)
	}
	return p.Series[i], p.Series[min(i+1, len(p.Series)-1)]
}

func TestSweepIsDrawnAgainstEachKey(t *testing.T) {
	r := sweepOf([]float64{0.1, 0.001, 0.01}, []string{"sign", "none"}, "a", "b")
	r.Variants[3].Settled = new(false)
	plots := sweepPlots(r)
	measured, predicted := seriesOf(t, plots[0], "b, codec=none")
	got := fmt.Sprint(plots[0].X.Log, measured.X, measured.Y, measured.Low, measured.High, predicted.Y)
	if want := "true [0.001 0.01 0.1] [7 11 3] [6.5 10.5 2.5] [7.25 11.25 3.25] [6 10 2]"; got != want {
		t.Errorf("against step: got %s, want %s", got, want)
	}
	if moving, _ := seriesOf(t, plots[0], "not settled"); fmt.Sprint(moving.X, moving.Y) != "[0.1] [3]" {
		t.Errorf("not settled are %v", moving)
	}
	named, _ := seriesOf(t, plots[1], "b, step=0.01")
	if got := fmt.Sprint(plots[1].X.Names, named.Y); got != "[sign none] [9 11]" || named.Line != 0 {
		t.Errorf("against codec: got %s, with the line %v", got, named.Line)
	}
	for _, v := range variantsOf(r) {
		if (v.look.Colour == measured.Colour) != (v.Variant == "b") || named.Colour != measured.Colour {
			t.Errorf("%s has the colour %v, and the lines of b have %v and %v", v.Name, v.look.Colour, measured.Colour, named.Colour)
		}
	}
}

func TestSweptAxis(t *testing.T) {
	for steps, log := range map[[4]float64]bool{{10, 20, 30, 40}: false, {1, 2, 4, 8}: true, {0, 0.01, 0.1, 1}: false, {-1, 1, 10, 100}: false} {
		if plots := sweepPlots(sweepOf(steps[:], []string{"sign"}, "")); len(plots) != 1 || plots[0].X.Log != log {
			t.Errorf("%v give %d figures; want one, logarithmic: %v", steps, len(plots), log)
		}
	}
}

func TestARunawaySettingLeavesAGap(t *testing.T) {
	r := sweepOf([]float64{1, 2, 3}, []string{"sign"}, "a")
	r.Variants[1].MSEDB, r.Variants[1].PredictedDB, r.Variants[1].Settled = new(45.0), nil, new(false)
	r.Variants[2].Diverged = &network.Divergence{}
	if measured, predicted := seriesOf(t, sweepPlots(r)[0], "a"); fmt.Sprint(measured.Y, predicted.Y) != "[0 NaN NaN] [-1 NaN NaN]" {
		t.Errorf("measured %v, predicted %v", measured.Y, predicted.Y)
	}
}

func TestTheLargestSweepStaysSmall(t *testing.T) {
	var steps []float64
	var codecs []string
	for i := range 32 {
		steps, codecs = append(steps, float64(i)), append(codecs, fmt.Sprint("c", i))
	}
	dir := written(t, sweepOf(steps, codecs[:16], "a", "b"))
	wantTexts(t, svgTexts(t, dir, "sweep.svg"), "a, codec=c0", "b, codec=c0", "a, codec=c15", "b, codec=c15")
	wantTexts(t, svgTexts(t, dir, "sweep-2.svg"), "c0", "c15", "b, step=31")
	page, names := read(t, dir, "report.html"), filesIn(t, dir)
	wantWords(t, page, "Of 32 lines, 8 are drawn", "8 of the 1,024 are named")
	if rows := len(records(t, dir, "sweep.csv")); rows != 1024 || len(names) > 30 || len(page) > 500<<10 {
		t.Errorf("%d rows, a page of %d bytes, and the files %s", rows, len(page), strings.Join(names, " "))
	}
}
