package graphfile

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"actc/internal/table/cell"
	"actc/network/topology/internal/draft"
)

// readPositions reads rows of a name, x and y, or of x and y alone. A header may order the columns otherwise.
func readPositions(s sheet) (*draft.Graph, error) {
	d := &draft.Graph{}
	header, rows := s.cutPositionHeading()
	if err := draft.CheckSize(len(rows), 0); err != nil {
		return nil, err
	}
	if x, _ := coordinateColumns(rows[0]); len(rows) == 1 && x >= 0 {
		return nil, rows[0].errorf("no row follows the header; give each agent a line with its name, x and y")
	}
	name, x, y, err := positionColumns(d, header, rows)
	if err != nil {
		return nil, err
	}
	if r, found := findSplitPosition(header, rows, max(x, y)); found && s.separator == ' ' && name == 0 {
		return nil, r.errorf("%.80q may hold a name with spaces; quote the names, or put a comma or a tab between the columns",
			strings.Join(r.fields, " "))
	}
	if d.Positions, err = coordinates(rows, [2]int{x, y}, s.separator); err != nil {
		return nil, err
	}
	for k, r := range rows {
		agent := strconv.Itoa(k + 1)
		if name >= 0 {
			if agent = strings.Clone(r.field(name)); agent == "" {
				return nil, r.errorf("column %d is empty; give the agent a name", name+1)
			}
		}
		d.Names = append(d.Names, agent)
	}
	return d, nil
}

// positionColumns returns the columns of the names, or -1, and of the coordinates.
func positionColumns(d *draft.Graph, header row, rows []row) (name, x, y int, err error) {
	first := rows[0]
	if source, _ := namedEnds(header); source >= 0 {
		return 0, 0, 0, header.errorf("the header is that of an edge list, and graph.radius is for positions; remove graph.radius")
	}
	skip := indexColumns(header)
	if header.fields == nil && len(first.fields) > 3 && isCounter(rows, 0) {
		if isCounter(rows, 1) {
			return 0, 0, 0, errors.New("its first two columns both count the rows, so the second may be a name or x; add a header that calls two columns x and y")
		}
		if !isQuantity(first.field(1)) && isQuantity(first.field(2)) {
			skip = 1
			d.Notef(indexNote)
		}
	}
	if x, y = coordinateColumns(header); x < 0 {
		if x, y = skip+1, skip+2; len(first.fields) == skip+2 {
			x, y = skip, skip+1
		}
		if header.fields != nil {
			d.Notef("took line %d of the graph file as a header, and columns %d and %d as x and y", header.line, x+1, y+1)
		} else if len(first.fields) > y+1 {
			d.Notef("took columns %d and %d of the graph file as x and y, and left out the rest", x+1, y+1)
		}
	} else if header.column("lat", "latitude") == y {
		d.Notef("took longitude and latitude as plane coordinates, so the radius is in degrees")
	}
	// Names are in the first other column, or else they are the index.
	for _, name := range []int{skip, skip + 1, skip + 2, 0} {
		isHeight := header.column("z", "alt", "altitude", "elevation", "height") == name
		if name != x && name != y && !isHeight && first.field(name) != "" {
			return name, x, y, nil
		}
	}
	return -1, x, y, nil
}

// findSplitPosition returns a row such as "Node 1 0 0", whose number past the last coordinate is no height:
// the header or another row has no such column, or the word before the numbers repeats.
func findSplitPosition(header row, rows []row, last int) (telling row, found bool) {
	columns := len(header.fields)
	if columns == 0 {
		columns = len(slices.MinFunc(rows, func(a, b row) int { return len(a.fields) - len(b.fields) }).fields)
	}
	seen := map[string]bool{}
	for _, r := range rows {
		further := len(r.fields) > last+1 && isQuantity(r.fields[len(r.fields)-1])
		if further && !r.isNumeric(0) && (len(r.fields) > columns || header.fields == nil && seen[r.fields[0]]) {
			return r, true
		}
		seen[r.fields[0]] = true
	}
	return row{}, false
}

// coordinates reads two columns of numbers as a table would, with one unit or none.
func coordinates(rows []row, columns [2]int, separator byte) ([][2]float64, error) {
	cells := make([][2]cell.Cell, len(rows))
	var sure [2]cell.Marks
	firstUnit := ""
	for k, r := range rows {
		for axis, column := range columns {
			c, unit := quantity(r.field(column))
			if firstUnit = cmp.Or(firstUnit, unit); c.Kind != cell.Number || unit != "" && unit != firstUnit {
				return nil, r.errorf("column %d is %.60q, which is no coordinate; with graph.radius, each line gives a name, x and y",
					column+1, r.field(column))
			}
			cells[k][axis], sure[axis] = c, sure[axis]|c.Sure
		}
	}
	positions := make([][2]float64, len(rows))
	for k, r := range rows {
		for axis, c := range cells[k] {
			if c.Unsure != 0 {
				c = cell.Settle(c, cell.DecimalMark(c.Unsure, sure[axis], sure[0]|sure[1], separator))
			}
			if c.Kind != cell.Number {
				return nil, r.errorf("the mark in %.60q may be decimal or part thousands; write the coordinates with a decimal point alone",
					r.field(columns[axis]))
			}
			positions[k][axis] = c.Value
		}
	}
	return positions, nil
}

// quantity reads a number in any of a table's spellings, and its unit if it has one.
func quantity(field string) (value cell.Cell, unit string) {
	var c cell.Classifier
	if value = c.Classify(field); value.Kind == cell.Word {
		if measure, unit := c.Measure(field); unit != "" {
			return measure, unit
		}
	}
	return value, ""
}

func isQuantity(field string) bool {
	_, ok := cell.ParseNumber(field)
	return ok
}

// cutPositionHeading drops a title, a header, units or a count, and returns the header if there is one.
func (s sheet) cutPositionHeading() (header row, body []row) {
	body = s.rows
	for i, r := range s.rows[:min(len(s.rows)-1, maxHeadingRows)] {
		numbers := 0
		for _, field := range r.fields {
			if value, _ := quantity(field); value.Kind == cell.Number {
				numbers++
			}
		}
		x, y := coordinateColumns(header)
		isUnit := func(column int) bool { return isBlank(r.field(0)) || kindOf(r.field(column)) == cell.Word }
		isLabels := slices.Equal(r.fields, []string{"", "0", "1"}) // as pandas heads columns that have no names
		if numbers >= 2 && !isLabels || x >= 0 && (!isUnit(x) || !isUnit(y)) {
			break
		}
		if len(r.fields) == 1 || numbers == 0 || isLabels {
			if body = s.rows[i+1:]; x < 0 && len(r.fields) > 1 {
				header = r
			}
		}
	}
	if x, _ := coordinateColumns(s.comment); header.fields == nil && x >= 0 && len(s.comment.fields) == len(body[0].fields) {
		header = s.comment
	}
	if rest := withoutCopies(header, body); len(rest) > 0 {
		body = rest
	}
	// R gives the names of its rows no heading; and where it has read them back, it heads them X.
	switch x, y := coordinateColumns(header); {
	case x == 0 && (row{fields: header.fields[1:]}).column("x") >= 0:
		header.fields = slices.Concat([]string{""}, header.fields[1:])
	case x >= 0 && len(body[0].fields) == len(header.fields)+1 &&
		(!isQuantity(body[0].field(min(x, y))) || isCounter(body, 0) && (min(x, y) == 0 || isCounter(body, 1))):
		header.fields = slices.Concat([]string{""}, header.fields)
	}
	return header, body
}

// coordinateColumns returns the columns that a header calls x and y, or -1 twice.
func coordinateColumns(header row) (x, y int) {
	x = header.column("x", "lon", "long", "lng", "longitude", "easting")
	y = header.column("y", "lat", "latitude", "northing")
	if x < 0 || y < 0 {
		return -1, -1
	}
	return x, y
}

// looksLikePositions reports whether rows that came with no radius cannot be meant as links: the header
// names coordinates, or each row has a new name and then a number, some of them fractions that name no agent.
func looksLikePositions(s sheet) bool {
	header, rows := s.cutPositionHeading()
	if x, _ := coordinateColumns(header); x >= 0 && len(header.fields)-indexColumns(header) > 2 {
		return header.column(sourceHeadings...) < 0
	}
	names := map[string]bool{}
	for _, r := range rows {
		if names[r.fields[0]] || !isQuantity(r.field(1)) {
			return false
		}
		names[r.fields[0]] = true
	}
	strangers := 0
	for _, r := range rows {
		if number, _ := cell.ParseNumber(r.field(1)); number.Value != math.Trunc(number.Value) && !names[r.field(1)] {
			strangers++
		}
	}
	return strangers > 1 // one may be the end of a path whose agents have names like 1.2
}
