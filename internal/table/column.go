package table

import (
	"fmt"
	"slices"

	"actc/internal/table/cell"
	"actc/internal/table/label"
	"actc/internal/text"
)

// fewWords is the most distinct words that can pass for marks of missing numbers.
const fewWords = 5

// A column holds nine bytes a row, and four more if it keeps its text.
type column struct {
	name       string
	classifier cell.Classifier
	keyed      bool   // its rows named their own cells
	aside      string // what they said it is, if not a reading

	kinds  []cell.Kind // with a cell's unsure mark in the high bits until finish
	values []float64

	// The site column keeps every cell's text, and a named feature its words.
	site       bool
	vocabulary *label.Vocabulary
	ids        []int32 // into vocabulary, plus one; it ends at the last row with text

	sure     cell.Marks
	strays   strays
	word     Quote // the first that is no boolean
	doubted  Quote // the first number with an unsure comma
	measures measures
	unit     string // that its numbers carry, once settled
}

// strays are the words of a column that may be one of numbers.
type strays struct {
	words []string // the first distinct ones, at most fewWords + 1
	first Quote
}

func (s *strays) add(word string, line int) {
	if len(s.words) <= fewWords && !slices.Contains(s.words, word) {
		if s.words = append(s.words, word); len(s.words) == 1 {
			s.first = Quote{Line: line, Text: text.Clip(word)}
		}
	}
}

// A Quote is a cell kept for a message.
type Quote struct {
	Line int    `json:"line"`
	Text string `json:"text"`
	file string // set where tables are merged
}

func (q Quote) String() string { return fmt.Sprintf("%q in %s line %d", q.Text, q.file, q.Line) }

const (
	unsureShift = 4
	kindMask    = 1<<unsureShift - 1
)

// add sets the cell of row; rows passed over are missing.
func (c *column) add(row int, field string, line int) {
	value := c.classifier.Classify(field)
	if value.Kind == cell.Word {
		if c.strays.add(field, line); !c.site {
			value = c.measures.see(value, c.classifier, line)
		}
		if value = value.AsBoolean(); value.Kind != cell.Boolean && c.word.Line == 0 {
			c.word = Quote{Line: line, Text: text.Clip(field)}
		}
	}
	c.pad(row)
	c.kinds = append(c.kinds, value.Kind|cell.Kind(value.Unsure)<<unsureShift)
	c.values = append(c.values, value.Value)
	c.sure |= value.Sure
	if value.Unsure == cell.Comma && c.doubted.Line == 0 {
		c.doubted = Quote{Line: line, Text: text.Clip(value.Text)}
	}
	if c.vocabulary != nil && value.Kind != cell.Missing && (c.site || value.Kind != cell.Number) {
		c.ids = append(c.ids, make([]int32, row-len(c.ids))...)
		c.ids = append(c.ids, c.vocabulary.Add(value.Text)+1)
	}
}

func (c *column) pad(rows int) {
	for len(c.kinds) < rows {
		c.kinds, c.values = append(c.kinds, cell.Missing), append(c.values, 0)
	}
}

// finish settles the unsure marks, now that the whole file has been seen.
func (c *column) finish(rows int, file cell.Marks, separator byte) {
	c.pad(rows)
	for row, k := range c.kinds {
		if unsure := cell.Marks(k >> unsureShift); unsure != 0 {
			open := cell.Cell{Kind: cell.Number, Numeral: cell.Numeral{Value: c.values[row], Unsure: unsure}}
			settled := cell.Settle(open, cell.DecimalMark(unsure, c.sure, file, separator))
			c.kinds[row], c.values[row] = settled.Kind, settled.Value
		}
	}
}

func (c *column) cell(row int) cell.Cell {
	value := cell.Cell{Kind: c.kinds[row], Numeral: cell.Numeral{Value: c.values[row]}}
	if row < len(c.ids) && c.ids[row] > 0 {
		value.Text = c.vocabulary.Words[c.ids[row]-1]
	}
	return value
}
