package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"actc/internal/text"
)

// fold is equal for values that differ in letter case, Unicode spelling or a final period.
func fold(s string) string { return strings.TrimRight(strings.ToLower(norm.NFKC.String(s)), ".") }

// nameKey is equal for column names that fold alike but for how words are joined.
func nameKey(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '_' || r == '-' || r == '#' || unicode.IsSpace(r) {
			return -1
		}
		return r
	}, fold(name))
}

// A directory finds columns by name.
type directory struct {
	names []string
	exact map[string]int
	keyed map[string]int
}

func newDirectory(names []string) *directory {
	d := &directory{names: names, exact: map[string]int{}, keyed: map[string]int{}}
	for i, name := range slices.Backward(names) {
		d.exact[name], d.keyed[nameKey(name)] = i, i
	}
	return d
}

// find prefers the exact spelling, so that t and T can be two columns.
func (d *directory) find(name string) (int, bool) {
	if i, ok := d.exact[name]; ok {
		return i, true
	}
	i, ok := d.keyed[nameKey(name)]
	return i, ok
}

// lacks words the error for a column that file does not have.
func (d *directory) lacks(file, name string) error {
	return fmt.Errorf("%s has no column %q; the nearest is %q (its columns are %s)",
		file, name, text.Nearest(name, d.names), text.List(d.names, 20))
}

// placeName is the name of a column that has none.
func placeName(index int) string { return fmt.Sprintf("column%d", index+1) }

// Distinct returns names with _2, _3 and so on after those that repeat.
func Distinct(names []string) []string {
	taken := map[string]bool{}
	for _, name := range names {
		taken[name] = true
	}
	distinct := make([]string, len(names))
	uses := map[string]int{}
	for i, name := range names {
		uses[name]++
		distinct[i] = name
		for uses[name] > 1 {
			if distinct[i] = fmt.Sprintf("%s_%d", name, uses[name]); !taken[distinct[i]] {
				break
			}
			uses[name]++
		}
		taken[distinct[i]] = true
	}
	return distinct
}

// A vocabulary numbers values in order of appearance, under their first spelling.
type vocabulary struct {
	words []string
	ids   map[string]int32 // by every spelling seen, and by its fold
}

func newVocabulary(words []string) *vocabulary {
	v := &vocabulary{ids: map[string]int32{}}
	for _, word := range words {
		v.add(word)
	}
	return v
}

func (v *vocabulary) find(word string) (int32, bool) {
	if id, ok := v.ids[word]; ok {
		return id, true
	}
	id, ok := v.ids[fold(word)]
	return id, ok
}

func (v *vocabulary) add(word string) int32 {
	if id, ok := v.ids[word]; ok {
		return id
	}
	word = strings.Clone(word) // or it would keep its whole line alive
	folded := fold(word)
	id, ok := v.ids[folded]
	if !ok {
		id = int32(len(v.words))
		v.words = append(v.words, norm.NFC.String(word))
	}
	v.ids[word], v.ids[folded] = id, id
	return id
}

// clip keeps a value short enough for a message.
func clip(value string) string {
	if runes := []rune(value); len(runes) > 60 {
		return string(runes[:60]) + "…"
	}
	return strings.Clone(value)
}
