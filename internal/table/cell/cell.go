// Package cell reads one field of a table: a number in any of its spellings, a mark for
// a missing value, or a word.
package cell

import (
	"math"
	"strconv"
	"strings"
)

// largest bounds values so that sums of their squares stay finite.
const largest = 1e100

// A Kind is what a cell holds.
type Kind uint8

// The kinds of cell.
const (
	Missing     Kind = iota
	Placeholder      // missing among numbers, a value among text: "none", "-"
	Number
	Infinite
	Ambiguous // 1,234 with nothing to tell what the comma means
	Word
	Measure // a number with a unit, until its column has been seen whole
	Boolean // a word for 0 or 1, until the layout says which it is to be
)

// A Cell is one field, classified.
type Cell struct {
	Numeral
	Text string // may be left out of a number
	Kind Kind
}

// Level is the cell as a value of a text column.
func (c Cell) Level() string {
	if c.Text == "" {
		return strconv.FormatFloat(c.Value, 'f', -1, 64)
	}
	return c.Text
}

// A Classifier knows which values stand for a missing one.
type Classifier struct {
	words   map[string]bool
	numbers map[float64]bool
}

// NewClassifier takes the values in missing for missing ones, beside the usual.
func NewClassifier(missing []string) Classifier {
	c := Classifier{words: map[string]bool{}, numbers: map[float64]bool{}}
	for _, marker := range missing {
		marker = strings.TrimSpace(marker)
		c.words[strings.ToLower(marker)] = true
		if n, ok := ParseNumber(marker); ok {
			c.numbers[n.Value] = true
		}
	}
	return c
}

// Classify reads the text of a cell.
func (c Classifier) Classify(s string) Cell {
	if n, ok := ParseNumber(s); ok {
		switch {
		case c.numbers[n.Value]:
			return Cell{}
		case math.Abs(n.Value) > largest:
			return Cell{Kind: Infinite, Text: s}
		}
		return Cell{Kind: Number, Numeral: n, Text: s}
	}
	lower := strings.ToLower(s)
	if c.words[lower] {
		return Cell{}
	}
	switch lower {
	case "", "na", "n/a", "n.a.", "<na>", "nan", "-nan", "null", `\n`, "?",
		"#n/a", "#nv", "#div/0!", "#value!", "#num!", "#ref!", "#name?", "#null!":
		return Cell{}
	case "none", "nil", "-", "--", "---", "–", "—", ".", "..":
		return Cell{Kind: Placeholder, Text: s}
	case "inf", "+inf", "-inf", "infinity", "+infinity", "-infinity", "∞", "-∞":
		return Cell{Kind: Infinite, Text: s}
	}
	return Cell{Kind: Word, Text: s}
}

// AsBoolean turns a word such as True, off or yes into a Boolean, and leaves any other cell as it is.
func (c Cell) AsBoolean() Cell {
	if c.Kind != Word {
		return c
	}
	switch strings.ToLower(c.Text) { // with what Excel writes in other languages
	case "true", "on", "yes", "wahr", "vrai", "verdadero":
		c.Kind, c.Value = Boolean, 1
	case "false", "off", "no", "falsch", "faux", "falso":
		c.Kind, c.Value = Boolean, 0
	}
	return c
}

// Count says how many of cells are numbers and how many words.
func (c Classifier) Count(cells []string) (numbers, words int) {
	for _, s := range cells {
		switch c.Classify(s).Kind {
		case Number:
			numbers++
		case Word:
			words++
		}
	}
	return numbers, words
}
