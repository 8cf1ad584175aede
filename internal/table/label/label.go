// Package label matches the names of columns, and the values of text cells, however people spell them.
package label

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Fold is equal for values that differ in letter case, Unicode spelling or a final period.
func Fold(s string) string { return strings.TrimRight(strings.ToLower(norm.NFKC.String(s)), ".") }

// Key is equal for column names that fold alike but for how words are joined.
func Key(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '_' || r == '-' || r == '#' || unicode.IsSpace(r) {
			return -1
		}
		return r
	}, Fold(name))
}

// Unnamed is the name of a column that has none.
func Unnamed(index int) string { return fmt.Sprintf("column%d", index+1) }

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

// A Vocabulary numbers values in order of appearance, under their first spelling.
type Vocabulary struct {
	Words []string
	ids   map[string]int32 // by every spelling seen, and by its fold
}

// NewVocabulary starts with words.
func NewVocabulary(words []string) *Vocabulary {
	v := &Vocabulary{ids: map[string]int32{}}
	for _, word := range words {
		v.Add(word)
	}
	return v
}

// Find returns the number of word, in any spelling.
func (v *Vocabulary) Find(word string) (int32, bool) {
	if id, ok := v.ids[word]; ok {
		return id, true
	}
	id, ok := v.ids[Fold(word)]
	return id, ok
}

// Add returns the number of word, and gives it one if it has none.
func (v *Vocabulary) Add(word string) int32 {
	if id, ok := v.ids[word]; ok {
		return id
	}
	word = strings.Clone(word) // or it would keep its whole line alive
	folded := Fold(word)
	id, ok := v.ids[folded]
	if !ok {
		id = int32(len(v.Words))
		v.Words = append(v.Words, norm.NFC.String(word))
	}
	v.ids[word], v.ids[folded] = id, id
	return id
}
