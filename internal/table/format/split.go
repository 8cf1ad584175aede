package format

import "strings"

// spaces is the separator that stands for any run of blanks.
const spaces = ' '

// separators are tried in this order; the first wins a tie.
const separators = "\t;|, "

// Quoting says how the quotes of a line went.
type Quoting uint8

const (
	quotesSound Quoting = iota
	quoteOpen           // the last cell goes on in the next line
	quoteStray          // text follows a closing quote, so the cell was taken as it stands
)

// Split appends the trimmed cells of line to cells. It is not encoding/csv,
// which cannot part at runs of blanks and reads ahead of a pipe's last line.
func Split(cells []string, line string, separator byte) ([]string, Quoting) {
	state := quotesSound
	if separator == spaces {
		line = strings.TrimSpace(line)
	}
	for {
		line = skipBlanks(line, separator)
		value, quoted := "", false
		if strings.HasPrefix(line, `"`) {
			inside, rest, closed := unquote(line[1:])
			if !closed {
				return append(cells, strings.TrimSpace(inside)), quoteOpen
			}
			if separator != spaces {
				rest = skipBlanks(rest, separator)
			}
			if quoted = rest == "" || indexSeparator(rest, separator) == 0; quoted {
				value, line = inside, rest
			} else {
				state = quoteStray
			}
		}
		end := indexSeparator(line, separator)
		if !quoted {
			value = line[:end]
		}
		cells = append(cells, strings.TrimSpace(value))
		if end == len(line) {
			return cells, state
		}
		line = line[end+1:]
	}
}

// indexSeparator returns len(s) if s holds none.
func indexSeparator(s string, separator byte) int {
	for i := range len(s) {
		if s[i] == separator || separator == spaces && s[i] == '\t' {
			return i
		}
	}
	return len(s)
}

func skipBlanks(s string, separator byte) string {
	for s != "" && (s[0] == ' ' || s[0] == '\t' && separator != '\t') {
		s = s[1:]
	}
	return s
}

// unquote reads up to the closing quote; a doubled quote stands for one.
func unquote(s string) (inside, rest string, closed bool) {
	for i := 0; i < len(s); i++ {
		if s[i] != '"' {
			continue
		}
		if !strings.HasPrefix(s[i+1:], `"`) {
			return strings.ReplaceAll(s[:i], `""`, `"`), s[i+1:], true
		}
		i++
	}
	return s, "", false
}

// trimEmpty drops the empty cells at the end.
func trimEmpty(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func countFilled(cells []string) (filled int) {
	for _, s := range cells {
		if s != "" {
			filled++
		}
	}
	return filled
}
