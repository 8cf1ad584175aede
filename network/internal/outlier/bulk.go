package outlier

import (
	"cmp"
	"math"
	"slices"

	"actc/internal/lists"
	"actc/internal/model"
	"actc/messages"
)

const (
	// bulkRows is about the most rows of one agent that are sorted.
	bulkRows = 2048
	// ownRows are enough for a site to have ranges of its own.
	ownRows = 5
)

// Bulk describes so many rows by medians, which a few bad ones cannot move.
func Bulk(rows model.Rows, count, features int) *messages.Bulk {
	if count < 2 { // the moments say it all
		return nil
	}
	bulk := new(messages.Bulk)
	columns, seen := make([][]float64, features+1), uint64(0)
	for x, y := range rows {
		// Multiples of the golden ratio keep step with no period of the rows.
		if seen++; float64(seen*0x9e3779b97f4a7c15>>11)*0x1p-53*float64(count) < bulkRows {
			for i, value := range x {
				columns[i] = append(columns[i], value)
			}
			columns[features] = append(columns[features], y)
		}
	}
	for _, values := range columns {
		slices.Sort(values)
		median, deviation := values[(len(values)-1)/2], 0.0
		distances := slices.DeleteFunc(lists.Map(values, func(v float64) float64 { return math.Abs(v - median) }), func(d float64) bool { return d == 0 })
		if slices.Sort(distances); len(distances) > 0 {
			deviation = distances[(len(distances)-1)/2]
		}
		bulk.Medians, bulk.Deviations = append(bulk.Medians, median), append(bulk.Deviations, deviation)
		bulk.Tied = 2*len(distances) < len(values) // the target comes last
	}
	return bulk
}

// A weighted value stands for so many rows.
type weighted struct {
	value float64
	rows  int
}

// median is 0 for no values.
func median(values []weighted) float64 {
	slices.SortFunc(values, func(a, b weighted) int { return cmp.Compare(a.value, b.value) })
	rest := 0
	for _, v := range values {
		rest += v.rows
	}
	for _, v := range values {
		if rest -= 2 * v.rows; rest <= 0 {
			return v.value
		}
	}
	return 0
}

// at returns the median and the deviation of a column.
func (a Agent) at(column int) (median, deviation float64) {
	if a.Moments.Rows < 2 {
		return a.Moments.Means[column], 0
	}
	return a.Bulk.Medians[column], a.Bulk.Deviations[column]
}

// pooledBulk stands in for the bulk of all rows, which would take many exchanges to find.
func pooledBulk(agents []Agent, features int) *messages.Bulk {
	agents = slices.DeleteFunc(slices.Clone(agents), func(a Agent) bool { return a.Moments.Rows == 0 })
	pooled := new(messages.Bulk)
	for column := range features + 1 {
		centre := median(lists.Map(agents, func(a Agent) weighted {
			own, _ := a.at(column)
			return weighted{own, a.Moments.Rows}
		}))
		var distances []weighted
		tied := 0 // rows of the agents that are mostly at the centre, less the others
		for _, a := range agents {
			own, deviation := a.at(column)
			if distance := math.Hypot(own-centre, deviation); distance > 0 {
				distances = append(distances, weighted{distance, a.Moments.Rows})
			}
			if own == centre && (deviation == 0 || a.Bulk.Tied) {
				tied += a.Moments.Rows
			} else {
				tied -= a.Moments.Rows
			}
		}
		pooled.Medians, pooled.Deviations, pooled.Tied = append(pooled.Medians, centre), append(pooled.Deviations, median(distances)), tied >= 0
	}
	return pooled
}

// ranges passes the rows that are within so many deviations of the median in every column.
func ranges(bulk *messages.Bulk, fence float64) *messages.Band {
	band := new(messages.Band)
	for i, centre := range bulk.Medians {
		band.Low, band.High = append(band.Low, centre-fence*bulk.Deviations[i]), append(band.High, centre+fence*bulk.Deviations[i])
	}
	return band
}
