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

// quarterBefore is the mean of the points in the last quarter of the iterations up to end,
// or NaN if there are none.
func (c *Curve) quarterBefore(end int) float64 {
	sum, points := 0.0, 0.0
	for i, iteration := range c.Iteration {
		if iteration > tailStart(end) && iteration <= end && c.MSE[i] > 0 {
			sum, points = sum+c.MSE[i], points+1
		}
	}
	return sum / points
}
