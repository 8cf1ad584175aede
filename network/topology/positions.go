package topology

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// readPositions reads rows of a name, x and y, or of x and y alone. A header may order the columns otherwise.
func readPositions(rows []row) (*draft, error) {
	d := &draft{}
	header, rows := cutPositionHeading(rows)
	x, y := coordinateColumns(header)
	if x < 0 {
		if x, y = 1, 2; len(rows[0].fields) == 2 {
			x, y = 0, 1
		}
		if header.fields != nil {
			d.notes = append(d.notes, fmt.Sprintf("took line %d of the graph file as a header, and columns %d and %d as x and y",
				header.line, x+1, y+1))
		}
	} else if header.column("lat", "latitude") == y {
		d.notes = append(d.notes, "took longitude and latitude as plane coordinates, so the radius is in degrees")
	}
	// Names are in the first other column, unless that is an index with no heading and they follow.
	name := max(0, slices.IndexFunc([]int{0, 1, 2}, func(i int) bool {
		return i != x && i != y && (i >= len(header.fields) || header.fields[i] != "")
	}))
	named := name != x && name != y && rows[0].field(name) != ""

	if err := checkSize(len(rows), 0); err != nil {
		return nil, err
	}
	for k, r := range rows {
		var position [2]float64
		for axis, column := range []int{x, y} {
			var ok bool
			if position[axis], ok = coordinate(r.field(column)); !ok {
				return nil, r.errorf("column %d is %.60q, which is no coordinate; with graph.radius, each line gives a name, x and y",
					column+1, r.field(column))
			}
		}
		label := strconv.Itoa(k + 1)
		if named {
			if label = strings.Clone(r.field(name)); label == "" {
				return nil, r.errorf("column %d is empty; give the agent a name", name+1)
			}
		}
		d.names, d.positions = append(d.names, label), append(d.positions, position)
	}
	return d, nil
}

// cutPositionHeading drops a title, a header or a count, and returns the header if there is one.
func cutPositionHeading(rows []row) (header row, body []row) {
	body = rows
	for i, r := range rows[:min(len(rows)-1, maxHeadingRows)] {
		numbers := 0
		for _, field := range r.fields {
			if isCoordinate(field) {
				numbers++
			}
		}
		switch {
		case numbers >= 2:
			return header, body
		case len(r.fields) == 1:
			body = rows[i+1:]
		case numbers == 0:
			header, body = r, rows[i+1:]
			if x, _ := coordinateColumns(r); x >= 0 {
				return header, body
			}
		}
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
func looksLikePositions(rows []row) bool {
	header, rows := cutPositionHeading(rows)
	if x, _ := coordinateColumns(header); x >= 0 && len(header.fields) > 2 {
		return header.column(sourceHeadings...) < 0
	}
	names := map[string]bool{}
	for _, r := range rows {
		if names[r.fields[0]] || !isCoordinate(r.field(1)) {
			return false
		}
		names[r.fields[0]] = true
	}
	strangers := 0
	for _, r := range rows {
		if value, _ := coordinate(r.field(1)); value != math.Trunc(value) && !names[r.field(1)] {
			strangers++
		}
	}
	return strangers > 1 // one may be the end of a path whose agents have names like 1.2
}

// coordinate reads a number with a decimal point or comma.
func coordinate(field string) (float64, bool) {
	return number(strings.ReplaceAll(strings.ReplaceAll(field, ",", "."), "−", "-"))
}

func isCoordinate(field string) bool {
	_, ok := coordinate(field)
	return ok
}
