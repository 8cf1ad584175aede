package report

import (
	"math"

	"actc/internal/lists"
	"actc/network"
)

// A number that is missing is NaN. It leaves a gap in a figure, and an empty cell in a CSV file.
func orMissing(v *float64) float64 {
	if v == nil {
		return math.NaN()
	}
	return *v
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

func ends(ci *network.Interval) (low, high float64) {
	if ci == nil {
		return math.NaN(), math.NaN()
	}
	return ci[0], ci[1]
}

func decibels(power float64) float64 { return 10 * math.Log10(power) }

func iterations(c *network.Curve) []float64 {
	return lists.Map(c.Iteration, func(n int) float64 { return float64(n) })
}

// at returns values[i], which is missing past the end and where there was no sample.
func at(values []float64, i int) float64 {
	if i >= len(values) || values[i] <= 0 {
		return math.NaN()
	}
	return values[i]
}

// positive leaves out the values that a logarithmic axis has no place for.
func positive(values []float64) []float64 {
	kept := make([]float64, len(values))
	for i := range kept {
		kept[i] = at(values, i)
	}
	return kept
}
