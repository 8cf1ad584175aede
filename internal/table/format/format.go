// Package format parts decoded text into rows of named cells. It finds out how the
// text is written, and passes over all that is not a row.
package format

import "actc/internal/table/cell"

// The limits of every format.
const (
	MaxColumns   = 10_000
	MaxLineBytes = 1 << 20
)

// Why a record is no row of data. Each reads well after "12 rows with".
const (
	Note      = "units or a note"
	Summary   = "totals or statistics"
	ManyCells = "more cells than the header"
	FewCells  = "fewer cells than the header"
	CutShort  = "a half-written line"
	Damaged   = "a block of zero bytes"
	TooLong   = "a line over 1 MiB"

	NotJSON      = "text that is no JSON object"
	NotInflux    = "text that is not line protocol"
	TooIntricate = "over 10,000 values, 32 levels or 256 bytes in a name"
)

// What a cell may be other than a reading.
const (
	asideTag  = "a tag"
	AsideTime = "a timestamp"
)

// Options are what is known of a text before it is read.
type Options struct {
	Names      []string // columns that it should have, which help to find the header
	Classifier cell.Classifier
	// Live is set for a stream, where a read may wait for ever and a row is one line.
	Live bool
	// Earlier is the header that an earlier file of the stream had. It holds if this one has none.
	Earlier []string
	// Separator is set if the text is known to be parted by it.
	Separator byte
}

// A Record is a row of text. Its cells may be fewer than its header's names.
type Record struct {
	Header *Header
	Cells  []string
	End    Position
	Flaw   string // why it is no row of data

	ownBytes int // of a header that was made for this record
}

// Cell is the text in a column, or "" if the row ends before it.
func (r Record) Cell(column int) string {
	if column < len(r.Cells) {
		return r.Cells[column]
	}
	return ""
}

// Size is about how many bytes r holds.
func (r Record) Size() int {
	size := r.ownBytes + 16*cap(r.Cells)
	for _, field := range r.Cells {
		size += len(field)
	}
	return size
}
