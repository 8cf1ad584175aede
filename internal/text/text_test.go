package text

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"
)

func encode(e encoding.Encoding, s string) string {
	encoded, err := e.NewEncoder().String(s)
	if err != nil {
		panic(err)
	}
	return encoded
}

func pack(s string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, s)
	w.Close()
	return packed.String()
}

func save(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

const clean = "site,°C\nMünchen,5 €\n"

var savings = map[string]string{
	"plain":          clean,
	"marks":          "\ufeff" + strings.Replace(clean, "\n", "\n\ufeff", 1),
	"CRLF":           strings.ReplaceAll(clean, "\n", "\r\n"),
	"CR":             strings.ReplaceAll(clean, "\n", "\r"),
	"padding":        clean + "\x00\x00\x1a",
	"1252":           encode(charmap.Windows1252, clean),
	"UTF-16LE":       encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), clean),
	"UTF-16BE":       encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), clean),
	"bare UTF-16LE":  encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), clean),
	"bare UTF-16BE":  encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
	"UTF-32":         encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), clean),
	"gzip":           pack(clean),
	"gzip of UTF-16": pack(encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), clean)),
	"joined gzip":    pack(clean[:5]) + pack(clean[5:]),
}

func TestEverySavingReadsAlike(t *testing.T) {
	for name, content := range savings {
		if got, err := ReadFile(save(t, content), 100); string(got) != clean || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
		if got, err := io.ReadAll(Decode(iotest.OneByteReader(strings.NewReader(content)))); string(got) != clean || err != nil {
			t.Errorf("%s, a byte at a time: got %q, %v", name, got, err)
		}
	}
}

func TestLinesAreNotHeldBack(t *testing.T) {
	for name, content := range savings {
		more := readerFunc(func([]byte) (int, error) {
			t.Errorf("%s: waited for more input", name)
			return 0, io.EOF
		})
		lines := bufio.NewReader(Decode(io.MultiReader(strings.NewReader(content), more)))
		for range 2 {
			if _, err := lines.ReadString('\n'); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func TestHintsChooseTheCodePage(t *testing.T) {
	for word, page := range map[string]encoding.Encoding{"Нагрузка": charmap.Windows1251, "obciążenie": charmap.Windows1250, "負荷": japanese.ShiftJIS} {
		want := "x," + word + "\n"
		if got, _ := io.ReadAll(Decode(strings.NewReader(encode(page, want)), "x", word)); string(got) != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	guessed, _ := io.ReadAll(Decode(strings.NewReader(encode(charmap.Windows1251, "Нагрузка"))))
	if !Garbled(string(guessed)) || Garbled("Нагрузка") || Garbled("Hääyö São João") {
		t.Error("Garbled mistakes a script")
	}
}

func TestRefusals(t *testing.T) {
	for path, want := range map[string]string{
		t.TempDir():                                          "is a folder",
		filepath.Join(t.TempDir(), "none"):                   "check the path",
		save(t, "PK\x03\x04 sheet"):                          "workbook",
		save(t, "\x7fELF\x02\x01\x01\x00\x00\x03a"):          "binary data",
		save(t, pack(strings.Repeat("a", 5000))):             "limit of 1.0 KiB",
		save(t, "a\nb"+strings.Repeat("\x00", 99)+"c"):       "line 2 holds a block of zero bytes",
		save(t, "a.csv"+strings.Repeat("\x00", 252)+"ustar"): "tar archive",
		save(t, pack(clean)[:20]):                            "cut short",
	} {
		if _, err := ReadFile(path, 1024); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
			t.Errorf("got %v, want the path and %q", err, want)
		}
	}
}

func TestLongTextSurvives(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := strings.Repeat(rapid.StringOfN(rapid.RuneFrom([]rune("a,\né€語😀")), 1, 20, -1).Draw(t, "unit"), 1000)
		saved := strings.ReplaceAll(want, "\n", "\r\n\ufeff")
		if got, err := io.ReadAll(Decode(strings.NewReader(saved))); string(got) != want || err != nil {
			t.Fatalf("the text changed: %v", err)
		}
	})
}

func TestWords(t *testing.T) {
	known := []string{"wind", "Temperature", "time"}
	for _, c := range [][2]string{
		{Nearest("temprature", known), "Temperature"},
		{Nearest("TEMP", known), "Temperature"},
		{Nearest("tmie", known), "time"},
		{Nearest("a", nil), ""},
		{List(nil, 2), ""},
		{List(known[:1], 2), "wind"},
		{List(known, 3), "wind, Temperature and time"},
		{List(known, 1), "wind and 2 more"},
		{Cell("=1+1"), "'=1+1"},
		{Cell(" @SUM(A1)"), "' @SUM(A1)"},
		{Cell("-1+1"), "'-1+1"},
		{Cell("-1,5"), "-1,5"},
		{Cell("a=b"), "a=b"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, content := range savings {
		f.Add([]byte(content))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		got, _ := io.ReadAll(Decode(bytes.NewReader(data), "負荷"))
		if !utf8.Valid(got) || bytes.ContainsAny(got, "\r\x00") {
			t.Errorf("unclean text %q", got)
		}
	})
}
