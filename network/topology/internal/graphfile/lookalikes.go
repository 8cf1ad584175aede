package graphfile

import (
	"slices"
	"strings"
	"sync"

	"actc/internal/table/cell"
	"actc/network/topology/internal/draft"
)

// orHeader is the remedy for a true edge list that looks like something else.
const orHeader = `if it is an edge list with further columns, head them all, as in "source target weight"`

// refuseLookalikes refuses rows whose further fields seem to name agents, or to be parts of names.
func (l edgeList) refuseLookalikes(separator byte) error {
	if r, found := l.findNeighbours(); found {
		other := ""
		if separator == ' ' && !r.isNumeric(l.source) {
			other = ", or like names with spaces that need quotes"
		}
		return r.errorf("%.80q looks like a node and its neighbours, as in an adjacency list%s; write one link a line or, %s",
			strings.Join(r.fields, string(separator)), other, orHeader)
	}
	if r, found := l.findSplitName(separator); found && separator == ' ' {
		return r.errorf("%.80q may hold names with spaces; quote the names, or put a comma or a tab between them; %s",
			strings.Join(r.fields, " "), orHeader)
	} else if found {
		return r.errorf("%s names agents past the second column; write one link a line, or add a header that calls two columns source and target",
			draft.Quote(r.fields))
	}
	return nil
}

// named returns the keys of all that stands in the columns of the ends.
func (l edgeList) named(columns ...int) map[string]bool {
	names := map[string]bool{}
	for _, r := range l.rows {
		for _, column := range columns {
			names[nameKey(strings.TrimSuffix(r.field(column), ":"))] = true
		}
	}
	return names
}

// findNeighbours returns a telling row if the rows are an adjacency list.
func (l edgeList) findNeighbours() (telling row, found bool) {
	once := l.distinct(l.source) // as each node of an adjacency list is
	if once {
		sources := l.named(l.source)
		for _, r := range l.rows {
			from, _, to, _ := l.link(r)
			parts := strings.FieldsFunc(to, func(c rune) bool { return strings.ContainsRune(" ,;|[]'", c) })
			listed := len(parts) > 1 && !sources[nameKey(to)] && sources[nameKey(parts[0])] && sources[nameKey(parts[1])]
			if listed || strings.HasSuffix(from, ":") && !strings.Contains(to, ":") {
				return r, true
			}
		}
	}
	widths, widest := map[int]bool{}, 0 // of the further fields
	for _, r := range l.rows {
		_, _, to, rest := l.link(r)
		if slices.ContainsFunc(rest, func(field string) bool { return !alike(to, field) }) {
			return row{}, false
		}
		if widths[len(rest)] = true; len(rest) > widest {
			telling, widest = r, len(rest)
		}
	}
	if widest == 0 || !once && len(widths) < 3 {
		return row{}, false
	}
	known, further, repeats := l.countKnown()
	words, ragged := !telling.isNumeric(l.target), len(widths) > 1
	switch {
	case l.header.column("neighbours", "neighbors", "neighbour", "neighbor", "adjacent") > 0 && known == further:
		return telling, true
	case repeats > len(l.rows)/2 || repeats > 0 && !ragged:
		return row{}, false
	case ragged || len(l.rows) == 1:
		return telling, widest > 1 || 2*known >= further || ragged && l.header.fields == nil
	}
	// One further number may well be a weight, unless each link that it would make is listed from its other end too.
	return telling, known == further && (words || widest > 1 || l.isMutual())
}

// countKnown counts the further fields, those of them that name an agent, and the rows that have a field twice.
func (l edgeList) countKnown() (known, further, repeats int) {
	agents := l.named(l.source, l.target)
	for _, r := range l.rows {
		_, _, _, rest := l.link(r)
		for _, field := range rest {
			if further++; agents[nameKey(field)] {
				known++
			}
		}
		if r.hasRepeats() {
			repeats++
		}
	}
	return known, further, repeats
}

// isMutual reports whether each row's last field heads a row that names it back.
func (l edgeList) isMutual() bool {
	lists := map[string][]string{}
	for _, r := range l.rows {
		lists[r.fields[0]] = r.fields[1:]
	}
	return !slices.ContainsFunc(l.rows, func(r row) bool { return !slices.Contains(lists[r.fields[len(r.fields)-1]], r.fields[0]) })
}

// findSplitName returns a row with a further word that also stands among the names. Between
// spaces, so do a late arrow, a first word that all rows share, and a word that only some rows have.
func (l edgeList) findSplitName(separator byte) (telling row, found bool) {
	agents := sync.OnceValue(func() map[string]bool { return l.named(l.source, l.target) })
	prefixed := separator == ' ' && len(l.rows) > 1 && !l.rows[0].isNumeric(l.source) && l.constant(l.source)
	// As in "hub Node 1" and "hub Node 2".
	oneLink := prefixed && l.constant(l.target) && !l.constant(l.target+1)
	headed := len(l.header.fields)
	ragged := separator == ' ' && slices.ContainsFunc(l.rows, func(r row) bool { return len(r.fields) != len(l.rows[0].fields) })
	for _, r := range l.rows {
		_, between, to, rest := l.link(r)
		if len(r.fields) <= headed && separator != ' ' {
			continue
		}
		for i, field := range rest {
			_, arrow := oneWay[field]
			word := kindOf(field) == cell.Word
			late := arrow && i < len(rest)-1 && separator == ' '
			if late || oneLink && between == "" || word && (prefixed || ragged && i == 0 && !isNumber(to) || agents()[nameKey(field)]) {
				return r, true
			}
		}
	}
	return row{}, false
}

// looksLikeMatrix reports whether the rows are a square of numbers, perhaps after a column of names:
// one that the header repeats, or whose diagonal is zero, or whose numbers are all from 0 to 1.
func looksLikeMatrix(header row, rows []row) bool {
	n := len(rows)
	if n < 3 {
		return false
	}
	if names := header.fields[max(len(header.fields)-n, 0):]; len(header.fields) <= n+1 &&
		slices.EqualFunc(names, rows, func(name string, r row) bool { return name == r.fields[0] }) {
		// With a name in the corner, the header may rather list a hub's neighbours.
		corner, first := header.fields[0], rows[0]
		listed := len(first.fields) <= n || first.field(1) == corner && !first.hasRepeats()
		return len(header.fields) == n || corner == "" || !listed
	}
	hollow, fractions := true, true
	for k, r := range rows {
		names := len(r.fields) - n
		if names < 0 || names > 1 {
			return false
		}
		for i, field := range r.fields[names:] {
			number, ok := cell.ParseNumber(field)
			if !ok {
				return false
			}
			hollow, fractions = hollow && (i != k || number.Value == 0), fractions && 0 <= number.Value && number.Value <= 1
		}
	}
	return hollow || fractions
}
