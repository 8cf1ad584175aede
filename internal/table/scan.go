package table

import (
	"errors"
	"fmt"
	"io"
	"strings"
)

const (
	maxColumns     = 10_000
	maxQuotedLines = 200 // in one cell
	sampleLines    = 500 // the header is looked for in these
	sampleBytes    = 4 << 20
	maxUnitRows    = 3
)

// A record is a row of text. Its cells may be fewer than its header's names.
type record struct {
	line
	header *header
	cells  []string
}

func (r record) cell(column int) string {
	if column < len(r.cells) {
		return r.cells[column]
	}
	return ""
}

// A scanner turns lines into records, passing over all that is not a row.
type scanner struct {
	sniffer
	name  string
	lines *lineReader
	// live is set for a stream, where a read may wait for ever and a row is one line.
	live bool

	ahead    []line // read to find the header, and not yet handed out
	header   *header
	numeric  map[string]bool // by nameKey, the columns that began with numbers
	unitRows int             // how many more rows could still be units under the header
}

func newScanner(name string, o Options, source io.Reader) *scanner {
	return &scanner{
		sniffer: sniffer{classifier: newClassifier(o.Missing), hints: newDirectory(o.names())},
		name:    name,
		lines:   newLineReader(source),
	}
}

// findHeader reads the first lines: all of the sample, or in a stream as few as will do.
func (s *scanner) findHeader() error {
	var texts []string
	var found *reading
	for size := 0; len(texts) < sampleLines && size < sampleBytes; {
		next, err := s.lines.next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			s.ahead = nil
			return err
		}
		if next.flaw == reasonTooLong && !s.live {
			return s.tooLong(next)
		}
		s.ahead, texts, size = append(s.ahead, next), append(texts, next.text), size+len(next.text)
		if s.live && !s.lines.hasLine() {
			if r := s.sniff(texts); r != nil && (r.hints > 0 && r.dataRows > 0 || r.dataRows >= 5) {
				found = r
				break
			}
		}
	}
	if found == nil {
		found = s.sniff(texts)
	}
	if found == nil {
		return fmt.Errorf("%s is empty; a table needs a line of column names and rows below it", s.name)
	}
	s.ahead, s.numeric = s.ahead[found.body:], found.numeric
	return s.setHeader(found.header)
}

func (s *scanner) setHeader(h *header) error {
	if len(h.names) > maxColumns {
		return fmt.Errorf("%s has %d columns, and the limit is %d; keep those that you need", s.name, len(h.names), maxColumns)
	}
	s.header, s.unitRows = h, maxUnitRows
	return nil
}

func (s *scanner) tooLong(l line) error {
	return fmt.Errorf("%s line %d is longer than the limit of 1 MiB; a table has one row a line", s.name, l.end.Line)
}

func (s *scanner) nextLine() (line, error) {
	if len(s.ahead) == 0 {
		return s.lines.next()
	}
	next := s.ahead[0]
	s.ahead = s.ahead[1:]
	return next, nil
}

// next returns the next record, or io.EOF.
func (s *scanner) next() (record, error) {
	if s.header == nil {
		if err := s.findHeader(); err != nil {
			return record{}, err
		}
	}
	for {
		l, err := s.nextLine()
		if err != nil {
			return record{}, err
		}
		r := record{line: l, header: s.header}
		if l.flaw == reasonTooLong && !s.live {
			return record{}, s.tooLong(l)
		}
		if again := s.repeatedHeader(&r); again != nil {
			if err := s.setHeader(again); err != nil {
				return record{}, err
			}
			continue
		}
		if r.flaw != "" {
			return r, nil
		}
		if countFilled(r.cells) == 0 || isComment(r) {
			continue
		}
		if strings.Contains(r.text, `"`) {
			if err := s.closeQuote(&r); err != nil {
				return record{}, err
			}
		}
		if r.flaw == "" {
			r.flaw = s.flawOf(r)
		}
		return r, nil
	}
}

// repeatedHeader splits r, and returns the header that it is, if any.
func (s *scanner) repeatedHeader(r *record) *header {
	h := s.header
	r.cells, _ = split(make([]string, 0, len(h.names)), r.text, h.separator)
	bare, commented := uncomment(r.text)
	if len(r.cells) > 1 && !commented {
		return h.repeated(r.cells, h.separator)
	}
	for _, separator := range []byte(string(h.separator) + separators) {
		cells, _ := split(nil, bare, separator)
		if again := h.repeated(cells, separator); again != nil && (!commented || len(cells) == len(h.names)) {
			return again
		}
	}
	return nil
}

// isComment tells a comment from a row whose first cell is "#1" or "#N/A".
func isComment(r record) bool {
	return strings.HasPrefix(r.text, "# ") || strings.HasPrefix(r.text, "```") ||
		strings.HasPrefix(r.text, "#") && len(r.cells) < len(r.header.names)
}

// closeQuote adds lines to r while a quoted cell is open.
func (s *scanner) closeQuote(r *record) error {
	cells, state := split(r.cells[:0], r.text, r.header.separator)
	if state == quoteOpen && s.live {
		r.flaw = reasonCutShort
		return nil
	}
	for added := 0; state == quoteOpen; added++ {
		more, err := s.nextLine()
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		r.text += "\n" + more.text
		cells, state = split(cells[:0], r.text, r.header.separator)
		if err != nil || state == quoteStray || added == maxQuotedLines || more.flaw != "" || len(r.text) > maxLineBytes {
			return fmt.Errorf("%s line %d opens a quote that is not closed; close it or remove it", s.name, r.end.Line)
		}
	}
	r.cells = cells
	return nil
}

// flawOf says why r is not a row of data, or "" if it is one.
func (s *scanner) flawOf(r record) string {
	width, used := len(r.header.names), len(trimEmpty(r.cells))
	if s.unitRows > 0 && s.isWordsForNumbers(r) {
		s.unitRows--
		return reasonNote
	}
	s.unitRows = 0
	switch {
	case used == 1 && width > 1 && s.isWordsForNumbers(r),
		len(r.cells) == 1 && width > 2 && s.classify(r.cells[0]).kind == kindWord:
		return reasonNote
	case used > width:
		return reasonManyCells
	case len(r.cells) < width && (s.live || r.header.separator == spaces):
		// The line may be half written, or its cells may have slid into other columns.
		return reasonFewCells
	}
	return ""
}

// isWordsForNumbers reports whether r has no number, and a word where one belongs.
func (s *scanner) isWordsForNumbers(r record) (found bool) {
	for i, name := range r.header.names {
		switch s.classify(r.cell(i)).kind {
		case kindNumber:
			return false
		case kindWord:
			found = found || s.numeric[nameKey(name)]
		}
	}
	return found
}
