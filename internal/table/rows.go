package table

import (
	"errors"
	"fmt"
	"slices"

	"actc/internal/table/cell"
	"actc/internal/table/label"
)

// Rows are the usable rows of a table, which may be none.
type Rows struct {
	X     []float64 // row-major, len(Layout.Features) to a row
	Y     []float64
	File  string
	Lines []int32  // in File, of each row
	Site  []int32  // indices into Sites; nil with no site column
	Sites []string // those that have a usable row, in order of appearance
	Tally Tally
}

// Rows applies l, which must have been chosen under the options that t was read with.
func (t *Table) Rows(l *Layout) (*Rows, error) {
	rows := &Rows{File: t.name}
	if len(t.columns) == 0 {
		return rows, nil // a stream before its header
	}
	b := newBinding(l)
	if lacking := b.bind(t.directory); lacking != "" {
		return nil, t.directory.Lacks(t.name, lacking)
	}
	if err := t.check(b); err != nil {
		return nil, err
	}
	width := len(l.Features)
	if int64(len(t.lines))*int64(width) > maxCells {
		return nil, fmt.Errorf("%s has %d rows of %d features, past the limit of %d million values; name fewer with --features",
			t.name, len(t.lines), width, maxCells/1_000_000)
	}
	rows.X, rows.Y = make([]float64, 0, len(t.lines)*width), make([]float64, 0, len(t.lines))
	sites := label.NewVocabulary(nil)
	for i, line := range t.lines {
		end := len(rows.X) + width
		y, site, f := b.sample(t.row(i), rows.X[len(rows.X):end])
		if flaw := t.flaws[i]; flaw != "" {
			f = fault{reason: flaw}
		}
		if rows.Tally.count(f, t.name, int(line)); f.reason != "" {
			continue
		}
		rows.X, rows.Y, rows.Lines = rows.X[:end], append(rows.Y, y), append(rows.Lines, line)
		if l.Site != "" {
			rows.Site = append(rows.Site, sites.Add(site))
		}
	}
	rows.Sites = sites.Words
	return rows, nil
}

func (t *Table) row(i int) row {
	return func(place int, _ string) cell.Cell { return t.columns[place].cell(i) }
}

// check refuses a file that dropping rows would misrepresent.
func (t *Table) check(b *binding) error {
	if t.live {
		return nil
	}
	if cause := t.shape.misfits.mismatch(t.name, len(t.lines)); cause != "" {
		return errors.New(cause)
	}
	if l := b.layout; b.target != absent {
		if err := t.checkNumbers(t.columns[b.target], Input{Unit: l.TargetUnit, Boolean: l.TargetBoolean}); err != nil {
			return err
		}
	}
	for i, input := range b.layout.Inputs {
		if len(input.Levels) == 0 {
			if err := t.checkNumbers(t.columns[b.inputs[i]], input); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *Table) checkNumbers(c *column, as Input) error {
	stray := c.strays.first
	if as.Boolean {
		stray = c.word
	}
	switch {
	case stray.Line > 0:
		return fmt.Errorf("%s line %d: %q in column %q is not a number; correct it, or drop such rows with --missing %[3]q",
			t.name, stray.Line, stray.Text, c.name)
	case c.unit != "" && as.Unit != "" && c.unit != as.Unit:
		return fmt.Errorf("%s has column %q in %q, but the model takes it in %q; convert it to that unit", t.name, c.name, c.unit, as.Unit)
	case slices.Contains(c.kinds, cell.Ambiguous):
		return fmt.Errorf("%s line %d: the comma of %q in column %q may mark decimals or thousands; save the file with one decimal mark and no thousands separators",
			t.name, c.doubted.Line, c.doubted.Text, c.name)
	}
	return nil
}
