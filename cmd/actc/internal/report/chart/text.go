package chart

import (
	"image/color"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Type sizes, in points.
const (
	labelSize = 8.5
	smallSize = 7.5
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

var smallFace = sync.OnceValue(func() font.Face { return font.DefaultCache.Lookup(sans(smallSize), smallSize) })

func textWidth(s string) vg.Length {
	face := smallFace()
	return face.Width(s)
}

// write sets one line of text, from its left end, with the middle of its capitals at the given height.
func write(c draw.Canvas, s string, colour color.Color, at vg.Point) {
	c.SetColor(colour)
	c.FillString(smallFace(), at.Sub(vg.Point{Y: 0.35 * smallSize}), s)
}

// printable replaces what XML forbids, and what would break a line or turn it round.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r), unicode.Is(unicode.Bidi_Control, r), r == 0xFFFE, r == 0xFFFF:
			return unicode.ReplacementChar
		}
		return r
	}, s)
}

// shortenAll shortens names that must stay apart. If any is too long, it first drops the
// words that all begin or end with, as the names of files from one source do.
func shortenAll(names []string, limit int) []string {
	short := slices.Clone(names)
	if len(names) > 1 && slices.ContainsFunc(names, func(name string) bool { return utf8.RuneCountInString(name) > limit }) {
		const separators = " _-./"
		for {
			head := short[0][:strings.IndexAny(short[0], separators)+1]
			tail := ""
			if at := strings.LastIndexAny(short[0], separators); at >= 0 {
				tail = short[0][at:]
			}
			if !trimAll(short, head, strings.CutPrefix) && !trimAll(short, tail, strings.CutSuffix) {
				break
			}
		}
	}
	for i, name := range short {
		short[i] = shorten(name, limit)
	}
	return short
}

// trimAll cuts word from every name, if all have it and keep something.
func trimAll(names []string, word string, cut func(s, word string) (string, bool)) bool {
	rests := make([]string, len(names))
	for i, name := range names {
		var found bool
		if rests[i], found = cut(name, word); !found || word == "" || rests[i] == "" {
			return false
		}
	}
	copy(names, rests)
	return true
}

// shortenTo shortens s until it fits the room.
func shortenTo(s string, face font.Face, room vg.Length) string {
	short := shorten(s, 80)
	for limit := 79; face.Width(short) > room && limit > 1; limit-- {
		short = shorten(s, limit)
	}
	return short
}

// shorten makes s printable and at most limit letters long. It cuts the middle, since
// names often differ only at one end.
func shorten(s string, limit int) string {
	letters := []rune(printable(s))
	if len(letters) <= limit {
		return string(letters)
	}
	tail := (limit - 1) / 2
	return string(letters[:limit-1-tail]) + "…" + string(letters[len(letters)-tail:])
}
