package graphfile

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"actc/network/topology/internal/draft"
)

// findEnds settles which columns hold a link's ends, or says what else the rows may be.
func (l *edgeList) findEnds(separator byte) error {
	var certain bool
	l.source, l.target, certain = ends(l.header)
	width := 0
	for _, r := range l.rows {
		width = max(width, len(r.fields))
	}
	if certain && width <= len(l.header.fields) {
		return nil
	}
	shifted := *l
	shifted.source, shifted.target = l.source+1, l.target+1
	// R gives the names of its rows no heading, and nor does pandas when it prints.
	short := l.header.fields != nil && width == len(l.header.fields)+1
	beforeWords := l.source == 0 && !l.rows[0].isNumeric(1)
	if short && l.distinct(0) && shifted.flaws() < l.flaws() || (short || beforeWords) && isCounter(l.rows, 0) && shifted.flaws() == 0 {
		*l = shifted
		l.notes = append(l.notes, indexNote)
		return nil
	}
	if err := l.refuseLookalikes(separator); err != nil || width == 2 {
		return err
	}
	if l.source == 0 && isCounter(l.rows, 0) {
		// Between spaces, a ring with whole weights is far more common than a row index.
		weighted := separator == ' ' && !l.distinct(shifted.target)
		switch plain, indexed := l.flaws(), shifted.flaws(); {
		case indexed == 0 && plain > 0 && len(l.rows) > 3: // fewer may count by chance
			*l = shifted
			l.notes = append(l.notes, indexNote)
		case indexed < plain || indexed == 0 && !weighted && shifted.looksNumbered():
			return errors.New("its first column counts the rows, so it may be a row index, one end of each link, or the nodes of an adjacency list; " +
				"write one link a line, under a header that calls two columns source and target")
		}
	}
	once := l.distinct(l.source)
	mayBeName := func(r row) bool {
		_, _, to, rest := l.link(r)
		return len(rest) > 0 && (once && alike(to, rest[0]) || separator == ' ' && !isNumber(to) && !strings.Contains(rest[0], "."))
	}
	if l.header.fields == nil && slices.ContainsFunc(l.rows, mayBeName) {
		l.notes = append(l.notes, "took the first two names in each line of the graph file as a link, and left out the rest")
		l.remedy = "write one link a line if this is an adjacency list, or add links"
	}
	return nil
}

const indexNote = "took the first column of the graph file as a row index"

// isCounter reports whether a column counts the rows, from 0 or from 1.
func isCounter(rows []row, column int) bool {
	first := slices.Index([]string{"0", "1"}, rows[0].field(column))
	for i, r := range rows {
		if r.field(column) != strconv.Itoa(first+i) {
			return false
		}
	}
	return first >= 0 && len(rows) > 1
}

// distinct reports whether no two rows agree in a column.
func (l edgeList) distinct(column int) bool {
	seen := map[string]bool{}
	for _, r := range l.rows {
		if seen[r.field(column)] {
			return false
		}
		seen[r.field(column)] = true
	}
	return true
}

// constant reports whether all rows agree in a column.
func (l edgeList) constant(column int) bool {
	return !slices.ContainsFunc(l.rows, func(r row) bool { return r.field(column) != l.rows[0].field(column) })
}

// alike reports whether two fields could be names in one graph: both words, or both whole numbers.
func alike(a, b string) bool {
	if !isQuantity(a) && !isQuantity(b) {
		return a != "" && b != ""
	}
	return strings.Trim(a+b, "0123456789") == "" && a != "" && b != ""
}

// flaws counts what speaks against reading the rows so: links from an agent to itself, links between
// unlike names, and parts beyond the first. With an end missing, there is no such reading.
func (l edgeList) flaws() int {
	var d draft.Graph
	var parent []int
	root := func(name string) int {
		k := d.Agent(nameKey(name))
		if k == len(parent) {
			parent = append(parent, k)
		}
		for ; parent[k] != k; k = parent[k] {
			parent[k] = parent[parent[k]]
		}
		return k
	}
	flaws := -1
	for _, r := range l.rows {
		from, _, to, _ := l.link(r)
		if from == "" || to == "" {
			return math.MaxInt
		}
		if from == to || !alike(from, to) {
			flaws++
		}
		if a, b := root(from), root(to); a != b {
			parent[a] = b
			flaws--
		}
	}
	return flaws + len(parent)
}

// looksNumbered reports whether the ends vary, as weights need not, and are numbers with no gap.
func (l edgeList) looksNumbered() bool {
	seen := map[float64]bool{}
	low, high := math.Inf(1), math.Inf(-1)
	for _, r := range l.rows {
		for _, column := range []int{l.source, l.target} {
			value, _ := draft.Number(r.field(column))
			seen[value], low, high = true, min(low, value), max(high, value)
		}
	}
	return !l.constant(l.target) && high-low+1 == float64(len(seen))
}
