package table

import (
	"strings"
	"unicode"
)

const maxUnitBytes = 12

// measure reads a word that is a number and then a unit, such as "21.5 °C" or "3m/s".
// The unit is "" if s is no such word.
func (c classifier) measure(s string) (value cell, unit string) {
	at := unitStart(s)
	digits := strings.TrimRightFunc(s[:at], unicode.IsSpace)
	if digits == "" || !isDigit(digits[len(digits)-1]) || !isUnit(s[at:]) {
		return cell{}, ""
	}
	if value = c.classify(digits); value.kind != kindNumber && value.kind != kindMissing {
		return cell{}, ""
	}
	return value, s[at:]
}

// unitStart finds the first letter or unit sign of s that starts no exponent, or else its end.
func unitStart(s string) int {
	for i, r := range s {
		exponent := r|0x20 == 'e' && i+1 < len(s) && (isDigit(s[i+1]) || s[i+1] == '-' || s[i+1] == '+')
		if !exponent && (unicode.IsLetter(r) || strings.ContainsRune("°℃℉%‰", r)) {
			return i
		}
	}
	return len(s)
}

// isUnit allows the power of m3/h, but not the rest of a date or a code.
func isUnit(s string) bool {
	for i := 1; i < len(s); i++ {
		if isDigit(s[i]) && isDigit(s[i-1]) {
			return false
		}
	}
	return s != "" && len(s) <= maxUnitBytes
}

// measures is what a column has seen of words that are numbers with a unit.
type measures struct {
	unit   string
	mixed  bool // the units differ, so they are only words
	sure   marks
	others strays // the words that have no unit
}

// see returns a word as a cell of kindMeasure if it has the unit that all have had so far.
func (m *measures) see(word cell, c classifier, line int) cell {
	if m.mixed {
		return word
	}
	value, unit := c.measure(word.text)
	switch {
	case unit == "":
		m.others.add(word.text, line)
		return word
	case m.unit == "":
		m.unit = strings.Clone(unit)
	case m.unit != unit:
		m.mixed = true
		return word
	}
	if value.kind == kindMissing {
		return value
	}
	m.sure |= value.sure
	value.kind, value.text, value.sure = kindMeasure, word.text, 0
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
		case kindMeasure:
			lead++
		case kindNumber, kindWord:
			lead--
		}
	}
	numbers := lead > 0 && !c.measures.mixed
	if numbers {
		c.unit, c.strays, c.sure = c.measures.unit, c.measures.others, c.sure|c.measures.sure
	}
	for row, k := range c.kinds {
		switch {
		case k&kindMask != kindMeasure:
		case numbers:
			c.kinds[row] = k&^kindMask | kindNumber
		default:
			c.kinds[row] = kindWord
		}
	}
}
