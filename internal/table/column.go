package table

import "slices"

// fewWords is the most distinct words that can pass for marks of missing numbers.
const fewWords = 5

// A column holds nine bytes a row, and four more if it keeps its text.
type column struct {
	name   string
	kinds  []kind // with a cell's unsure mark in the high bits until finish
	values []float64

	// The site column keeps every cell's text, and a named feature its words.
	site       bool
	vocabulary *vocabulary
	ids        []int32 // into vocabulary, plus one; it ends at the last row with text

	sure     marks
	strays   strays
	doubted  quote // the first number with an unsure comma
	measures measures
	unit     string // that its numbers carry, once settled
}

// strays are the words of a column that may be one of numbers.
type strays struct {
	words []string // the first distinct ones, at most fewWords + 1
	first quote
}

func (s *strays) add(word string, line int) {
	if len(s.words) <= fewWords && !slices.Contains(s.words, word) {
		if s.words = append(s.words, word); len(s.words) == 1 {
			s.first = quote{line, clip(word)}
		}
	}
}

// A quote is a cell kept for a message.
type quote struct {
	line int
	text string
}

const (
	unsureShift = 4
	kindMask    = 1<<unsureShift - 1
)

// add sets the cell of row; rows passed over are missing.
func (c *column) add(row int, classifier classifier, text string, line int) {
	value := classifier.classify(text)
	if value.kind == kindWord {
		if c.strays.add(text, line); !c.site {
			value = c.measures.see(value, classifier, line)
		}
	}
	c.pad(row)
	c.kinds = append(c.kinds, value.kind|kind(value.unsure)<<unsureShift)
	c.values = append(c.values, value.value)
	c.sure |= value.sure
	if value.unsure == comma && c.doubted.line == 0 {
		c.doubted = quote{line, clip(value.text)}
	}
	if c.vocabulary != nil && value.kind != kindMissing && (c.site || value.kind != kindNumber) {
		c.ids = append(c.ids, make([]int32, row-len(c.ids))...)
		c.ids = append(c.ids, c.vocabulary.add(value.text)+1)
	}
}

func (c *column) pad(rows int) {
	for len(c.kinds) < rows {
		c.kinds, c.values = append(c.kinds, kindMissing), append(c.values, 0)
	}
}

// finish settles the unsure marks, now that the whole file has been seen.
func (c *column) finish(rows int, file marks, separator byte) {
	c.pad(rows)
	for row, k := range c.kinds {
		if unsure := marks(k >> unsureShift); unsure != 0 {
			open := cell{kind: kindNumber, number: number{value: c.values[row], unsure: unsure}}
			settled := settle(open, decimalMark(unsure, c.sure, file, separator))
			c.kinds[row], c.values[row] = settled.kind, settled.value
		}
	}
}

func (c *column) cell(row int) cell {
	value := cell{kind: c.kinds[row], number: number{value: c.values[row]}}
	if row < len(c.ids) && c.ids[row] > 0 {
		value.text = c.vocabulary.words[c.ids[row]-1]
	}
	return value
}
