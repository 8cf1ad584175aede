package report

import (
	"fmt"
	"slices"
	"strings"
)

// maxRows keeps a table readable and the page small. The CSV and JSON files have no such limit.
const maxRows = 100

type table struct {
	Title, Note string
	Columns     []column
	Rows        [][]string
	// Omitted counts the rows beyond the limit.
	Omitted, limit int
}

// A column's Class, in the style sheet, is "name", "number" or "prose".
type column struct{ Head, Class string }

func names(head string) column   { return column{head, "name"} }
func numbers(head string) column { return column{head, "number"} }
func prose(head string) column   { return column{head, "prose"} }

func newTable(title string, columns ...column) *table {
	return &table{Title: title, Columns: columns, limit: maxRows}
}

func (t *table) add(cells ...string) {
	if len(t.Rows) == t.limit {
		t.Omitted++
		return
	}
	t.Rows = append(t.Rows, cells)
}

// trimmed returns t without the columns that say nothing in any row.
func (t *table) trimmed() *table {
	for i := len(t.Columns) - 1; i > 0; i-- {
		if slices.ContainsFunc(t.Rows, func(row []string) bool { return strings.Trim(row[i], dash) != "" }) {
			continue
		}
		t.Columns = slices.Delete(t.Columns, i, i+1)
		for j, row := range t.Rows {
			t.Rows[j] = slices.Delete(row, i, i+1)
		}
	}
	return t
}

// excerpt notes that only some of the total rows are shown, and where the rest are.
func (t *table) excerpt(total int, which, file string) *table {
	if total > len(t.Rows) {
		t.Note = fmt.Sprintf("The %d %s, of %s. All are in %s.", len(t.Rows), which, whole(total), file)
	}
	return t.trimmed()
}

// greatest returns the n items with the greatest keys, greatest first, in one pass.
func greatest[T any](items []T, n int, key func(*T) float64) []*T {
	var top []*T
	for i := range items {
		item, at := &items[i], len(top)
		for at > 0 && key(top[at-1]) < key(item) {
			at--
		}
		if at < n {
			top = slices.Insert(top[:min(len(top), n-1)], at, item)
		}
	}
	return top
}
