package text

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/dustin/go-humanize"
)

// longestWord bounds the quadratic cost of comparing words, in bytes.
const longestWord = 256

// Nearest returns the known word that takes the fewest edits to reach from
// word, whatever the letter case. It returns "" only if none is known.
func Nearest(word string, known []string) string {
	fold := func(s string) string { return strings.ToLower(s[:min(len(s), longestWord)]) }
	word = fold(word)
	nearest, least := "", 0
	for i, candidate := range known {
		folded := fold(candidate)
		cost := 2 * levenshtein.ComputeDistance(word, folded)
		if len(word) >= 2 && strings.HasPrefix(folded, word) || strings.HasSuffix(folded, "."+word) {
			cost = min(cost, 3) // a shortened name: between one edit and two
		}
		if i == 0 || cost < least {
			nearest, least = candidate, cost
		}
	}
	return nearest
}

// List words at most limit names: "a, b and c", or "a, b and 7 more".
func List(names []string, limit int) string {
	limit = max(limit, 1)
	switch last := len(names) - 1; {
	case last < 1:
		return strings.Join(names, "")
	case last < limit:
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:limit], ", "), len(names)-limit)
}

// Cell puts an apostrophe before text that a spreadsheet would run as a
// formula. Signed numbers stay as they are. Quoting is left to encoding/csv.
func Cell(s string) string {
	rest := strings.TrimLeft(s, " ")
	if rest == "" || !strings.ContainsAny(rest[:1], "=+-@\t\r\n") {
		return s
	}
	if _, err := strconv.ParseFloat(strings.Replace(rest, ",", ".", 1), 64); err == nil {
		return s
	}
	return "'" + s
}

// Counted words n of a thing whose plural takes an s.
func Counted(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return humanize.Comma(int64(n)) + " " + thing + "s"
}

// Clip keeps a value short enough for a message.
func Clip(value string) string {
	if runes := []rune(value); len(runes) > 60 {
		return string(runes[:60]) + "…"
	}
	return strings.Clone(value)
}
