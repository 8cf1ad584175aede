package cell

import (
	"strings"
	"unicode"
)

const maxUnitBytes = 12

// Measure reads a word that is a number and then a unit, such as "21.5 °C" or "3m/s".
// The unit is "" if s is no such word.
func (c Classifier) Measure(s string) (value Cell, unit string) {
	at := unitStart(s)
	digits := strings.TrimRightFunc(s[:at], unicode.IsSpace)
	if digits == "" || !isDigit(digits[len(digits)-1]) || !isUnit(s[at:]) {
		return Cell{}, ""
	}
	if value = c.Classify(digits); value.Kind != Number && value.Kind != Missing {
		return Cell{}, ""
	}
	return value, s[at:]
}

// unitStart finds the first letter or unit sign of s that starts no exponent, or else its end.
func unitStart(s string) int {
	for i, r := range s {
		exponent := r|0x20 == 'e' && i+1 < len(s) && (isDigit(s[i+1]) || s[i+1] == '-' || s[i+1] == '+')
		if !exponent && (unicode.IsLetter(r) || strings.ContainsRune("°℃℉%‰", r)) {
			return i
		}
	}
	return len(s)
}

// isUnit allows the power of m3/h, but not the rest of a date or a code.
func isUnit(s string) bool {
	for i := 1; i < len(s); i++ {
		if isDigit(s[i]) && isDigit(s[i-1]) {
			return false
		}
	}
	return s != "" && len(s) <= maxUnitBytes
}
