package summary

import (
	"cmp"

	"actc/messages"
	"actc/network/internal/experiment"
	"actc/network/internal/ledger"
	"actc/network/internal/power"
	"actc/network/result"
)

func (s *Summariser) curve(tally *messages.Tally, run *messages.Run, runs float64) *result.Curve {
	scale := s.workload.ErrorUnit() * s.workload.ErrorUnit()
	curve, times := &result.Curve{Prequential: s.Truth == nil, Iteration: []int{}, MSE: []float64{}, Bits: []result.Bits{}}, ledger.Table(tally.Time)
	for i := range min(len(tally.CurveSums), len(tally.CurveCounts), times.Rows()) {
		start := uint32(i) * run.Stride
		if start >= cmp.Or(run.DivergedAt, run.Iteration) {
			break
		}
		curve.Iteration = append(curve.Iteration, int(min(start+run.Stride, run.Iteration)))
		curve.MSE = append(curve.MSE, power.Finite(scale*tally.CurveSums[i]/float64(max(tally.CurveCounts[i], 1))))
		curve.Bits = append(curve.Bits, Bits(times.Row(i), runs))
	}
	return curve
}

func curveEnd(c *result.Curve) int {
	if len(c.Iteration) == 0 {
		return 0
	}
	return c.Iteration[len(c.Iteration)-1]
}

// quarterBefore is the mean of the points in the last quarter of the iterations up to end.
func quarterBefore(c *result.Curve, end int) float64 {
	return meanBetween(c, c.MSE, experiment.TailStart(end), end)
}

// meanBetween covers the points after one iteration and up to another. It is NaN if there are none.
func meanBetween(c *result.Curve, values []float64, after, end int) float64 {
	sum, points := 0.0, 0.0
	for i, value := range values {
		if c.Iteration[i] > after && c.Iteration[i] <= end && value > 0 {
			sum, points = sum+value, points+1
		}
	}
	return sum / points
}
