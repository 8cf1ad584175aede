package table

import (
	"math"
	"strconv"
	"strings"
)

// largest bounds values so that sums of their squares stay finite.
const largest = 1e100

type kind uint8

const (
	kindMissing     kind = iota
	kindPlaceholder      // missing among numbers, a value among text: "none", "-"
	kindNumber
	kindInfinite
	kindAmbiguous // 1,234 with nothing to tell what the comma means
	kindWord
	kindMeasure // a number with a unit, until its column has been seen whole
)

// A cell is one field, classified.
type cell struct {
	number
	text string // a Table keeps it only in columns that Options names
	kind kind
}

// level is the cell as a value of a text column.
func (c cell) level() string {
	if c.text == "" {
		return strconv.FormatFloat(c.value, 'f', -1, 64)
	}
	return c.text
}

// A classifier knows which values stand for a missing one.
type classifier struct {
	words   map[string]bool
	numbers map[float64]bool
}

func newClassifier(missing []string) classifier {
	c := classifier{words: map[string]bool{}, numbers: map[float64]bool{}}
	for _, marker := range missing {
		marker = strings.TrimSpace(marker)
		c.words[strings.ToLower(marker)] = true
		if n, ok := parseNumber(marker); ok {
			c.numbers[n.value] = true
		}
	}
	return c
}

func (c classifier) classify(s string) cell {
	if n, ok := parseNumber(s); ok {
		switch {
		case c.numbers[n.value]:
			return cell{}
		case math.Abs(n.value) > largest:
			return cell{kind: kindInfinite, text: s}
		}
		return cell{kind: kindNumber, number: n, text: s}
	}
	lower := strings.ToLower(s)
	if c.words[lower] {
		return cell{}
	}
	switch lower {
	case "", "na", "n/a", "n.a.", "<na>", "nan", "-nan", "null", `\n`, "?",
		"#n/a", "#nv", "#div/0!", "#value!", "#num!", "#ref!", "#name?", "#null!":
		return cell{}
	case "none", "nil", "-", "--", "---", "–", "—", ".", "..":
		return cell{kind: kindPlaceholder, text: s}
	case "inf", "+inf", "-inf", "infinity", "+infinity", "-infinity", "∞", "-∞":
		return cell{kind: kindInfinite, text: s}
	}
	return cell{kind: kindWord, text: s}
}

// count says how many of cells are numbers and how many words.
func (c classifier) count(cells []string) (numbers, words int) {
	for _, s := range cells {
		switch c.classify(s).kind {
		case kindNumber:
			numbers++
		case kindWord:
			words++
		}
	}
	return numbers, words
}
