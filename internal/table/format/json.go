package format

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"
)

const maxDepth = 32

// What Python and printf write although it is not JSON.
var (
	notANumber = regexp.MustCompile(`(?i)([:,\[]\s*)(-?(?:nan|infinity|inf))(\s*[,\]}])`)
	lastComma  = regexp.MustCompile(`,(\s*[\]}])`)
)

// jsonLine reads one object. What is nested gets a dotted name: env.temp, axes.0.
func jsonLine(m *message, line string) (flaw string) {
	if line = strings.TrimSuffix(line, ","); !strings.HasPrefix(line, "{") {
		return NotJSON
	}
	if !gjson.Valid(line) {
		for range 2 { // in [NaN,NaN], the matches overlap
			line = notANumber.ReplaceAllString(line, `$1"$2"$3`)
		}
		if line = lastComma.ReplaceAllString(line, "$1"); !gjson.Valid(line) {
			return NotJSON
		}
	}
	if !m.flatten("", gjson.Parse(line), 1) {
		return TooIntricate
	}
	return ""
}

// flatten adds the values in an object or array, and reports whether they are within the limits.
func (m *message) flatten(prefix string, parent gjson.Result, depth int) bool {
	within := depth <= maxDepth
	parent.ForEach(func(key, value gjson.Result) bool {
		name := prefix + key.Str
		if key.Type == gjson.Number {
			name += strconv.Itoa(int(key.Num))
		}
		if within = within && len(name) <= maxNameBytes && len(m.names) <= MaxColumns; !within {
			return false
		}
		switch value.Type {
		case gjson.JSON:
			within = m.flatten(name+".", value, depth+1)
		case gjson.String, gjson.Null:
			m.add(name, strings.ReplaceAll(value.Str, "\x00", ""), "")
		default:
			m.add(name, value.Raw, "")
		}
		return within
	})
	return within
}

var documentStart = regexp.MustCompile(`^\s*(\[\s*)*(\{\s*"[^"]*"\s*:|\[\s*\[)`)

// isDocument reports whether lines start a JSON text that does not have a row on each.
func isDocument(lines []string) bool {
	return len(lines) > 0 && documentStart.MatchString(strings.Join(lines[:min(len(lines), 4)], "\n"))
}

var jsonPiece = regexp.MustCompile(`^\s*([\[\]{}]|"[^"]*"\s*:)`)

func isJSONPiece(line string) bool { return jsonPiece.MatchString(line) }
