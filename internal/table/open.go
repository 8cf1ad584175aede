package table

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"

	"actc/internal/table/format"
	"actc/internal/table/label"
	"actc/internal/table/workbook"
	"actc/internal/text"
)

// glanceRows of a sheet are enough to tell whether it holds a table.
const glanceRows = 20

// A document is the text of a table.
type document struct {
	io.ReadCloser
	name      string
	separator byte // if it is known
	warnings  []string
	gap       string // why cells that should have values have none
}

// open returns the text at path, or that of a sheet if it is a workbook.
func open(path string, o Options) (document, error) {
	file, err := text.OpenRaw(path)
	if err != nil {
		return document{}, err
	}
	raw := bufio.NewReader(file)
	head, err := raw.Peek(len(workbook.Magic))
	if string(head) != workbook.Magic && (err == nil || errors.Is(err, io.EOF)) {
		return document{ReadCloser: readCloser{text.Named(path, text.Decode(raw, o.names()...)), file}, name: text.Name(path)}, nil
	}
	defer file.Close()
	var book *workbook.Book
	if err == nil {
		book, err = workbook.Read(raw)
	}
	if err != nil {
		return document{}, text.CannotRead(path, err)
	}
	return chooseSheet(book, text.Name(path), o)
}

type readCloser struct {
	io.Reader
	io.Closer
}

func openSheet(book *workbook.Book, file, sheet string) document {
	content, name := book.Text(sheet), fmt.Sprintf("%s (sheet %s)", file, sheet)
	d := document{ReadCloser: readCloser{text.Named(name, content), content}, name: name, separator: workbook.Separator}
	if place := book.Uncalculated(sheet); place != "" {
		d.gap = fmt.Sprintf("%s has formulas whose values were never saved, first in %s, and they read as empty; open it in a spreadsheet program and save it", name, place)
		d.warnings = []string{d.gap}
	}
	return d
}

// chooseSheet opens the sheet that o names, or else the first with a table that has the most of o's columns.
func chooseSheet(book *workbook.Book, file string, o Options) (document, error) {
	sheets := book.Sheets()
	if o.Sheet != "" {
		place, ok := label.NewDirectory(sheets).Find(o.Sheet)
		if !ok {
			return document{}, fmt.Errorf("%s has no sheet %q; name one of %s with --sheet", file, o.Sheet, text.List(sheets, 20))
		}
		return openSheet(book, file, sheets[place]), nil
	}
	var best []string
	most := 0
	for _, sheet := range sheets {
		switch merit := glance(openSheet(book, file, sheet), o); {
		case merit > most:
			best, most = []string{sheet}, merit
		case merit == most && merit > 0:
			best = append(best, sheet)
		}
	}
	if best == nil {
		return document{}, fmt.Errorf("%s has no table in its sheets, %s; a table needs a row of column names and rows below it", file, text.List(sheets, 20))
	}
	d := openSheet(book, file, best[0])
	if len(best) > 1 {
		d.warnings = append(d.warnings, fmt.Sprintf("%s has such a table in the sheets %s, and only the first is read; choose with --sheet", file, text.List(best, 10)))
	}
	return d, nil
}

// glance ranks a sheet by the named columns that it has, and then by whether it has numbers below them. An empty one gets 0.
func glance(d document, o Options) (merit int) {
	defer d.Close()
	classifier := marks(o.Missing).everywhere()
	scanner := d.scanner(o)
	for range glanceRows {
		r, err := scanner.Next()
		if err != nil {
			if !errors.Is(err, io.EOF) && !errors.Is(err, format.ErrEmpty) {
				merit = max(merit, 1) // reading it will say what is wrong
			}
			break
		}
		named := slices.DeleteFunc(o.names(), func(name string) bool { _, ok := r.Header.Find(name); return !ok })
		numbers, _ := classifier.Count(r.Cells)
		merit = max(merit, 1+3*len(named)+min(numbers, 2))
	}
	return merit
}

func (d document) scanner(o Options) *format.Scanner {
	return format.NewScanner(d.name, d, format.Options{Names: o.names(), Classifier: marks(o.Missing).everywhere(), Separator: d.separator})
}
