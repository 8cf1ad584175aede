package ledger

import (
	"slices"
	"testing"

	"actc/messages"
)

func TestThinningJoinsPointsAndLosesNothing(t *testing.T) {
	tally := &messages.Tally{CurveSums: []float64{1, 2, 4}, CurveCounts: []uint64{1, 1, 1}}
	for point := range 3 {
		CountUnlinked(tally, messages.Kind_KIND_ORDER, point, &Row{Messages: 1, Control: 8 << point})
	}
	Thin(tally)
	time := Table(tally.Time)
	if !slices.Equal(tally.CurveSums, []float64{3, 4}) || !slices.Equal(tally.CurveCounts, []uint64{2, 1}) ||
		*time.Row(0) != (Row{Messages: 2, Control: 24}) || *time.Sum(0, 2) != *Table(tally.Kinds).Row(int(messages.Kind_KIND_ORDER)) {
		t.Errorf("got %v", tally)
	}
}

func TestWindowsThatShareAPointAddUp(t *testing.T) {
	sum := new(messages.Tally)
	MergeWindow(sum, &messages.Tally{CurveSums: []float64{1, 2}, Incidents: &messages.Incidents{Lost: 1, LongestStale: 5}}, 0)
	MergeWindow(sum, &messages.Tally{CurveSums: []float64{4, 8}, Incidents: &messages.Incidents{Lost: 2, LongestStale: 3}}, 1)
	if !slices.Equal(sum.CurveSums, []float64{1, 6, 8}) || sum.Incidents.Lost != 3 || sum.Incidents.LongestStale != 5 {
		t.Errorf("got %v", sum)
	}
}
