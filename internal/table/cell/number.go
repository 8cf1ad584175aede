package cell

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Marks is a set of decimal marks.
type Marks uint8

// The decimal marks.
const (
	Point Marks = 1 << iota
	Comma
)

// A Numeral is a cell read as far as it can be without its neighbours.
type Numeral struct {
	Value float64 // with an unsure mark taken as decimal
	Sure  Marks   // the decimal mark that the cell proves
	// Unsure is the mark of 1,234 or 1.234, which may also part thousands.
	Unsure Marks
}

// ParseNumber reads decimal notation with either mark, grouped thousands,
// typographic and accountants' minus signs, and a currency or percent sign.
// A value too large for a float64 is infinite.
func ParseNumber(s string) (Numeral, bool) {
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
			return Numeral{}, false
		default:
			plain, digits = false, digits || c > unicode.MaxASCII
		}
	}
	switch {
	case !digits:
		return Numeral{}, false
	case !plain:
		return parseDressed(s)
	}
	return parsePlain(s, mark, Point)
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// parsePlain reads s in Go's notation. Its point, at index at or nowhere if
// that is negative, was written as mark.
func parsePlain(s string, at int, mark Marks) (Numeral, bool) {
	value, err := strconv.ParseFloat(s, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return Numeral{}, false
	}
	if at < 0 {
		return Numeral{Value: value}, true
	}
	if len(s) == at+4 && isGrouped(strings.TrimLeft(s, "+-"), '.') {
		return Numeral{Value: value, Unsure: mark}, true
	}
	return Numeral{Value: value, Sure: mark}, true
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

func parseDressed(s string) (Numeral, bool) {
	if strings.ContainsFunc(s, func(r rune) bool { return r > unicode.MaxASCII }) {
		if strings.ContainsFunc(s, func(r rune) bool { return unicode.Is(unicode.No, r) }) {
			return Numeral{}, false // 10² must not become 102
		}
		s = typography.Replace(norm.NFKC.String(s))
	}
	sign, s := undress(s)
	exponent := ""
	if at := strings.IndexAny(s, "eE"); at >= 0 {
		s, exponent = s[:at], s[at:]
	}
	if s == "" || s[0] == '-' || s[0] == '+' || strings.Trim(s+exponent, "0123456789.,' eE+-") != "" {
		return Numeral{}, false
	}
	whole, fraction, mark := s, "", Marks(0)
	if at := strings.LastIndexAny(s, ".,"); at >= 0 && strings.IndexByte(s, s[at]) == at {
		whole, fraction, mark = s[:at], "."+s[at+1:], Point
		if s[at] == ',' {
			mark = Comma
		}
	}
	at := strings.IndexAny(whole, ".,' ")
	if at < 0 {
		if mark == 0 {
			return parsePlain(sign+whole+exponent, -1, 0)
		}
		if fraction == "." {
			return Numeral{}, false
		}
		return parsePlain(sign+whole+fraction+exponent, len(sign+whole), mark)
	}
	separator := whole[at]
	if !isGrouped(whole, separator) {
		return Numeral{}, false
	}
	n, ok := parsePlain(sign+strings.ReplaceAll(whole, string(separator), "")+fraction+exponent, -1, 0)
	switch n.Sure = mark; separator {
	case ',':
		n.Sure = Point
	case '.':
		n.Sure = Comma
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

// Typed is the separator of cells that a program has written as numbers, whose point is always decimal.
const Typed = '\x1f'

// DecimalMark settles what an unsure mark means: by the column's other cells,
// else by the file's, else by custom. It returns 0 if nothing settles it.
func DecimalMark(unsure, column, file Marks, separator byte) Marks {
	switch {
	case unsure == Point && separator == Typed:
		return Point
	case column == Point || column == Comma:
		return column
	case column == 0 && (file == Point || file == Comma):
		return file
	case unsure == Point || column == 0 && separator == ',':
		return Point
	case column == 0 && separator == ';':
		return Comma
	}
	return 0
}

// Settle returns c with its unsure mark resolved, given the decimal mark.
func Settle(c Cell, decimal Marks) Cell {
	switch {
	case decimal == 0:
		c.Kind = Ambiguous
	case decimal != c.Unsure:
		c.Value = math.Round(c.Value * 1000)
	}
	c.Unsure = 0
	return c
}
