package text

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// wideEncoding recognises UTF-32 by its mark, and UTF-16 by its mark or by the
// zero that goes with each ASCII character. For all else it returns nil.
func wideEncoding(head []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	var ascii [2]int // pairs of bytes that are ASCII text, as little and as big endian
	for i := 0; i+1 < len(head); i += 2 {
		for low := range 2 {
			if b := head[i+low]; head[i+1-low] == 0 && b >= '\t' && b < utf8.RuneSelf {
				ascii[low]++
			}
		}
	}
	switch half := len(head) / 4; {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), ascii[0] > half:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case ascii[1] > half:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// codePages are the encodings that hints can choose among, likeliest first.
var codePages = []encoding.Encoding{
	charmap.Windows1250, charmap.Windows1251, charmap.Windows1253, charmap.Windows1254,
	charmap.Windows1255, charmap.Windows1256, charmap.Windows1257, charmap.Windows874,
	charmap.Macintosh, charmap.CodePage850, charmap.CodePage866,
	simplifiedchinese.GB18030, japanese.ShiftJIS, korean.EUCKR, traditionalchinese.Big5,
}

// narrowDecoder picks the code page under which head shows the most hints.
func narrowDecoder(head []byte, hints []string) transform.Transformer {
	var best transform.Transformer = utf8OrWestern{}
	if len(hints) == 0 || utf8.Valid(head) {
		return best
	}
	shown := func(t transform.Transformer) (count int) {
		decoded, _, _ := transform.Bytes(t, head) // these decoders replace what they cannot read
		lower := strings.ToLower(string(decoded))
		for _, hint := range hints {
			if strings.Contains(lower, strings.ToLower(hint)) {
				count++
			}
		}
		return count
	}
	most := shown(best)
	for _, page := range codePages {
		if count := shown(page.NewDecoder()); count > most {
			best, most = page.NewDecoder(), count
		}
	}
	return best
}

// Garbled reports whether s looks like another script read as Windows-1252:
// no Western language puts four of that code page's accents and signs in a row.
func Garbled(s string) bool {
	run := 0
	for _, r := range s {
		if _, western := charmap.Windows1252.EncodeRune(r); r < utf8.RuneSelf || r > 0xff && !western {
			run = 0
		} else if run++; run == 4 {
			return true
		}
	}
	return false
}

// utf8OrWestern keeps valid UTF-8 and reads every other byte as Windows-1252.
// Deciding byte by byte is right wherever in a file the first accent comes.
type utf8OrWestern struct{ transform.NopResetter }

func (utf8OrWestern) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	if len(src) <= len(dst) && utf8.Valid(src) {
		return copy(dst, src), len(src), nil
	}
	for read < len(src) {
		r, size := utf8.DecodeRune(src[read:])
		if r == utf8.RuneError && size == 1 {
			if !atEOF && !utf8.FullRune(src[read:]) {
				return written, read, transform.ErrShortSrc
			}
			if r = charmap.Windows1252.DecodeByte(src[read]); r == utf8.RuneError {
				r = rune(src[read]) // keep different bytes different, as Windows does
			}
		}
		if written+utf8.RuneLen(r) > len(dst) {
			return written, read, transform.ErrShortDst
		}
		written += utf8.EncodeRune(dst[written:], r)
		read += size
	}
	return written, read, nil
}
