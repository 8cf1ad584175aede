package text

import (
	"bytes"
	"io"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

// Reread returns words that were decoded with no hints as they would be with these, or nil if that cannot be.
func Reread(words, hints []string) []string {
	const mostHints = 100 // each is sought in every code page
	var raw []byte
	for _, r := range strings.Join(words, "\n") {
		b, western := charmap.Windows1252.EncodeRune(r)
		if !western {
			if r > 0xff {
				return nil
			}
			b = byte(r) // one that the code page leaves undefined
		}
		raw = append(raw, b)
	}
	decoded, err := io.ReadAll(Decode(bytes.NewReader(raw), hints[:min(len(hints), mostHints)]...))
	if again := strings.Split(string(decoded), "\n"); err == nil && len(again) == len(words) {
		return again
	}
	return nil
}
