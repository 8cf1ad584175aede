package network

import (
	"cmp"
	"math"

	"actc/messages"
	"actc/network/internal/ledger"
)

const curvePoints = 1000

// stride is the iterations to a point of the curve. A stream's starts at 1 and grows.
func (e *experiment) stride() int {
	if e.following() {
		return 1
	}
	return (e.iterations + curvePoints - 1) / curvePoints
}

// tailStart is the last iteration before the quarter that steady-state errors cover.
func tailStart(iterations int) int { return iterations - max(iterations/4, 1) }

func (e *experiment) curve(tally *messages.Tally, run *messages.Run, runs float64) *Curve {
	scale := 1.0
	if e.tables != nil {
		scale = math.Pow(e.tables.Scaling.TargetScale(), 2)
	}
	curve, times := &Curve{Prequential: !e.knowsTruth(), Iteration: []int{}, MSE: []float64{}, Bits: []Bits{}}, ledger.Table(tally.Time)
	for i := range min(len(tally.CurveSums), len(tally.CurveCounts), times.Rows()) {
		start := uint32(i) * run.Stride
		if start >= cmp.Or(run.DivergedAt, run.Iteration) {
			break
		}
		curve.Iteration = append(curve.Iteration, int(min(start+run.Stride, run.Iteration)))
		curve.MSE = append(curve.MSE, finite(scale*tally.CurveSums[i]/float64(max(tally.CurveCounts[i], 1))))
		curve.Bits = append(curve.Bits, bitsOf(times.Row(i), runs))
	}
	return curve
}

func (c *Curve) end() int {
	if len(c.Iteration) == 0 {
		return 0
	}
	return c.Iteration[len(c.Iteration)-1]
}

// quarterBefore is the mean of the points in the last quarter of the iterations up to end.
func (c *Curve) quarterBefore(end int) float64 { return c.mean(c.MSE, tailStart(end), end) }

// mean covers the points after one iteration and up to another. It is NaN if there are none.
func (c *Curve) mean(values []float64, after, end int) float64 {
	sum, points := 0.0, 0.0
	for i, value := range values {
		if c.Iteration[i] > after && c.Iteration[i] <= end && value > 0 {
			sum, points = sum+value, points+1
		}
	}
	return sum / points
}

// falling reports whether the error was still on its way down at an iteration: over each
// of the last two eighths. A prediction has no noise, so it shows a far gentler slope.
func (c *Curve) falling(end int) bool {
	values, ratio := c.MSE, 1.15
	if len(c.Predicted) == len(c.MSE) {
		values, ratio = c.Predicted, 1.012
	}
	eighth := func(i int) float64 { return c.mean(values, end*(i-1)/8, end*i/8) }
	return eighth(6) > ratio*eighth(7) && eighth(7) > ratio*eighth(8)
}
