package format

import (
	"bufio"
	"errors"
	"hash/crc32"
	"io"
	"slices"
	"strings"

	"actc/internal/text"
)

// A Position is the end of a line.
type Position struct {
	Line     int    `json:"line"`
	Checksum uint32 `json:"checksum"` // of all text up to there: it tells a file from its successor
}

// In reports whether r starts with the text that led to p.
func (p Position) In(r io.Reader) bool {
	lines := newLineReader(r)
	for lines.at.Line < p.Line {
		if _, err := lines.next(); err != nil {
			return false
		}
	}
	return lines.at == p
}

// A line is a line of text and the place where it ends.
type line struct {
	text string
	end  Position
	flaw string // why it cannot be a row
}

// A lineReader numbers and checksums lines.
type lineReader struct {
	source *bufio.Reader
	at     Position
	buffer []byte
	ahead  []line // put back, to be handed out again
	err    error  // that ended the source
}

func newLineReader(r io.Reader) *lineReader {
	return &lineReader{source: bufio.NewReaderSize(r, 64<<10)}
}

func (r *lineReader) next() (line, error) {
	if len(r.ahead) > 0 {
		next := r.ahead[0]
		r.ahead = r.ahead[1:]
		return next, nil
	}
	if r.err == nil {
		r.fill()
	} else {
		r.buffer = nil
	}
	if len(r.buffer) == 0 {
		return line{}, r.err
	}
	r.at = Position{Line: r.at.Line + 1, Checksum: crc32.Update(r.at.Checksum, crc32.IEEETable, r.buffer)}
	switch {
	case len(r.buffer) > MaxLineBytes:
		return line{end: r.at, flaw: TooLong}, nil
	case r.err != nil && !errors.Is(r.err, io.EOF):
		return line{end: r.at, flaw: CutShort}, nil
	}
	l := line{text: strings.TrimSuffix(string(r.buffer), "\n"), end: r.at}
	if at := strings.LastIndex(l.text, text.Gap); at >= 0 {
		if l.text != text.Gap {
			l.flaw = Damaged
		}
		l.text = l.text[at+len(text.Gap):] // a logger that starts again may write its header here
	}
	return l, nil
}

// fill reads a line into the buffer, and keeps little more than MaxLineBytes of it.
func (r *lineReader) fill() {
	var chunk []byte
	for r.buffer, r.err = r.buffer[:0], bufio.ErrBufferFull; errors.Is(r.err, bufio.ErrBufferFull); {
		if chunk, r.err = r.source.ReadSlice('\n'); len(r.buffer) <= MaxLineBytes {
			r.buffer = append(r.buffer, chunk...)
		}
	}
}

// hasLine reports whether next can return a line without waiting.
func (r *lineReader) hasLine() bool {
	waiting, _ := r.source.Peek(r.source.Buffered()) // cannot fail: they are buffered
	return slices.Contains(waiting, '\n')
}
