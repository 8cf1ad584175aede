package table

import (
	"fmt"
	"slices"

	"github.com/dustin/go-humanize"

	"actc/internal/text"
)

// Why rows are dropped. Each reads well after "12 rows with".
const (
	reasonMissing   = "a missing value"
	reasonInfinite  = "an infinite value"
	reasonWord      = "a word for a number"
	reasonAmbiguous = "an ambiguous comma"
	reasonUnseen    = "an unknown value"
	reasonAbsent    = "no column"
)

// A Tally accounts for every row read. A row with several faults counts under its first.
type Tally struct {
	Read    int    `json:"read"`
	Dropped []Drop `json:"dropped,omitempty"`
}

// A Drop counts the rows dropped for one reason.
type Drop struct {
	Reason string `json:"reason"`
	Column string `json:"column,omitempty"`
	Rows   int    `json:"rows"`
	// File and Line locate the first of them.
	File string `json:"file"`
	Line int    `json:"line"`
}

// A fault is why one row is dropped. The zero fault is none.
type fault struct{ reason, column string }

func (t *Tally) count(f fault, file string, line int) {
	t.Read++
	if f.reason != "" {
		t.add(Drop{Reason: f.reason, Column: f.column, Rows: 1, File: file, Line: line})
	}
}

func (t *Tally) add(d Drop) {
	i := slices.IndexFunc(t.Dropped, func(e Drop) bool { return e.Reason == d.Reason && e.Column == d.Column })
	if i < 0 {
		t.Dropped = append(t.Dropped, d)
		return
	}
	t.Dropped[i].Rows += d.Rows
}

func (t Tally) clone() Tally { return Tally{Read: t.Read, Dropped: slices.Clone(t.Dropped)} }

// Merge adds the counts of another file.
func (t *Tally) Merge(other Tally) {
	t.Read += other.Read
	for _, d := range other.Dropped {
		t.add(d)
	}
}

// Used is the number of rows that were not dropped.
func (t Tally) Used() int {
	used := t.Read
	for _, d := range t.Dropped {
		used -= d.Rows
	}
	return used
}

// Why words the drops, largest first: "9 with a missing value in wind and 1 with a word for a number in load (a.csv line 40)".
func (t Tally) Why() string {
	drops := slices.Clone(t.Dropped)
	slices.SortStableFunc(drops, func(a, b Drop) int { return b.Rows - a.Rows })
	phrases := make([]string, len(drops))
	for i, d := range drops {
		phrases[i] = d.String()
	}
	return text.List(phrases, 12)
}

// String words d, with its first line unless the cause is an ordinary gap.
func (d Drop) String() string {
	phrase := humanize.Comma(int64(d.Rows)) + " with " + d.Reason
	switch {
	case d.Reason == reasonAbsent:
		phrase += " " + d.Column
	case d.Column != "":
		phrase += " in " + d.Column
	}
	switch {
	case d.Reason == reasonMissing:
		return phrase
	case d.Rows == 1:
		return fmt.Sprintf("%s (%s line %d)", phrase, d.File, d.Line)
	}
	return fmt.Sprintf("%s (first at %s line %d)", phrase, d.File, d.Line)
}
