package format

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"actc/internal/table/cell"
	"actc/internal/table/label"
)

// A Header describes the rows that follow it.
type Header struct {
	*label.Directory
	Separator byte
	// Aside is set if the row named its own cells, and says of each what it is if not a reading.
	Aside []string
	// rowNames is set if each row starts with a cell that the header line lacks, as R writes.
	rowNames bool
}

// newHeader names width columns, or more if cells has more.
func newHeader(cells []string, width int, separator byte, rowNames bool) *Header {
	if rowNames {
		cells = slices.Concat([]string{""}, cells)
	}
	cells = trimEmpty(cells)
	names := make([]string, max(width, len(cells)))
	for i := range names {
		if names[i] = label.Unnamed(i); i < len(cells) && cells[i] != "" {
			names[i] = strings.Join(strings.Fields(norm.NFC.String(cells[i])), " ")
		}
	}
	return &Header{Directory: label.NewDirectory(label.Distinct(names)), Separator: separator, rowNames: rowNames}
}

// uncomment takes the mark off a comment, which may be a header as NumPy writes it.
func uncomment(line string) (rest string, commented bool) {
	if rest, ok := strings.CutPrefix(line, "#"); ok {
		return rest, true
	}
	return line, false
}

// repeated returns the header that cells are if most of them are h's names, as
// where files were joined or rotated; else nil.
func (h *Header) repeated(cells []string, separator byte) *Header {
	known, filled := 0, countFilled(cells)
	worded := false // a row of data can equal names that are numbers
	for i, field := range cells {
		if field == "" {
			continue
		}
		_, numeric := cell.ParseNumber(field)
		if _, ok := h.Find(field); ok {
			known, worded = known+1, worded || !numeric
		} else if numeric || 2*(known+len(cells)-i) <= filled {
			return nil
		}
	}
	if !worded || 2*known <= filled || known < min(2, len(h.Names)) {
		return nil
	}
	return newHeader(cells, min(len(cells), len(h.Names)), separator, h.rowNames)
}
