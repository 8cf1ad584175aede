package text

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/transform"
)

// headBytes is the most that is looked at to tell what a file is.
const headBytes = 64 << 10

// Decode turns r into UTF-8 with \n line ends and no byte-order marks. It
// unpacks gzip, reads UTF-16 and UTF-32, and fails on binary data.
//
// Bytes that are not UTF-8 are read as Windows-1252, unless another code page
// makes more of hints, words that the text should hold, appear at its start.
//
// Decode reads nothing until it is read from, and holds back no complete line,
// so it suits a pipe.
func Decode(r io.Reader, hints ...string) io.Reader {
	return &decoder{raw: r, hints: hints}
}

type decoder struct {
	raw   io.Reader
	hints []string
	text  io.Reader // set by the first Read
	err   error
}

func (d *decoder) Read(p []byte) (int, error) {
	if d.text == nil && d.err == nil {
		d.text, d.err = d.start()
	}
	if d.err != nil {
		return 0, d.err
	}
	return d.text.Read(p)
}

func (d *decoder) start() (io.Reader, error) {
	source, head, err := peek(d.raw)
	if err == nil && bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		source, head, err = peek(&unpacker{packed: source})
	}
	if err != nil {
		return nil, err
	}
	if wide := wideEncoding(head); wide != nil {
		return &cleaner{source: transform.NewReader(source, wide.NewDecoder())}, nil
	}
	if kind := binaryKind(head); kind != "" {
		return nil, fmt.Errorf("it is %s, not text; save it as plain text, such as CSV", kind)
	}
	return &cleaner{source: transform.NewReader(source, narrowDecoder(head, d.hints))}, nil
}

// peek returns what r has at hand, waiting only for the bytes of a byte-order mark.
func peek(r io.Reader) (source io.Reader, head []byte, err error) {
	buffered := bufio.NewReaderSize(r, headBytes)
	head, err = buffered.Peek(4)
	if errors.Is(err, io.EOF) {
		return bytes.NewReader(head), head, nil
	}
	if err != nil {
		return nil, nil, err
	}
	head, err = buffered.Peek(buffered.Buffered())
	return buffered, head, err
}

// An unpacker reads joined gzip members. Left to itself, gzip.Reader holds back
// the end of one until the next begins, which in a growing file may be never.
type unpacker struct {
	packed io.Reader // an io.ByteReader too, so that no member is read past its end
	member gzip.Reader
	inside bool
}

func (u *unpacker) Read(p []byte) (int, error) {
	for {
		if !u.inside {
			if err := u.member.Reset(u.packed); err != nil {
				return 0, err
			}
			u.member.Multistream(false)
		}
		n, err := u.member.Read(p)
		if u.inside = !errors.Is(err, io.EOF); u.inside {
			return n, err
		}
		if n > 0 {
			return n, nil
		}
	}
}

// binaryKind says what head starts, or "" if that is text.
func binaryKind(head []byte) string {
	for _, format := range []struct{ magic, kind string }{
		{"PK\x03\x04", "a zip archive or a spreadsheet's workbook"},
		{"\xd0\xcf\x11\xe0", "an Excel workbook"},
		{"PAR1\x15", "a Parquet file"},
		{"%PDF-", "a PDF document"},
		{"BZh91AY", "a bzip2 archive"},
		{"\xfd7zXZ", "an xz archive"},
		{"\x28\xb5\x2f\xfd", "a zstd archive"},
	} {
		if bytes.HasPrefix(head, []byte(format.magic)) {
			return format.kind
		}
	}
	// A logger that lost power leaves a run of zeros at an end of its file.
	head = bytes.Trim(head, "\x00\x1a")
	controls := 0
	for _, b := range head {
		if b < '\t' || b > '\r' && b < endOfFileMark {
			controls++
		}
	}
	if controls > len(head)/50 {
		return "binary data"
	}
	return ""
}

// endOfFileMark is the Ctrl-Z with which old Windows programs end a file.
const endOfFileMark = 0x1a

// cleaner makes every line end \n and drops padding and byte-order marks,
// which joined files hold in the middle too.
type cleaner struct {
	source   io.Reader
	pending  []byte
	buffer   [4096]byte // a whole transform.Reader buffer, so that no rune is split
	afterCR  bool
	finished error
}

func (c *cleaner) Read(p []byte) (int, error) {
	for len(c.pending) == 0 {
		if c.finished != nil {
			return 0, c.finished
		}
		var n int
		n, c.finished = c.source.Read(c.buffer[:])
		c.pending = c.clean(c.buffer[:n])
	}
	n := copy(p, c.pending)
	c.pending = c.pending[n:]
	return n, nil
}

func (c *cleaner) clean(chunk []byte) []byte {
	const mark = "\ufeff"
	kept := chunk[:0]
	for i := 0; i < len(chunk); i++ {
		b := chunk[i]
		switch {
		case b == '\r':
			kept = append(kept, '\n')
		case b == '\n' && c.afterCR, b == 0, b == endOfFileMark:
		case b == mark[0] && bytes.HasPrefix(chunk[i:], []byte(mark)):
			i += len(mark) - 1
		default:
			kept = append(kept, b)
		}
		c.afterCR = b == '\r'
	}
	return kept
}
