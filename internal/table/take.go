package table

import (
	"slices"

	"actc/internal/table/cell"
	"actc/internal/table/format"
)

// Peek returns the buffered rows, and leaves them for Take. With none, the
// table has no columns, and the error is that of Ended. It waits for the rows that
// a file held when it was opened, so that they do not depend on the reader's speed.
func (s *Stream) Peek() (*Table, error) {
	<-s.caughtUp
	s.mu.Lock()
	records, err := slices.Clone(s.buffer), s.err
	s.mu.Unlock()
	if len(records) == 0 && err != nil {
		return nil, err
	}
	t := newTable(s.name, s.options)
	t.live = true
	for _, r := range records {
		if err := t.add(r); err != nil {
			return nil, err
		}
	}
	return t.finish(), nil
}

// Take reads the next row into x, which has len(l.Features), and tallies it. Of one that is
// dropped it tells only the site, if it can. It never waits: ok is false if there is none yet.
func (s *Stream) Take(l *Layout, x []float64) (y float64, site string, dropped, ok bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.buffer) == 0 {
		return 0, "", false, false
	}
	r := s.pop()
	y, site, f := s.sample(r, l, x)
	s.tally.count(f, s.name, r.End.Line)
	s.room.Signal()
	return y, site, f.reason != "", true
}

// NextEntry takes the next row to be answered under l, whether or not it can be, and tallies it
// as dropped if not. There must be one: see Buffered. It fails for
// a table whose header lacks one of l's inputs.
func (s *Stream) NextEntry(l *Layout) (e Entry, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	r := s.pop()
	s.room.Signal()
	s.bind(r.Header, l)
	f := fault{reason: r.Flaw}
	switch lacking := s.bound.lacking; {
	case l.needs(lacking) && r.Header.Aside == nil && s.tally.Read == 0:
		return e, r.Header.Lacks(s.name, lacking)
	case f.reason != "":
	case l.needs(lacking):
		f = fault{reasonAbsent, lacking}
	default:
		e, f = s.bound.entry(s.row(r), make([]float64, len(l.Features)))
	}
	e.Names, e.Cells = r.Header.Names, make([]string, len(r.Header.Names))
	copy(e.Cells, r.Cells)
	s.tally.count(f, s.name, r.End.Line)
	return e, nil
}

func (s *Stream) pop() format.Record {
	r := s.buffer[0]
	s.buffer[0] = format.Record{}
	s.buffer, s.bytes, s.offset = s.buffer[1:], s.bytes-r.Size(), r.End
	if r.Header.Aside == nil {
		s.columns = r.Header.Names
	}
	return r
}

func (s *Stream) sample(r format.Record, l *Layout, x []float64) (float64, string, fault) {
	switch s.bind(r.Header, l); {
	case r.Flaw != "":
		return 0, "", fault{reason: r.Flaw}
	case s.bound.lacking != "":
		return 0, "", fault{reasonAbsent, s.bound.lacking}
	}
	return s.bound.sample(s.row(r), x)
}

// A boundHeader is a layout matched to the header of a stream's latest row.
type boundHeader struct {
	*binding
	header  *format.Header
	lacking string
	// The layout's marks for missing values, and the columns that have their own.
	classifier  cell.Classifier
	classifiers map[int]cell.Classifier
}

func (s *Stream) bind(h *format.Header, l *Layout) {
	b := &s.bound
	if b.binding == nil || b.layout != l {
		*b = boundHeader{binding: newBinding(l), classifier: marks(l.Missing).everywhere()}
	}
	if b.header != h {
		b.header, b.lacking, b.classifiers = h, b.bind(h.Directory), marks(l.Missing).in(h.Directory)
	}
}

// row reads the cells of r, whose header has been bound.
func (s *Stream) row(r format.Record) row {
	return func(place int, unit string) cell.Cell {
		classifier, own := s.bound.classifiers[place]
		if !own {
			classifier = s.bound.classifier
		}
		c := classifier.Classify(r.Cell(place))
		if c.Kind == cell.Word && unit != "" {
			if value, carried := classifier.Measure(c.Text); carried == unit {
				c = value
			}
		}
		if c.Unsure == 0 {
			return c.AsBoolean()
		}
		return cell.Settle(c, cell.DecimalMark(c.Unsure, s.columnMarks[r.Header.Names[place]], s.fileMarks, r.Header.Separator))
	}
}

// Mark is just after the last row that Take has passed.
func (s *Stream) Mark() Mark {
	s.mu.Lock()
	defer s.mu.Unlock()
	return Mark{s.offset, s.tally.clone(), s.columns}
}
