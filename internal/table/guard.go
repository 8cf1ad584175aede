package table

import (
	"math"
	"slices"
)

const (
	// A value is wild if it lies beyond its column's range so far by wildRanges times that range.
	wildRanges = 20
	// guardRows are needed before a range means anything.
	guardRows = 20
	// Each wild value adds 1 to its column's alarm, and each other multiplies it by calming.
	// At persistent they are no glitch, but the column's new level.
	calming, persistent = 0.99, 7
)

// A guard keeps glitches out of a stream, where one would undo all that has been learnt.
// It has an entry for each feature, and then for the target.
type guard struct {
	low, high, alarm []float64
	rows             int
}

// newGuard starts from the columns' ranges without their outermost 2%, which may be glitches themselves.
func newGuard(columns [][]float64) guard {
	n, rows := len(columns), len(columns[0])
	g := guard{low: slices.Repeat([]float64{math.Inf(1)}, n), high: slices.Repeat([]float64{math.Inf(-1)}, n), alarm: make([]float64, n)}
	if rows < guardRows {
		return g
	}
	g.rows = rows
	for i, values := range columns {
		slices.Sort(values)
		trim := max(rows/50, 1)
		g.low[i], g.high[i] = values[trim], values[rows-1-trim]
	}
	return g
}

func (g *guard) primed() bool { return g.alarm != nil }

// check judges a row, and widens the ranges by one that passes.
func (g *guard) check(l *Layout, x []float64, y float64) (f fault) {
	for i, value := range x {
		if g.wild(i, value) && f.reason == "" {
			f = fault{reasonWild, l.Features[i]}
		}
	}
	if g.wild(len(x), y) {
		f = fault{reasonWild, l.Target}
	}
	if f.reason != "" {
		return f
	}
	for i, value := range x {
		g.widen(i, value)
	}
	g.widen(len(x), y)
	g.rows++
	return f
}

func (g *guard) wild(i int, value float64) bool {
	margin := wildRanges * (g.high[i] - g.low[i])
	if g.rows < guardRows || margin == 0 || value >= g.low[i]-margin && value <= g.high[i]+margin {
		g.alarm[i] *= calming
		return false
	}
	g.alarm[i]++
	return g.alarm[i] < persistent
}

func (g *guard) widen(i int, value float64) {
	g.low[i], g.high[i] = min(g.low[i], value), max(g.high[i], value)
}
