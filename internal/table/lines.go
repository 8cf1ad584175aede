package table

import (
	"bufio"
	"errors"
	"hash/crc32"
	"io"
	"slices"
	"strings"

	"actc/internal/text"
)

const maxLineBytes = 1 << 20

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
}

func newLineReader(r io.Reader) *lineReader {
	return &lineReader{source: bufio.NewReaderSize(r, 64<<10)}
}

func (r *lineReader) next() (line, error) {
	chunk, err := r.source.ReadSlice('\n')
	r.buffer = append(r.buffer[:0], chunk...)
	for errors.Is(err, bufio.ErrBufferFull) {
		if chunk, err = r.source.ReadSlice('\n'); len(r.buffer) <= maxLineBytes {
			r.buffer = append(r.buffer, chunk...)
		}
	}
	replaced := errors.Is(err, errReplaced)
	if err != nil && (len(r.buffer) == 0 || !replaced && !errors.Is(err, io.EOF)) {
		return line{}, err
	}
	r.at = Position{Line: r.at.Line + 1, Checksum: crc32.Update(r.at.Checksum, crc32.IEEETable, r.buffer)}
	switch {
	case len(r.buffer) > maxLineBytes:
		return line{end: r.at, flaw: reasonTooLong}, nil
	case replaced:
		return line{end: r.at, flaw: reasonCutShort}, nil
	}
	l := line{text: strings.TrimSuffix(string(r.buffer), "\n"), end: r.at}
	if at := strings.LastIndex(l.text, text.Gap); at >= 0 {
		if l.text != text.Gap {
			l.flaw = reasonDamaged
		}
		l.text = l.text[at+len(text.Gap):] // a logger that starts again may write its header here
	}
	return l, nil
}

// hasLine reports whether next can return a line without waiting.
func (r *lineReader) hasLine() bool {
	waiting, _ := r.source.Peek(r.source.Buffered()) // cannot fail: they are buffered
	return slices.Contains(waiting, '\n')
}
