package table

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// marks is a set of decimal marks.
type marks uint8

const (
	point marks = 1 << iota
	comma
)

// A number is a cell read as far as it can be without its neighbours.
type number struct {
	value float64 // with an unsure mark taken as decimal
	sure  marks   // the decimal mark that the cell proves
	// unsure is the mark of 1,234 or 1.234, which may also part thousands.
	unsure marks
}

// parseNumber reads decimal notation with either mark, grouped thousands,
// typographic and accountants' minus signs, and a currency or percent sign.
// A value too large for a float64 is infinite.
func parseNumber(s string) (number, bool) {
	plain, digits, mark := true, false, -1
	for i := range len(s) {
		switch c := s[i]; {
		case isDigit(c):
			digits = true
		case c == '.' && mark < 0:
			mark = i
		case c == '-' || c == '+':
			plain = plain && (i == 0 || s[i-1]|0x20 == 'e')
		case c|0x20 == 'e':
		case c == ':' || c == '/' || 'a' <= c|0x20 && c|0x20 <= 'z':
			return number{}, false
		default:
			plain, digits = false, digits || c > unicode.MaxASCII
		}
	}
	switch {
	case !digits:
		return number{}, false
	case !plain:
		return parseDressed(s)
	}
	return parsePlain(s, mark, point)
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// parsePlain reads s in Go's notation. Its point, at index at or nowhere if
// that is negative, was written as mark.
func parsePlain(s string, at int, mark marks) (number, bool) {
	value, err := strconv.ParseFloat(s, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return number{}, false
	}
	if at < 0 {
		return number{value: value}, true
	}
	if len(s) == at+4 && isGrouped(strings.TrimLeft(s, "+-"), '.') {
		return number{value: value, unsure: mark}, true
	}
	return number{value: value, sure: mark}, true
}

// isGrouped reports whether s is digits with separator between thousands, or
// between pairs above the first thousand as in India.
func isGrouped(s string, separator byte) bool {
	run, groups := 0, 0
	for i := range len(s) {
		switch {
		case isDigit(s[i]):
			run++
		case s[i] != separator || run == 0 || run > 3 || s[0] == '0':
			return false
		case groups > 0 && run != 3 && (run != 2 || separator != ','):
			return false
		default:
			run, groups = 0, groups+1
		}
	}
	return groups > 0 && run == 3
}

var typography = strings.NewReplacer("−", "-", "–", "-", "’", "'")

func parseDressed(s string) (number, bool) {
	if strings.ContainsFunc(s, func(r rune) bool { return r > unicode.MaxASCII }) {
		if strings.ContainsFunc(s, func(r rune) bool { return unicode.Is(unicode.No, r) }) {
			return number{}, false // 10² must not become 102
		}
		s = typography.Replace(norm.NFKC.String(s))
	}
	sign, s := undress(s)
	exponent := ""
	if at := strings.IndexAny(s, "eE"); at >= 0 {
		s, exponent = s[:at], s[at:]
	}
	if s == "" || s[0] == '-' || s[0] == '+' || strings.Trim(s+exponent, "0123456789.,' eE+-") != "" {
		return number{}, false
	}
	whole, fraction, mark := s, "", marks(0)
	if at := strings.LastIndexAny(s, ".,"); at >= 0 && strings.IndexByte(s, s[at]) == at {
		whole, fraction, mark = s[:at], "."+s[at+1:], point
		if s[at] == ',' {
			mark = comma
		}
	}
	at := strings.IndexAny(whole, ".,' ")
	if at < 0 {
		if mark == 0 {
			return parsePlain(sign+whole+exponent, -1, 0)
		}
		if fraction == "." {
			return number{}, false
		}
		return parsePlain(sign+whole+fraction+exponent, len(sign+whole), mark)
	}
	separator := whole[at]
	if !isGrouped(whole, separator) {
		return number{}, false
	}
	n, ok := parsePlain(sign+strings.ReplaceAll(whole, string(separator), "")+fraction+exponent, -1, 0)
	switch n.sure = mark; separator {
	case ',':
		n.sure = point
	case '.':
		n.sure = comma
	}
	return n, ok
}

// undress takes off the sign, in any of its forms, and currency and percent signs.
func undress(s string) (sign, rest string) {
	trim := func(s string) string {
		return strings.TrimFunc(s, func(r rune) bool { return r == ' ' || r == '%' || unicode.Is(unicode.Sc, r) })
	}
	s = trim(s)
	switch last := len(s) - 1; {
	case last < 1:
		return "", s
	case s[0] == '-' || s[0] == '+':
		return s[:1], trim(s[1:])
	case s[0] == '(' && s[last] == ')':
		return "-", trim(s[1:last])
	case s[last] == '-':
		return "-", trim(s[:last])
	}
	return "", s
}

// decimalMark settles what an unsure mark means: by the column's other cells,
// else by the file's, else by custom. It returns 0 if nothing settles it.
func decimalMark(unsure, column, file marks, separator byte) marks {
	switch {
	case column == point || column == comma:
		return column
	case column == 0 && (file == point || file == comma):
		return file
	case unsure == point || column == 0 && separator == ',':
		return point
	case column == 0 && separator == ';':
		return comma
	}
	return 0
}

// settle returns c with its unsure mark resolved, given the decimal mark.
func settle(c cell, decimal marks) cell {
	switch {
	case decimal == 0:
		c.kind = kindAmbiguous
	case decimal != c.unsure:
		c.value = math.Round(c.value * 1000)
	}
	c.unsure = 0
	return c
}
