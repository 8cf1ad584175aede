package label

import (
	"regexp"
	"strings"
	"unicode"
)

var (
	// declared is a serial number that says so, as in "LGR S/N: 1111" or "_SN204", or a hardware address.
	declared = regexp.MustCompile(`(?i)(^|[^\pL\d])((lgr|sen|logger|sensor|device)[ _]*)?(s/n|sn|serial( ?(no|nr|number))?)` +
		`([ _:#=.-]+[a-z-]*\d[\da-z-]*|\d{3}[\da-z-]*)|([\da-f]{2}[:-]){5}[\da-f]{2}`)
	word = regexp.MustCompile(`[\pL\d]+`)
	// A long word is a serial number anywhere. A short one could be a year, a height or a gas.
	long  = regexp.MustCompile(`(?i)^([a-z]{0,3}(\d{5,}|([03-9]\d|1[0-8]|2[1-9])\d\d)[a-z]?|(0x)?[\da-f]{6,})$`)
	short = regexp.MustCompile(`(?i)^([a-z]{0,3}\d{3,4}[a-z]?|[a-z]\d\d|[\da-f]{4,5})$`)

	leftInBrackets = regexp.MustCompile(`([(\[])[\s,;:#_-]+|[\s,;:#_-]+([)\]])`)
	emptyBrackets  = regexp.MustCompile(`\s*(\(\)|\[\])`)
	leftBetween    = regexp.MustCompile(`([ _.-])[ _.-]+`)
)

const digits = "0123456789"

// stems returns each of a header's names without its serial numbers, or "" if it has none.
// A short number counts as one if several of the names hold it.
func stems(names []string) []string {
	uses := map[string]int{}
	for _, name := range names {
		if strings.ContainsAny(name, digits) {
			for _, w := range word.FindAllString(name, -1) {
				uses[w]++
			}
		}
	}
	all := make([]string, len(names))
	for i, name := range names {
		all[i] = stem(name, func(w string) bool { return uses[w] > 1 })
	}
	return all
}

// spellings returns name, and then the stems that it might have in some header.
func spellings(name string) []string {
	all := []string{name}
	for _, shortCounts := range []bool{false, true} {
		if s := stem(name, func(string) bool { return shortCounts }); s != "" {
			all = append(all, s)
		}
	}
	return all
}

func stem(name string, shortCounts func(word string) bool) string {
	if !strings.ContainsAny(name, digits) || !strings.ContainsFunc(name, unicode.IsLetter) {
		return ""
	}
	rest := word.ReplaceAllStringFunc(declared.ReplaceAllString(name, "$1"), func(w string) string {
		if strings.ContainsAny(w, digits) && (long.MatchString(w) || short.MatchString(w) && shortCounts(w)) {
			return ""
		}
		return w
	})
	if rest == name || !strings.ContainsFunc(rest, unicode.IsLetter) {
		return ""
	}
	rest = emptyBrackets.ReplaceAllString(leftInBrackets.ReplaceAllString(rest, "$1$2"), "")
	return strings.Trim(leftBetween.ReplaceAllString(rest, "$1"), " ,;:#_.-/@")
}

// Quantity is equal for names that differ only in a serial number or a unit.
func Quantity(name string) string {
	all := spellings(name)
	return Key(withoutUnit(all[len(all)-1]))
}

// withoutUnit cuts "Temp, °C" and "Temp (°C)" down to "Temp".
func withoutUnit(name string) string {
	if at := strings.IndexAny(name, ",(["); at > 0 {
		return name[:at]
	}
	return name
}
