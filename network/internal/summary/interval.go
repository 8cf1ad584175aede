package summary

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"actc/messages"
	"actc/network/result"
)

// decibelsPerNeper turns a small relative change of a power into decibels.
const decibelsPerNeper = 10 / math.Ln10

const confidence = 0.95

// A margin turns the relative deviation of one run's error into a confidence interval for the mean of all
// runs: Student's, on the logarithm of the mean, by the delta method.
type margin struct{ quantile, runs float64 }

// newMargin is for a deviation that was measured on some of the runs: those since a resume, if the
// checkpoint was from before runs kept their own figures. With fewer than two it gives NaN.
func newMargin(confidence float64, measured, runs int) margin {
	if measured < 2 {
		return margin{math.NaN(), 1}
	}
	return margin{distuv.StudentsT{Sigma: 1, Nu: float64(measured - 1)}.Quantile((1 + confidence) / 2), float64(runs)}
}

// halfWidth is in dB. A squared error is skewed in proportion to its relative deviation, and what Student's
// interval loses to skew goes as its square over the runs. The last factor makes up for that; its constant
// is from simulation.
func (m margin) halfWidth(deviation float64) float64 {
	standardError := deviation / math.Sqrt(m.runs)
	return decibelsPerNeper * m.quantile * standardError * (1 + 3*standardError*standardError)
}

// around is nil if there is no figure, or no telling how sure it is.
func (m margin) around(db *float64, deviation float64) *result.Interval {
	half := m.halfWidth(deviation)
	if db == nil || math.IsNaN(half) || math.IsInf(half, 0) {
		return nil
	}
	return &result.Interval{*db - half, *db + half}
}

// deviation is the standard deviation of some errors, relative to their mean.
func deviation(errors []float64) float64 { return stat.StdDev(relative(errors), nil) }

// pairedDeviation is that of the ratio between the means of two errors that were measured in the same runs.
func pairedDeviation(a, b []float64) float64 {
	gaps := relative(a)
	for i, x := range relative(b) {
		gaps[i] -= x
	}
	return stat.StdDev(gaps, nil)
}

// relative divides errors by their mean, unless all are zero.
func relative(errors []float64) []float64 {
	mean, scaled := max(stat.Mean(errors, nil), math.SmallestNonzeroFloat64), make([]float64, len(errors))
	for i, x := range errors {
		scaled[i] = x / mean
	}
	return scaled
}

// accumulate adds one run's errors to the moments of those before.
func accumulate(m *messages.Spread, sums []float64, counts []uint64) *messages.Spread {
	if m == nil {
		m = &messages.Spread{Sums: make([]float64, len(sums)), Squares: make([]float64, len(sums))}
	}
	for i := range min(len(m.Sums), len(sums), len(counts)) {
		x := sums[i] / float64(max(counts[i], 1))
		m.Sums[i] += x
		m.Squares[i] += float64(x * x)
	}
	return m
}

// deviationAt is as deviation, for one of the errors whose moments were accumulated over some runs.
func deviationAt(m *messages.Spread, i, runs int) float64 {
	if i >= min(len(m.GetSums()), len(m.GetSquares())) {
		return math.NaN()
	}
	n := float64(runs)
	if m.Sums[i] == 0 {
		return 0
	}
	return math.Sqrt(max(m.Squares[i]/m.Sums[i]/m.Sums[i]*n-1, 0) * n / (n - 1))
}
