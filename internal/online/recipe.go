package online

import (
	"math"
	"slices"

	"actc/internal/model"
)

// Gain is the step 2 mu for a network of so many agents. It follows drift at the cost of
// about 2% of the mean square error. In a large network that would let agents stray
// between two messages, so an agent always averages over several rows for each
// coefficient, and over two periods.
func Gain(agents, dimension int) float64 {
	return min(0.04*float64(agents), 0.17, 0.02*float64(dimension)) / float64(dimension)
}

// Period is the rows between two messages: about half of those that an agent averages over.
func Period(dimension int) int { return max(7*dimension/2, 12) }

// DitheredRate is the bits of a message. Beside its header, a coarser one would save little.
func DitheredRate(dimension int) int { return 3*dimension + 16 }

// WarmupRows is how many rows a first scaling should be made from.
func WarmupRows(dimension int) int { return max(100, 4*dimension) }

// A Row is a sample in the user's units.
type Row struct {
	X []float64
	Y float64
}

// Warm sums the rows of a warm-up. There is no model yet to judge a row by, so those with
// a value far outside its column's quartiles are set aside, to be learnt afterwards.
func Warm(rows []Row, features int) (sums *model.Moments, aside []int) {
	const ranges, leastRows = 5, 8
	value := func(r Row, i int) float64 {
		if i == features {
			return r.Y
		}
		return r.X[i]
	}
	odd, column := make([]bool, len(rows)), make([]float64, len(rows))
	for i := 0; i <= features && len(rows) >= leastRows; i++ {
		for n, r := range rows {
			column[n] = value(r, i)
		}
		slices.Sort(column)
		low, high := column[len(rows)/4], column[len(rows)-1-len(rows)/4]
		for n, r := range rows {
			odd[n] = odd[n] || high > low && math.Abs(value(r, i)-(low+high)/2) > ranges*(high-low)
		}
	}
	if 2*count(odd) > len(rows) { // such rows are no exception here
		clear(odd)
	}
	sums = model.NewMoments(features)
	for n, r := range rows {
		if odd[n] || !Usable(r.X, r.Y) {
			aside = append(aside, n)
		} else {
			sums.Add(r.X, r.Y)
		}
	}
	return sums, aside
}

func count(flags []bool) (n int) {
	for _, set := range flags {
		if set {
			n++
		}
	}
	return n
}
