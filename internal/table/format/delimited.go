package format

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"actc/internal/table/cell"
	"actc/internal/table/label"
)

const (
	maxQuotedLines = 200 // in one cell
	maxUnitRows    = 3
)

// delimited parses rows whose cells a separator parts, under a line of names.
type delimited struct {
	cell.Classifier
	lines *lineReader // for a quoted cell that goes on in the next line
	live  bool

	header   *Header
	numeric  map[string]bool // by label.Key, the columns that began with numbers
	unitRows int             // how many more rows could still be units under the header
}

func (d *delimited) current() *Header { return d.header }

func (d *delimited) parse(l line) (Record, error) {
	r := Record{Header: d.header, End: l.end, Flaw: l.flaw}
	var state Quoting
	r.Cells, state = Split(make([]string, 0, len(d.header.Names)), l.text, d.header.Separator)
	if again := d.repeatedHeader(l.text, r.Cells); again != nil {
		d.header, d.unitRows = again, maxUnitRows
		return Record{}, nil
	}
	switch {
	case r.Flaw != "":
		return r, nil
	case countFilled(r.Cells) == 0 || isComment(l.text, r):
		return Record{}, nil
	case state == quoteOpen && d.live:
		r.Flaw = CutShort
		return r, nil
	case state == quoteOpen:
		if err := d.closeQuote(l.text, &r); err != nil {
			return Record{}, err
		}
	}
	r.Flaw = d.flawOf(r)
	return r, nil
}

// repeatedHeader returns the header that a line with these cells is, if any.
func (d *delimited) repeatedHeader(line string, cells []string) *Header {
	h := d.header
	bare, commented := uncomment(line)
	if len(cells) > 1 && !commented {
		return h.repeated(cells, h.Separator)
	}
	for _, separator := range []byte(string(h.Separator) + separators) {
		cells, _ := Split(nil, bare, separator)
		if again := h.repeated(cells, separator); again != nil && (!commented || len(cells) == len(h.Names)) {
			return again
		}
	}
	return nil
}

// isComment tells a comment from a row whose first cell is "#1" or "#N/A".
func isComment(line string, r Record) bool {
	return strings.HasPrefix(line, "# ") || strings.HasPrefix(line, "```") ||
		strings.HasPrefix(line, "#") && len(r.Cells) < len(r.Header.Names)
}

// closeQuote adds lines to r, which starts with joined, until its last cell is closed.
func (d *delimited) closeQuote(joined string, r *Record) error {
	for added, state := 0, quoteOpen; state == quoteOpen; added++ {
		more, err := d.lines.next()
		if err != nil && !errors.Is(err, io.EOF) {
			return fmt.Errorf("breaks off: %w", err)
		}
		joined += "\n" + more.text
		r.Cells, state = Split(r.Cells[:0], joined, r.Header.Separator)
		if err != nil || state == quoteStray || added == maxQuotedLines || more.flaw != "" || len(joined) > MaxLineBytes {
			return errors.New("opens a quote that is not closed; close it or remove it")
		}
	}
	return nil
}

// flawOf says why r is not a row of data, or "" if it is one.
func (d *delimited) flawOf(r Record) string {
	width, used := len(r.Header.Names), len(trimEmpty(r.Cells))
	if d.unitRows > 0 && d.isWordsForNumbers(r) {
		d.unitRows--
		return Note
	}
	d.unitRows = 0
	switch {
	case used == 1 && width > 1 && d.isWordsForNumbers(r),
		len(r.Cells) == 1 && width > 2 && d.Classify(r.Cells[0]).Kind == cell.Word:
		return Note
	case used > width:
		return ManyCells
	case len(r.Cells) < width && (d.live || r.Header.Separator == spaces):
		// The line may be half written, or its cells may have slid into other columns.
		return FewCells
	}
	return ""
}

// isWordsForNumbers reports whether r has no number, and a word where one belongs.
func (d *delimited) isWordsForNumbers(r Record) (found bool) {
	for i, name := range r.Header.Names {
		switch d.Classify(r.Cell(i)).Kind {
		case cell.Number:
			return false
		case cell.Word:
			found = found || d.numeric[label.Key(name)]
		}
	}
	return found
}
