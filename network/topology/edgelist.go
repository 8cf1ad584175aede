package topology

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
)

var (
	sourceHeadings = []string{"source", "from", "src", "sender"}
	targetHeadings = []string{"target", "to", "dst", "dest", "destination", "receiver"}
)

// readEdgeList reads one link a row. A title, a header and a line of counts may come first.
func readEdgeList(rows []row, directed bool) (*draft, error) {
	rows, source, target := cutEdgeHeading(rows)
	if len(rows) == 1 && rows[0].column(sourceHeadings...) >= 0 && rows[0].column(targetHeadings...) >= 0 {
		return nil, errNoAgents
	}
	if looksLikeMatrix(rows) || looksLikeMatrix(rows[1:]) { // the second may have a row of names
		return nil, errors.New("it looks like a matrix; list one link a line, or give the combination matrix as graph.weights")
	}
	// Whether the first row holds counts shows only once the others are read.
	var counts []int
	first := rows[0]
	if len(rows) > 1 && source == 0 && target == 1 {
		counts = countsIn(first)
	}
	if len(counts) == 1 || len(counts) == 2 && counts[1] == len(rows)-1 {
		rest, err := readLinks(rows[1:], source, target, directed)
		if err != nil {
			return nil, err
		}
		_, firstIsAgent := rest.index[first.field(0)]
		_, secondIsAgent := rest.index[first.field(1)]
		switch fits := counts[0] == len(rest.names); {
		case len(counts) == 1 && !fits && counts[0] != len(rows)-1:
			return nil, first.errorf("the count is %d, but %d agents and %d links follow; "+
				"check that the file is whole and every agent has a link, or remove the count",
				counts[0], len(rest.names), len(rows)-1)
		case len(counts) == 1:
			return rest, nil
		case fits && firstIsAgent && secondIsAgent:
			return nil, first.errorf("\"%d %d\" could be a link, or the counts of agents and links; "+
				"move it down if it is a link, and remove it if not", counts[0], counts[1])
		case fits:
			rest.notes = append(rest.notes, fmt.Sprintf("took line %d of the graph file as the counts of agents and links", first.line))
			return rest, nil
		}
	}
	return readLinks(rows, source, target, directed)
}

func readLinks(rows []row, source, target int, directed bool) (*draft, error) {
	d := &draft{}
	for _, r := range rows {
		from, to, oneWay := r.field(source), r.field(target), directed
		switch to {
		case "->":
			to, oneWay = r.field(target+1), true
		case "--", "-", "<->":
			to, oneWay = r.field(target+1), false
		}
		if from == "" || to == "" {
			return nil, r.errorf("a link needs two names, and this has %s; write one link a line, with the same separator throughout",
				quoteNames(r.fields))
		}
		d.link(d.agent(from), d.agent(to), oneWay)
		if err := d.checkGrowth(); err != nil {
			return nil, err
		}
	}
	return d, nil
}

// cutEdgeHeading drops a header and all above it, and returns the columns of the links' ends.
// A row is never dropped if it opens with two numbers, or if a later row names one of its agents.
func cutEdgeHeading(rows []row) (body []row, source, target int) {
	body, source, target = rows, 0, 1
	for i := range min(len(rows)-1, maxHeadingRows) {
		r, next := rows[i], rows[i+1]
		from := r.column(sourceHeadings...)
		to := r.column(targetHeadings...)
		named := from >= 0 && to >= 0
		if !named {
			from, to = 0, 1
		}
		mentions := func(later row) bool {
			ends := []string{later.field(from), later.field(to)}
			return slices.Contains(ends, r.field(from)) || r.field(to) != "" && slices.Contains(ends, r.field(to))
		}
		if isNumber(r.field(0)) && isNumber(r.field(1)) || slices.ContainsFunc(rows[i+1:], mentions) {
			break
		}
		if named || looksLikeHeading(r, next) {
			body, source, target = rows[i+1:], from, to
		}
	}
	return body, source, target
}

// looksLikeHeading reports whether r is a lone title, has words where the next row has numbers,
// or calls its columns as headers do.
func looksLikeHeading(r, next row) bool {
	if isNumber(r.fields[0]) {
		return false
	}
	for i := range 3 {
		if r.field(i) != "" && !isNumber(r.field(i)) && isNumber(next.field(i)) {
			return true
		}
	}
	// "node1 node2" is a header above "paris rome", but a link above "node3 node4".
	generic := func(r row) bool {
		return r.column("node", "agent", "site", "station", "sensor", "vertex", "id", "name", "u") == 0
	}
	return len(r.fields) == 1 || generic(r) && !generic(next)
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

// looksLikeMatrix reports whether the rows are a square of numbers from 0 to 1, perhaps after a column of names.
func looksLikeMatrix(rows []row) bool {
	return len(rows) > 2 && !slices.ContainsFunc(rows, func(r row) bool {
		names := len(r.fields) - len(rows)
		return names < 0 || names > 1 || slices.ContainsFunc(r.fields[names:], func(field string) bool {
			value, ok := number(field)
			return !ok || value < 0 || value > 1
		})
	})
}
