// Package table reads tables as people save them, whole or as streams, and
// turns their rows into regressors.
//
// Tables may lie on several hosts and rows never travel, so reading has three
// steps. Each host reads its Table and makes a Survey of it; Choose makes one
// Layout from all surveys; each host then takes its Rows under that layout.
// Survey, Layout and Tally hold no rows, and round-trip through encoding/json.
package table

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"math"
	"slices"

	"actc/internal/table/cell"
	"actc/internal/table/format"
	"actc/internal/table/label"
	"actc/internal/text"
)

// maxCells bounds a table in memory to about 9 GB, or 0.5 GB with 32-bit addresses.
const maxCells = min(1_000_000_000, math.MaxInt/40)

// Options are what the user said about the columns.
type Options struct {
	Target   string
	Features []string // none: every numeric column but Target and Site
	Site     string   // optional
	Missing  []string // values that stand for a missing one, beside the usual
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
	classifier cell.Classifier
	hash       string
	// live is set for the rows of a stream, which are dropped where a file would be refused.
	live bool

	directory *label.Directory
	columns   []*column
	lines     []int32        // of each row
	flaws     map[int]string // the rows that are no data

	header *format.Header // of the last row added
	places []int          // the column of each of its cells
}

// Read reads the file at path, or standard input if that is "-".
func Read(path string, o Options) (*Table, error) {
	return read(path, o, func(format.Record, []int) {})
}

// read shows each row to added, with the columns that its cells went to.
func read(path string, o Options, added func(r format.Record, places []int)) (*Table, error) {
	file, err := text.Open(path, o.names()...)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	hash := sha256.New()
	t := newTable(text.Name(path), o)
	scanner := format.NewScanner(t.name, io.TeeReader(file, hash), format.Options{Names: o.names(), Classifier: t.classifier})
	last, err := scanner.Each(func(r format.Record) error {
		t.add(r)
		added(r, t.places)
		if len(t.columns) > format.MaxColumns || int64(len(t.lines))*int64(len(t.columns)) > maxCells {
			return fmt.Errorf("%s is past the limit of %d columns or %d million cells; split it, or read it with --follow",
				t.name, format.MaxColumns, maxCells/1_000_000)
		}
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

// Distinct is [label.Distinct].
func Distinct(names []string) []string { return label.Distinct(names) }

func newTable(name string, o Options) *Table {
	return &Table{
		name: name, options: o, classifier: cell.NewClassifier(o.Missing),
		directory: label.NewDirectory(nil), flaws: map[int]string{},
	}
}

// setHeader matches h's columns to the table's by name, adding those that are new.
func (t *Table) setHeader(h *format.Header) {
	t.header, t.places = h, make([]int, len(h.Names))
	names, taken := t.directory.Names, map[int]bool{}
	for i, name := range h.Names {
		place, ok := t.directory.Find(name)
		if !ok || taken[place] {
			place, names = len(names), append(names, name)
			t.columns = append(t.columns, &column{name: name})
		}
		t.places[i], taken[place] = place, true
	}
	if len(names) == len(t.directory.Names) {
		return
	}
	t.directory = label.NewDirectory(names)
	for _, name := range t.options.names() {
		place, ok := t.directory.Find(name)
		if ok && t.columns[place].vocabulary == nil && len(t.columns[place].kinds) == 0 {
			t.columns[place].vocabulary = label.NewVocabulary(nil)
			t.columns[place].site = name == t.options.Site
		}
	}
}

func (t *Table) add(r format.Record) {
	if r.Header != t.header {
		t.setHeader(r.Header)
	}
	row := len(t.lines)
	t.lines = append(t.lines, int32(r.End.Line))
	if r.Flaw != "" {
		t.flaws[row] = r.Flaw
		return
	}
	for i, place := range t.places {
		t.columns[place].add(row, t.classifier, r.Cell(i), r.End.Line)
	}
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
