package text

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"regexp"

	"golang.org/x/text/transform"
)

const (
	// headBytes is the most that is looked at to tell what a file is.
	headBytes  = 64 << 10
	tarMagicAt = 257
	// blockZeros in a row are what a power cut leaves in place of text. Fewer are padding.
	blockZeros = 8
)

// Gap stands in decoded text for a block of zero bytes, where text may have been lost.
const Gap = "\x00"

var zeroBlock = regexp.MustCompile(fmt.Sprintf(`\x00{%d,}`, blockZeros))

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
		{"\xd0\xcf\x11\xe0", "an old or password-protected Excel workbook"},
		{"PAR1\x15", "a Parquet file"},
		{"SQLite format 3\x00", "an SQLite database"},
		{"%PDF-", "a PDF document"},
		{"BZh91AY", "a bzip2 archive"},
		{"\xfd7zXZ", "an xz archive"},
		{"\x28\xb5\x2f\xfd", "a zstd archive"},
	} {
		if bytes.HasPrefix(head, []byte(format.magic)) {
			return format.kind
		}
	}
	if len(head) > tarMagicAt && bytes.HasPrefix(head[tarMagicAt:], []byte("ustar")) && head[tarMagicAt-1] == 0 {
		return "a tar archive"
	}
	head = zeroBlock.ReplaceAll(bytes.Trim(head, "\x00\x1a"), nil)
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
// which joined files hold in the middle too. A block of zeros after text becomes a Gap.
type cleaner struct {
	source   io.Reader
	pending  []byte
	buffer   [4096]byte // a whole transform.Reader buffer, so that no rune is split
	afterCR  bool
	begun    bool // there has been a byte other than zero
	zeros    int  // in a row, up to here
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
		if c.zeros++; b != 0 {
			c.zeros, c.begun = 0, true
		}
		switch {
		case c.zeros == blockZeros && c.begun:
			kept = append(kept, Gap...)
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
