package graphfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"actc/internal/table/label"
	"actc/network/topology/internal/draft"
)

// An edgeList is the rows of a file that has one link a row.
type edgeList struct {
	header         row // with no fields if there is none
	rows           []row
	source, target int // the columns of a link's ends
	notes          []string
	remedy         string
}

// readEdgeList reads one link a row. A title, a header, units and a line of counts may come first.
func readEdgeList(s sheet, directed bool) (*draft.Graph, error) {
	header, rows := s.cutEdgeHeading()
	rows = withoutCopies(header, rows)
	if len(rows) == 0 {
		return nil, errNoAgents
	}
	if source, _ := namedEnds(rows[0]); len(rows) == 1 && source >= 0 {
		return nil, errNoAgents
	}
	if looksLikeMatrix(header, rows) || looksLikeMatrix(rows[0], rows[1:]) {
		return nil, errors.New("it looks like a matrix; list one link a line, or give the combination matrix as graph.weights")
	}
	l := edgeList{header: header, rows: rows}
	if err := l.findEnds(s.separator); err != nil {
		return nil, err
	}
	// Whether the first row holds counts shows only once the others are read.
	if counts := countsIn(rows[0]); len(rows) > 1 && l.source == 0 && (len(counts) == 1 || len(counts) == 2 && counts[1] == len(rows)-1) {
		if d, err := l.readCounted(counts, directed); d != nil || err != nil {
			return d, err
		}
	}
	d, err := l.read(rows, directed)
	if err == nil && d.Remedy == "" && header.fields == nil && !rows[0].isNumeric(0) && !mentioned(rows[0], rows[1:], l.source, l.target) {
		d.Remedy = fmt.Sprintf("remove line %d if it is a title or a header, or add links", rows[0].line)
	}
	return d, err
}

// readCounted reads the rows below the first, or returns nothing if that holds a link and not counts.
func (l edgeList) readCounted(counts []int, directed bool) (*draft.Graph, error) {
	first, rest := l.rows[0], l.rows[1:]
	d, err := l.read(rest, directed)
	if err != nil {
		return nil, err
	}
	switch fits := counts[0] == len(d.Names); {
	case len(counts) == 1 && !fits && counts[0] != len(rest):
		return nil, first.errorf("the count is %d, but %d agents and %d links follow; "+
			"check that the file is whole and every agent has a link, or remove the count", counts[0], len(d.Names), len(rest))
	case len(counts) == 1:
		return d, nil
	case !fits:
		return nil, nil
	case slices.Contains(d.Names, first.field(0)) && slices.Contains(d.Names, first.field(1)):
		return nil, first.errorf("\"%d %d\" could be a link, or the counts of agents and links; "+
			"move it down if it is a link, and remove it if not", counts[0], counts[1])
	}
	d.Notef("took line %d of the graph file as the counts of agents and links", first.line)
	return d, nil
}

// countsIn returns the one or two whole numbers that make up r, or nil.
func countsIn(r row) []int {
	var counts []int
	for _, field := range r.fields {
		count, err := strconv.Atoi(field)
		if err != nil || len(counts) == 2 {
			return nil
		}
		counts = append(counts, count)
	}
	return counts
}

// oneWay holds what may stand between the ends of a link, and whether the link is then one-way.
var oneWay = map[string]bool{"->": true, "-->": true, "→": true, "--": false, "-": false, "–": false, "—": false, "<->": false, "↔": false}

// link returns the ends of r's link, the arrow between them if any, and the fields after them.
func (l edgeList) link(r row) (from, arrow, to string, rest []string) {
	last := l.target
	if _, found := oneWay[r.field(last)]; found {
		arrow, last = r.field(last), last+1
	}
	return r.field(l.source), arrow, r.field(last), r.fields[min(max(l.source, last)+1, len(r.fields)):]
}

func (l edgeList) read(rows []row, directed bool) (*draft.Graph, error) {
	d := &draft.Graph{Notes: slices.Clone(l.notes), Remedy: l.remedy}
	var names spellings
	for _, r := range rows {
		from, arrow, to, _ := l.link(r)
		if from == "" || to == "" {
			return nil, r.errorf("a link needs two names, and this has %s; write one link a line, with the same separator throughout",
				draft.Quote(r.fields))
		}
		if failedFormula.MatchString(from) || failedFormula.MatchString(to) {
			return nil, r.errorf("a formula has failed in %s; put an agent's name there, or remove the line", draft.Quote(r.fields))
		}
		d.Link(d.Agent(names.first(from)), d.Agent(names.first(to)), oneWay[arrow] || arrow == "" && directed)
		if err := d.CheckGrowth(); err != nil {
			return nil, err
		}
	}
	if i := slices.IndexFunc(d.Names, func(name string) bool { return name == "NA" || strings.EqualFold(name, "NaN") }); i >= 0 {
		d.Notef("took %q in the graph file for an agent; remove its lines if it marks a missing name", d.Names[i])
	}
	if len(names.others) > 0 {
		d.Notef("took %s in the graph file for %s", draft.Quote(names.others), draft.Quote(names.originals))
	}
	return d, nil
}

// spellings gives each agent of an edge list the first of the ways in which its name is written.
type spellings struct {
	byName, byKey     map[string]string
	others, originals []string // each later spelling, and the one that it stands for
}

func (s *spellings) first(name string) string {
	if original, seen := s.byName[name]; seen {
		return original
	}
	if s.byName == nil {
		s.byName, s.byKey = map[string]string{}, map[string]string{}
	}
	key := nameKey(name)
	original, seen := s.byKey[key]
	if seen {
		s.others, s.originals = append(s.others, name), append(s.originals, original)
	} else {
		original, s.byKey[key] = name, name
	}
	s.byName[name] = original
	return original
}

// nameKey is equal for names that a table takes for one site. Of numbers, 2.0 is 2, as pandas writes
// a column with a gap; but 1.10 is not 1.1, nor 01 1, since agents may be numbered by level or in binary.
func nameKey(name string) string {
	value, numeric := draft.Number(name)
	switch {
	case !numeric:
		return label.Fold(strings.Join(strings.Fields(name), " "))
	case value == math.Trunc(value) && math.Abs(value) < 1<<53 && strings.Contains(name, "."):
		return strconv.FormatFloat(value, 'f', 0, 64)
	}
	return name
}
