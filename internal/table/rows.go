package table

import (
	"fmt"
	"slices"

	"actc/internal/table/cell"
	"actc/internal/table/format"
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
	b, lacking := bind(l, t.directory)
	if lacking != "" {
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
	if err := t.checkShape(); err != nil {
		return err
	}
	numeric, units := []int{b.target}, []string{b.layout.TargetUnit}
	for i, place := range b.inputs {
		if b.levels[i] == nil {
			numeric, units = append(numeric, place), append(units, b.layout.Inputs[i].Unit)
		}
	}
	for i, place := range numeric {
		if place == absent {
			continue
		}
		switch c := t.columns[place]; {
		case len(c.strays.words) > 0:
			return fmt.Errorf("%s line %d: %q in column %q is not a number; correct it, or drop such rows with --missing %[3]q",
				t.name, c.strays.first.line, c.strays.first.text, c.name)
		case c.unit != "" && units[i] != "" && c.unit != units[i]:
			return fmt.Errorf("%s has column %q in %q, but the model takes it in %q; convert it to that unit", t.name, c.name, c.unit, units[i])
		case slices.Contains(c.kinds, cell.Ambiguous):
			return fmt.Errorf("%s line %d: the comma of %q in column %q may mark decimals or thousands; save the file with one decimal mark and no thousands separators",
				t.name, c.doubted.line, c.doubted.text, c.name)
		}
	}
	return nil
}

// checkShape refuses a file in which most rows do not match the header.
func (t *Table) checkShape() error {
	ragged, first := 0, len(t.lines)
	for i, flaw := range t.flaws {
		if flaw == format.ManyCells || flaw == format.FewCells {
			ragged, first = ragged+1, min(first, i)
		}
	}
	if 2*ragged <= len(t.lines) {
		return nil
	}
	return fmt.Errorf("%s line %d has %s, and %d of its %d rows do not match it; name every column, and quote values that hold the separator",
		t.name, t.lines[first], t.flaws[first], ragged, len(t.lines))
}
