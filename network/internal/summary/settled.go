package summary

import (
	"cmp"
	"math"

	"actc/internal/lists"
	"actc/messages"
	"actc/network/result"
)

// The stretches of a run that show whether its error has settled.
const (
	secondQuarter = iota
	thirdQuarter
	lastQuarter
	sixthEighth
	seventhEighth
	lastEighth
)

// stretches gives the mean of a curve's values over each stretch of the iterations up to end.
func stretches(c *result.Curve, values []float64, end int) []float64 {
	return lists.Map([][2]int{{2, 4}, {4, 6}, {6, 8}, {5, 6}, {6, 7}, {7, 8}}, func(span [2]int) float64 {
		return meanBetween(c, values, eighths(span[0], end), eighths(span[1], end))
	})
}

func eighths(n, iterations int) int { return int(int64(iterations) * int64(n) / 8) }

// meanOfEighth is the measured error in one eighth, from 0 to 7, of the iterations up to end.
func meanOfEighth(c *result.Curve, n, end int) float64 {
	return meanBetween(c, c.MSE, eighths(n, end), eighths(n+1, end))
}

// A trend is the way that an error is moving. Its zero value is flat.
type trend int

const (
	fell trend = iota - 1
	flat
	rose
)

// How far an error must move between two stretches to count, in dB.
const (
	// predictedMove is small, since a prediction has no noise.
	predictedMove = 0.052
	// measuredMove must also stand out from the spread between runs, at moveConfidence.
	measuredMove, moveConfidence = 0.15, 0.998
	// With too few runs to know their spread, it takes two of loneMove in a row, or one leap.
	loneMove, leap, fewRuns = 0.6, 4, 4
)

func change(means []float64, from, to int) float64 { return 10 * math.Log10(means[to]/means[from]) }

func beyond(changeDB, limit float64) trend {
	switch {
	case changeDB > limit:
		return rose
	case changeDB < -limit:
		return fell
	}
	return flat
}

// steadily is the way that an error moved twice in a row, from the first of three stretches to the last.
func steadily(means []float64, first int, limit float64) trend {
	if way := beyond(change(means, first, first+1), limit); way == beyond(change(means, first+1, first+2), limit) {
		return way
	}
	return flat
}

// unbroken is the way that an error moved in every eighth of the iterations up to end, if it has kept a third of
// its pace. That shows a slow learner in a single run; noise alone does it once in 20,000 times.
func unbroken(c *result.Curve, end int) trend {
	var means [8]float64
	for i := range means {
		means[i] = meanOfEighth(c, i, end)
	}
	way := beyond(change(means[:], 6, 7), math.Abs(change(means[:], 0, 7))/7/3)
	for i := range 7 {
		if beyond(change(means[:], i, i+1), 0) != way {
			return flat
		}
	}
	return way
}

// trendOf judges the quarter before an iteration by the curve alone: by the predicted one, if that covers it.
func trendOf(c *result.Curve, end int) trend {
	if len(c.Predicted) == len(c.MSE) {
		return steadily(stretches(c, c.Predicted, end), sixthEighth, predictedMove)
	}
	return cmp.Or(steadily(stretches(c, c.MSE, end), sixthEighth, loneMove), unbroken(c, end))
}

// finalTrend judges the last quarter: by the prediction, or else by the measured curve and its spread between runs.
func finalTrend(r *result.Result, outcomes []*messages.Outcome) trend {
	c := r.Curve
	if len(c.Predicted) == len(c.MSE) && len(r.HostEvents) == 0 { // theory knows nothing of a lost host
		return beyond(change(stretches(c, c.Predicted, r.Iterations), seventhEighth, lastEighth), predictedMove)
	}
	means := stretches(c, c.MSE, r.Iterations)
	late := change(means, seventhEighth, lastEighth)
	if way := cmp.Or(steadily(means, sixthEighth, loneMove), beyond(late, leap), unbroken(c, r.Iterations)); way != flat {
		return way
	}
	if steadily(means, secondQuarter, loneMove) == rose && late > 0 { // which no sound run does
		return rose
	}
	if len(outcomes) < fewRuns {
		return flat
	}
	moved := func(from, to int) trend {
		of := func(stretch int) []float64 {
			return lists.Map(outcomes, func(o *messages.Outcome) float64 { return o.Stretches[stretch] })
		}
		noise := newMargin(moveConfidence, len(outcomes), r.Runs).halfWidth(pairedDeviation(of(to), of(from)))
		return beyond(change(means, from, to), max(noise, measuredMove))
	}
	if way := moved(seventhEighth, lastEighth); way != flat {
		return way
	}
	// A slow drift shows better between quarters. It counts if it has kept at least half its pace.
	if way := moved(thirdQuarter, lastQuarter); way == beyond(late, max(math.Abs(change(means, thirdQuarter, lastQuarter))/4, measuredMove)) {
		return way
	}
	return flat
}

// judgeSettled says whether the error is a steady state.
func judgeSettled(r *result.Result, outcomes []*messages.Outcome) {
	if r.Diverged != nil {
		r.Settled = new(false)
	}
	if r.MSEDB == nil || r.Runs == 0 {
		return
	}
	way := finalTrend(r, outcomes)
	tooShort := r.Iterations < 8 // for an iteration in each eighth
	switch r.Settled = new(way == flat && !tooShort); {
	case tooShort:
		r.Notes = append(r.Notes, "the run is too short to show a steady state; raise iterations")
	case way == fell:
		r.Notes = append(r.Notes, "the error was still falling at the end, so it is no steady state; raise iterations")
	case way == rose:
		r.Notes = append(r.Notes, "the error was still rising at the end, so it is no steady state; a longer run may end higher")
	}
}
