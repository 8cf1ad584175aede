package table

import (
	"slices"
	"strings"

	"actc/internal/table/format"
	"actc/internal/text"
)

// A Batch is a table that keeps its text, so that it can be written out again
// with a model's answers.
type Batch struct {
	table   *Table
	binding *binding
	texts   []rowText
}

type rowText struct {
	cells  string // joined by text.Gap, which no cell holds
	places []int
}

// An Entry is one row to be answered. Its slices may be reused for the next.
type Entry struct {
	Names, Cells []string  // one cell for each name
	X            []float64 // nil if the row lacks a feature
	Y            float64
	HasTarget    bool
	Site         string // "" if it names none
}

// Options returns those under which a table shows l's columns.
func (l *Layout) Options() Options {
	o := Options{Target: l.Target, Site: l.Site, Missing: l.Missing}
	for _, input := range l.Inputs {
		o.Features = append(o.Features, input.Name)
	}
	return o
}

// needs reports whether a row cannot be answered without the column.
func (l *Layout) needs(column string) bool {
	return slices.ContainsFunc(l.Inputs, func(input Input) bool { return input.Name == column })
}

// ReadBatch reads the file at path under l, whose inputs are all that it needs to have. Of own,
// the sheet counts, and the marks, which hold beside l's.
func ReadBatch(path string, l *Layout, own Options) (*Batch, error) {
	o := l.Options()
	o.Missing, o.Sheet = slices.Concat(o.Missing, own.Missing), own.Sheet
	s := &Batch{binding: newBinding(l)}
	t, err := read(path, o, func(r format.Record, places []int) {
		s.texts = append(s.texts, rowText{strings.Join(r.Cells, text.Gap), places})
	})
	if err != nil {
		return nil, err
	}
	if lacking := s.binding.bind(t.directory); l.needs(lacking) {
		return nil, blame(t.directory.Lacks(t.name, lacking), t.Survey())
	}
	if err := marks(own.Missing).check(t.name, t.directory, t.seenMarks); err != nil {
		return nil, err
	}
	features := *s.binding
	features.target = absent // a word where the target is still unknown is no error
	s.table = t
	return s, t.check(&features)
}

// Names returns the names of the columns.
func (s *Batch) Names() []string { return s.table.directory.Names }

// Warnings are to be shown to the user.
func (s *Batch) Warnings() []string { return s.table.warnings }

// Each shows every row to visit, until that fails. It tallies as dropped those without X.
func (s *Batch) Each(visit func(Entry) error) (Tally, error) {
	t := s.table
	var tally Tally
	x, ordered := make([]float64, len(s.binding.layout.Features)), make([]string, len(t.columns))
	for i, source := range s.texts {
		clear(ordered)
		cells := strings.Split(source.cells, text.Gap)
		for j, place := range source.places[:min(len(cells), len(source.places))] {
			ordered[place] = cells[j]
		}
		entry, f := Entry{}, fault{reason: t.flaws[i]}
		if f.reason == "" {
			entry, f = s.binding.entry(t.row(i), x)
		}
		entry.Names, entry.Cells = s.Names(), ordered
		tally.count(f, t.name, int(t.lines[i]))
		if err := visit(entry); err != nil {
			return tally, err
		}
	}
	return tally, nil
}

// entry reads a row that has the layout's inputs, and what it has of the target and the site.
func (b *binding) entry(r row, x []float64) (e Entry, f fault) {
	if f = b.regressor(r, x); f.reason != "" {
		return e, f
	}
	if e.X = x; b.target != absent {
		y, lack := b.targetOf(r)
		e.Y, e.HasTarget = y, lack.reason == ""
	}
	if b.site != absent {
		e.Site = b.siteOf(r)
	}
	return e, f
}
