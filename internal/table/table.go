// Package table reads tables as people save them, whole or as streams, and
// turns their rows into regressors.
//
// Tables may lie on several hosts and rows never travel, so reading has three
// steps. Each host reads its Table and makes a Survey of it; Choose makes one
// Layout from all surveys; each host then takes its Rows under that layout.
// Survey, Layout and Tally hold no rows, and round-trip through encoding/json.
//
// Below it, follow brings a stream's bytes, workbook turns a sheet into text, format parts
// text into named cells, cell reads one, and label matches names.
package table

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"actc/internal/table/cell"
	"actc/internal/table/format"
	"actc/internal/table/label"
)

// maxCells bounds a table in memory to about 9 GB, or 0.5 GB with 32-bit addresses.
const maxCells = min(1_000_000_000, math.MaxInt/40)

// sparseCells are allowed however few have a value. Ever new keys would otherwise make gigabytes of a small file.
const sparseCells = 10_000_000

// Options are what the user said about the columns.
type Options struct {
	Target   string
	Features []string // none: every numeric column but Target and Site
	Site     string   // optional
	Missing  []string // what stands for a missing value, beside the usual: VALUE or COLUMN=VALUE
	Sheet    string   `json:",omitempty"` // of a workbook; if none, the first with a table
	// BooleansAreText has Choose do as it did before it read True as 1, for a run that began then.
	BooleansAreText bool `json:"-"`
}

// names returns the columns that o names.
func (o Options) names() []string {
	names := slices.Concat([]string{o.Target, o.Site}, o.Features)
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// A Table is a file's rows in memory, by column.
type Table struct {
	name       string
	options    Options
	classifier cell.Classifier // of the columns that have no marks of their own
	warnings   []string
	hash       string
	// live is set for the rows of a stream, which are dropped where a file would be refused.
	live bool

	directory *label.Directory
	columns   []*column
	lines     []int32        // of each row
	flaws     map[int]string // the rows that are no data
	filled    int64          // the cells that the rows had
	shape     shape
	// Of the marks that name no column, those that a cell has held and those that none has.
	seenMarks, unseenMarks marks

	header *format.Header // of the last row added
	places []int          // the column of each of its cells
}

// Read reads the file at path, or standard input if that is "-".
func Read(path string, o Options) (*Table, error) {
	return read(path, o, func(format.Record, []int) {})
}

// read shows each row to added, with the columns that its cells went to.
func read(path string, o Options, added func(r format.Record, places []int)) (*Table, error) {
	d, err := open(path, o)
	if err != nil {
		return nil, err
	}
	defer d.Close()
	hash, t := sha256.New(), newTable(d.name, o)
	d.ReadCloser, t.warnings, t.shape.gap = readCloser{io.TeeReader(d.ReadCloser, hash), d.ReadCloser}, d.warnings, d.gap
	last, err := d.scanner(o).Each(func(r format.Record) error {
		if err := t.add(r); err != nil {
			return err
		}
		added(r, t.places)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(t.lines) == 0 {
		t.setHeader(last)
	}
	t.hash = hex.EncodeToString(hash.Sum(nil))
	return t.finish(), nil
}

func newTable(name string, o Options) *Table {
	return &Table{
		name: name, options: o, classifier: marks(o.Missing).everywhere(),
		directory: label.NewDirectory(nil), flaws: map[int]string{},
		shape: shape{sightings: map[int]int{}, sighted: map[int]string{}},
	}
}

// setHeader matches h's columns to the table's by name, adding those that are new.
func (t *Table) setHeader(h *format.Header) {
	t.header, t.places = h, t.directory.Match(h.Names)
	var added []string
	for i, name := range h.Names {
		if t.places[i] != absent {
			continue
		}
		c := &column{name: name, classifier: t.classifier, keyed: h.Aside != nil}
		if c.keyed {
			c.aside = h.Aside[i]
		}
		t.places[i], t.columns, added = len(t.columns), append(t.columns, c), append(added, name)
	}
	if added != nil {
		t.directory.Add(added)
		t.applyOptions()
	}
}

// applyOptions tells the columns what the user said of them.
func (t *Table) applyOptions() {
	t.shape.absent = nil
	for _, name := range t.options.names() {
		place, ok := t.directory.Find(name)
		if !ok {
			t.shape.absent = append(t.shape.absent, label.Key(name))
		} else if c := t.columns[place]; c.vocabulary == nil && len(c.kinds) == 0 {
			c.vocabulary, c.site = label.NewVocabulary(nil), name == t.options.Site
		}
	}
	given := marks(t.options.Missing)
	for place, classifier := range given.in(t.directory) {
		t.columns[place].classifier = classifier
	}
	t.unseenMarks = given.unplaced(t.directory)
}

func (t *Table) add(r format.Record) error {
	if r.Header != t.header {
		t.setHeader(r.Header)
	}
	row := len(t.lines)
	t.filled += int64(len(r.Cells))
	switch cells := int64(row+1) * int64(len(t.columns)); {
	case r.Header.Aside != nil && cells > sparseCells && cells > 100*(t.filled+int64(row)):
		return fmt.Errorf("%s has %d different keys by line %d, and a line holds under 1%% of them; keep the keys that you need, and put what varies in the values",
			t.name, len(t.columns), r.End.Line)
	case len(t.columns) > format.MaxColumns || cells > maxCells:
		return fmt.Errorf("%s is past the limit of %d columns or %d million cells at line %d; split it, or keep the columns that you need",
			t.name, format.MaxColumns, maxCells/1_000_000, r.End.Line)
	}
	t.lines = append(t.lines, int32(r.End.Line))
	if t.shape.see(r, t.places); r.Flaw != "" {
		t.flaws[row] = r.Flaw
		return nil
	}
	for i, place := range t.places {
		t.columns[place].add(row, r.Cell(i), r.End.Line)
	}
	t.unseenMarks = slices.DeleteFunc(t.unseenMarks, func(mark string) bool {
		seen := slices.ContainsFunc(r.Cells, func(field string) bool { return strings.EqualFold(field, mark) })
		if seen {
			t.seenMarks = append(t.seenMarks, mark)
		}
		return seen
	})
	return nil
}

func (t *Table) finish() *Table {
	var file cell.Marks
	for _, c := range t.columns {
		if c.settleUnit(); len(c.strays.words) <= fewWords {
			file |= c.sure
		}
	}
	for _, c := range t.columns {
		c.finish(len(t.lines), file, t.header.Separator)
	}
	return t
}
