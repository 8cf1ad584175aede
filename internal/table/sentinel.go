package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"actc/internal/text"
)

const (
	endValues    = 5 // kept at each end of a column
	maxSentinels = 2 // looked for at each end
	// A value is far from the rest if the gap is over farRanges times their range.
	farRanges = 5
	// A mark of this size is no true value of another column, unless that column's range spans it.
	outlandish = 200
)

// An Extreme is one of a column's lowest or highest values.
type Extreme struct {
	Value float64 `json:"value"`
	Count int     `json:"count"`
	Line  int     `json:"line,omitempty"` // where it first occurs
	file  string  // set where tables are merged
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
		gap, spread := math.Abs(x.Value-next), math.Abs(next-e[last].Value)
		far = far || gap > farRanges*spread
		repeated := x.Count > 1
		var marks bool
		switch {
		case varied && far && repeated:
			marks = true
		case isCustomaryMark(x.Value):
			marks = varied && far || repeated && (gap > math.Abs(x.Value)/2 || varied && gap > spread/2)
		case isPlausibleMark(x.Value):
			// The rest are few or sparse out there, while it comes again and again.
			apart := gap > spread/2 && gap > 2*math.Abs(e[min(i+3, last)].Value-next) && x.Count > e[i+1].Count
			marks = repeated && (varied && apart || far && last-i > 2)
		case x.Value == -1 || x.Value == -9:
			// It is the one negative value, below readings that are much finer than the gap.
			marks = varied && x.Count > 2 && next >= 0 && e[endValues-1].Value > 0 && e[endValues-1].Value-next < gap
		}
		if marks {
			found = append(found, x)
		}
	}
	return found
}

// isCustomaryMark knows rows of nines, the ends of integer types, and the error codes of common sensors.
func isCustomaryMark(value float64) bool {
	switch value {
	case -99, -99.9, -99.99, -127, -200, -6999, -7999, -8888, -32767, -32768, 32767, 65535, math.MinInt32, math.MaxInt32, math.MaxUint32,
		6553.5, 655.35, 3276.7, -3276.8, 327.67, -327.68, -273.15:
		return true
	}
	switch math.Abs(value) {
	case 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 9999999:
		return true
	}
	return false
}

// isPlausibleMark knows the codes that are also ordinary values, such as the 85 °C of a DS18B20 that has just been reset.
func isPlausibleMark(value float64) bool {
	return slices.Contains([]float64{9.99, 99, 99.9, 99.99, 85, 185, 127, 255, 888, 8888, 1023, 4095, -9.9, -9.99, -88, -128}, value)
}

// A Sentinel fills so many cells, and has a warning at that index of [Layout.Warnings].
type Sentinel struct{ Cells, Warning int }

// warnOfSentinels words one warning for each value, since one logger puts it in many columns.
func (l *Layout) warnOfSentinels(p pool) {
	l.Sentinels = map[float64]Sentinel{}
	var columns []Column
	var firsts []Extreme
	places, flags := map[float64][]string{}, map[float64][]string{}
	for _, input := range slices.Concat(l.Inputs, []Input{{Name: l.Target}}) {
		if len(input.Levels) > 0 {
			continue
		}
		column, _ := p.merge(input.Name)
		found := extremes(column.Extremes).sentinels()
		for _, x := range found {
			if places[x.Value] == nil {
				l.Sentinels[x.Value] = Sentinel{Warning: len(l.Warnings) + len(firsts)}
				firsts = append(firsts, x)
			}
			sentinel := l.Sentinels[x.Value]
			sentinel.Cells += x.Count
			l.Sentinels[x.Value] = sentinel
			times := humanize.Comma(int64(x.Count)) + " times"
			if x.Count == 1 {
				times = "once"
			}
			places[x.Value] = append(places[x.Value], fmt.Sprintf("%s in column %q", times, text.Clip(input.Name)))
			flags[x.Value] = append(flags[x.Value], MissingFlag(input.Name, x.text()))
		}
		column.Extremes = slices.DeleteFunc(column.Extremes, func(x Extreme) bool { return slices.Contains(found, x) })
		columns = append(columns, column)
	}
	for _, x := range firsts {
		flag := strings.Join(flags[x.Value], " ")
		if math.Abs(x.Value) >= outlandish && !slices.ContainsFunc(columns, func(c Column) bool { return extremes(c.Extremes).spans(x.Value) }) {
			flag = "--missing " + x.text()
		}
		l.Warnings = append(l.Warnings, fmt.Sprintf("%s line %d: %s occurs %s, far from the other values; if it marks a missing value, drop those rows with %s",
			x.file, x.Line, x.text(), text.List(places[x.Value], 5), flag))
	}
}

func (e extremes) spans(value float64) bool {
	return len(e) > 0 && e[0].Value <= value && value <= e[len(e)-1].Value
}

func (x Extreme) text() string {
	if math.Abs(x.Value) >= 1e15 {
		return strconv.FormatFloat(x.Value, 'g', -1, 64)
	}
	return strconv.FormatFloat(x.Value, 'f', -1, 64)
}
