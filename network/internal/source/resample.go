package source

import (
	"math"
	"slices"

	"actc/internal/model"
	"actc/internal/random"
	"actc/internal/vec"
)

// golden is 2^64 over the golden ratio. Its multiples cover the circle as evenly as any can.
const golden = 0x9e3779b97f4a7c15

// resampled draws an agent's rows in proportion to |u|², each shrunk to the mean power. The
// expected step is that of plain draws, but a rare or wild row comes often and gently, not
// seldom and violently. The draws are evenly spread, not independent, so their noise cancels.
type resampled struct {
	values     []float64 // each row's u and then its d
	cumulative []float64 // the sum of |u|² up to each row
	phase      uint64
}

func newResampled(rows []row, scaling *model.Scaling, key random.Key) *resampled {
	m := scaling.Dimension()
	r := &resampled{values: make([]float64, len(rows)*(m+1)), cumulative: make([]float64, len(rows)), phase: uint64(key)}
	total := 0.0
	for i, each := range rows {
		x, y := each.values()
		scaled := r.values[i*(m+1):][:m+1]
		scaled[m] = scaling.Apply(x, y, scaled[:m])
		total += vec.Dot(scaled[:m], scaled[:m])
		r.cumulative[i] = total
	}
	for scaled := range slices.Chunk(r.values, m+1) {
		vec.Scale(scaled, math.Sqrt(total/float64(len(rows))/vec.Dot(scaled[:m], scaled[:m])), scaled)
	}
	return r
}

func (r *resampled) Sample(iteration int, u []float64) (float64, bool) {
	if len(r.cumulative) == 0 {
		return 0, false
	}
	place := float64((r.phase+uint64(iteration)*golden)>>11) * 0x1p-53
	i, _ := slices.BinarySearch(r.cumulative, place*r.cumulative[len(r.cumulative)-1])
	scaled := r.values[i*(len(u)+1):]
	return scaled[copy(u, scaled)], true
}
