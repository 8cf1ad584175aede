package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/dustin/go-humanize"

	"actc/internal/text"
)

const (
	endValues    = 5 // kept at each end of a column
	maxSentinels = 2 // looked for at each end
	// A value is far from the rest if the gap is over farRanges times their range.
	farRanges = 5
)

// An Extreme is one of a column's lowest or highest values.
type Extreme struct {
	Value float64 `json:"value"`
	Count int     `json:"count"`
}

// extremes are in ascending order. Those of several tables merge into exactly those of all their rows.
type extremes []Extreme

func (e extremes) add(x Extreme) extremes {
	if len(e) == 2*endValues && e[endValues-1].Value < x.Value && x.Value < e[endValues].Value {
		return e
	}
	at, found := slices.BinarySearchFunc(e, x.Value, func(x Extreme, value float64) int { return cmp.Compare(x.Value, value) })
	if found {
		e[at].Count += x.Count
		return e
	}
	if e = slices.Insert(e, at, x); len(e) > 2*endValues {
		e = slices.Delete(e, endValues, endValues+1)
	}
	return e
}

// sentinels returns the values that seem to stand for a missing one.
func (e extremes) sentinels() []Extreme {
	descending := slices.Clone(e)
	slices.Reverse(descending)
	return slices.Concat(sentinelsAtStart(e), sentinelsAtStart(descending))
}

func sentinelsAtStart(e []Extreme) (found []Extreme) {
	// Among few values, such as each site's altitude, one that is far off and repeats is no surprise.
	varied, last := len(e) == 2*endValues, len(e)-1
	if varied {
		last -= maxSentinels // the other end may have its own
	}
	far := false // which holds for all values further out, too
	for i := min(maxSentinels, last) - 1; i >= 0; i-- {
		x, next := e[i], e[i+1].Value
		gap := math.Abs(x.Value - next)
		far = far || gap > farRanges*math.Abs(next-e[last].Value)
		customary, repeated := isCustomaryMark(x.Value), x.Count > 1
		if varied && far && (repeated || customary) || customary && repeated && gap > math.Abs(x.Value)/2 {
			found = append(found, x)
		}
	}
	return found
}

// isCustomaryMark knows rows of nines, the ends of integer types, and the error codes of common sensors.
func isCustomaryMark(value float64) bool {
	switch value {
	case -99, -99.9, -99.99, -127, -200, -6999, -7999, -8888, -32767, -32768, 32767, 65535, math.MinInt32, math.MaxInt32, math.MaxUint32:
		return true
	}
	switch math.Abs(value) {
	case 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 9999999:
		return true
	}
	return false
}

// warnOfSentinels words one warning for each value, since one logger puts it in many columns.
func (l *Layout) warnOfSentinels(p pool) {
	var values []float64
	places := map[float64][]string{}
	for _, input := range slices.Concat(l.Inputs, []Input{{Name: l.Target}}) {
		if len(input.Levels) > 0 {
			continue
		}
		column, _ := p.merge(input.Name)
		for _, x := range extremes(column.Extremes).sentinels() {
			if places[x.Value] == nil {
				values = append(values, x.Value)
			}
			times := humanize.Comma(int64(x.Count)) + " times"
			if x.Count == 1 {
				times = "once"
			}
			places[x.Value] = append(places[x.Value], fmt.Sprintf("%s in column %q", times, text.Clip(input.Name)))
		}
	}
	for _, value := range values {
		notation := byte('f')
		if math.Abs(value) >= 1e15 {
			notation = 'g'
		}
		l.Warnings = append(l.Warnings, fmt.Sprintf("%s occurs %s, far from the other values; if it marks a missing value, drop those rows with --missing %[1]s",
			strconv.FormatFloat(value, notation, -1, 64), text.List(places[value], 5)))
	}
}
