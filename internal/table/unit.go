package table

import (
	"strings"

	"actc/internal/table/cell"
)

// measures is what a column has seen of words that are numbers with a unit.
type measures struct {
	unit   string
	mixed  bool // the units differ, so they are only words
	sure   cell.Marks
	others strays // the words that have no unit
}

// see returns a word as a cell of the kind Measure if it has the unit that all have had so far.
func (m *measures) see(word cell.Cell, c cell.Classifier, line int) cell.Cell {
	if m.mixed {
		return word
	}
	value, unit := c.Measure(word.Text)
	switch {
	case unit == "":
		m.others.add(word.Text, line)
		return word
	case m.unit == "":
		m.unit = strings.Clone(unit)
	case m.unit != unit:
		m.mixed = true
		return word
	}
	if value.Kind == cell.Missing {
		return value
	}
	m.sure |= value.Sure
	value.Kind, value.Text, value.Sure = cell.Measure, word.Text, 0
	return value
}

// settleUnit makes numbers of the column's measures if they have one unit and are most
// of its cells, and otherwise words: a lone 12x among numbers is a slip.
func (c *column) settleUnit() {
	if c.measures.unit == "" {
		return
	}
	lead := 0
	for _, k := range c.kinds {
		switch k & kindMask {
		case cell.Measure:
			lead++
		case cell.Number, cell.Word, cell.Boolean:
			lead--
		}
	}
	numbers := lead > 0 && !c.measures.mixed
	if numbers {
		c.unit, c.strays, c.sure = c.measures.unit, c.measures.others, c.sure|c.measures.sure
	}
	for row, k := range c.kinds {
		switch {
		case k&kindMask != cell.Measure:
		case numbers:
			c.kinds[row] = k&^kindMask | cell.Number
		default:
			c.kinds[row] = cell.Word
		}
	}
}
