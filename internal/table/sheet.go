package table

import (
	"strings"

	"actc/internal/table/cell"
	"actc/internal/table/format"
	"actc/internal/text"
)

// A Sheet is a table that keeps its text, so that it can be written out again
// with a model's answers.
type Sheet struct {
	table   *Table
	binding *binding
	texts   []sheetText
}

type sheetText struct {
	cells  string // joined by text.Gap, which no cell holds
	places []int
}

// An Entry is one row of a sheet. Its slices are reused for the next.
type Entry struct {
	Cells     []string  // one for each of Names
	X         []float64 // nil if the row lacks a feature
	Y         float64
	HasTarget bool
}

// ReadSheet reads the file at path under l. The file needs only l's inputs.
func ReadSheet(path string, l *Layout) (*Sheet, error) {
	o := Options{Target: l.Target, Missing: l.Missing}
	for _, input := range l.Inputs {
		o.Features = append(o.Features, input.Name)
	}
	s := &Sheet{}
	t, err := read(path, o, func(r format.Record, places []int) {
		s.texts = append(s.texts, sheetText{strings.Join(r.Cells, text.Gap), places})
	})
	if err != nil {
		return nil, err
	}
	b, lacking := bind(&Layout{Target: l.Target, Inputs: l.Inputs, Features: l.Features}, t.directory)
	if lacking != "" && lacking != l.Target {
		return nil, t.directory.Lacks(t.name, lacking)
	}
	features := *b
	features.target = absent // a word where the target is still unknown is no error
	s.table, s.binding = t, b
	return s, t.check(&features)
}

// Names returns the names of the columns.
func (s *Sheet) Names() []string { return s.table.directory.Names }

// Each shows every row to visit, until that fails. It tallies as dropped those without X.
func (s *Sheet) Each(visit func(Entry) error) (Tally, error) {
	t, b := s.table, s.binding
	var tally Tally
	x, ordered := make([]float64, len(b.layout.Features)), make([]string, len(t.columns))
	for i, source := range s.texts {
		clear(ordered)
		cells := strings.Split(source.cells, text.Gap)
		for j, place := range source.places[:min(len(cells), len(source.places))] {
			ordered[place] = cells[j]
		}
		entry, f := Entry{Cells: ordered}, fault{reason: t.flaws[i]}
		if f.reason == "" {
			f = b.regressor(t.row(i), x)
		}
		if tally.count(f, t.name, int(t.lines[i])); f.reason == "" {
			entry.X = x
		}
		if b.target != absent {
			target := t.columns[b.target].cell(i)
			entry.Y, entry.HasTarget = target.Value, target.Kind == cell.Number
		}
		if err := visit(entry); err != nil {
			return tally, err
		}
	}
	return tally, nil
}
