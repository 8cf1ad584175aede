package graphfile

import (
	"fmt"
	"iter"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/dustin/go-humanize"

	"actc/internal/table/cell"
	"actc/internal/text"
	"actc/network/topology/internal/draft"
)

// row is a line of an edge list or a list of positions. It has at least one field.
type row struct {
	line   int
	fields []string
}

// field returns the i-th field, or "" if the row is shorter.
func (r row) field(i int) string {
	if i >= len(r.fields) {
		return ""
	}
	return r.fields[i]
}

// column returns the first field that is one of the names, or -1. It ignores case and whatever
// follows the first word, so that "x" finds "X (m)" and "x_location".
func (r row) column(names ...string) int {
	return slices.IndexFunc(r.fields, func(field string) bool {
		if end := strings.IndexFunc(field, func(c rune) bool { return !unicode.IsLetter(c) }); end >= 0 {
			field = field[:end]
		}
		return slices.Contains(names, strings.ToLower(field))
	})
}

func (r row) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %s", r.line, fmt.Sprintf(format, args...))
}

// isNumeric reports whether the i-th field is a number in plain notation, as a name may be.
func (r row) isNumeric(i int) bool { return isNumber(r.field(i)) }

func (r row) hasRepeats() bool {
	return len(slices.Compact(slices.Sorted(slices.Values(r.fields)))) < len(r.fields)
}

func kindOf(field string) cell.Kind { return cell.Classifier{}.Classify(field).Kind }

func isBlank(field string) bool { return strings.Trim(field, "-–") == "" }

func isNumber(s string) bool {
	_, ok := draft.Number(s)
	return ok
}

// A sheet is a file of rows.
type sheet struct {
	rows      []row
	separator byte
	comment   row // the last one above the rows, which may be a header as NumPy writes it
}

// split parts a file into fields, and leaves out comments, empty rows and an empty margin.
func split(content string) (sheet, error) {
	if lines := strings.Count(content, "\n"); lines > 2*draft.MaxLinks {
		return sheet{}, fmt.Errorf("%s are over the limit of %s; use a smaller graph",
			text.Counted(lines, "line"), humanize.Comma(2*draft.MaxLinks))
	}
	s := sheet{separator: findSeparator(content)}
	margin := math.MaxInt
	for number, line := range contentLines(content) {
		r := row{number, splitFields(line, s.separator)}
		if s.separator == '\t' && len(r.fields) == 1 { // typed by hand, with spaces here and tabs there
			r.fields = splitFields(line, ' ')
		}
		if len(r.fields) == 0 {
			continue
		}
		if strings.Count(line, `"`)%2 == 1 && slices.ContainsFunc(r.fields, func(f string) bool { return strings.HasPrefix(f, `"`) }) {
			return sheet{}, r.errorf("a quote is not closed; close it, and keep each name on one line")
		}
		if s.rows == nil && number > 1 {
			above := strings.TrimSpace(strings.SplitN(content, "\n", number)[number-2])
			s.comment = row{number - 1, splitFields(strings.TrimLeft(above, "#%/"), s.separator)}
		}
		margin = min(margin, slices.IndexFunc(r.fields, func(f string) bool { return f != "" }))
		s.rows = append(s.rows, r)
	}
	for i := range s.rows {
		s.rows[i].fields = s.rows[i].fields[margin:]
	}
	return s, nil
}

// decoration matches a comment, a code fence, Excel's line that names the separator, and a rule under a header.
var decoration = regexp.MustCompile("^(?:[#%]|//|```|(?i:\"?sep=.\"?$)|[-=+|:,;\\s]*(?:---|===)[-=+|:,;\\s]*$)")

// failedFormula matches what a spreadsheet leaves in a cell, such as #N/A or #REF!. It opens no comment.
var failedFormula = regexp.MustCompile(`^#(?:N/A|[A-Z/0]+[!?])(?:[\t;,]|$)`)

// contentLines yields the lines that are neither blank nor decoration, with their numbers.
func contentLines(content string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.SplitSeq(content, "\n") {
			number++
			bare := strings.TrimSpace(line)
			if bare == "" || strings.ContainsAny(bare[:1], "#%/`\"sS-=+|:") && decoration.MatchString(bare) && !failedFormula.MatchString(bare) {
				continue
			}
			if !yield(number, line) {
				return
			}
		}
	}
}

// findSeparator returns the mark that splits at least half of the first lines, or else a space.
func findSeparator(content string) byte {
	var sample []string
	for _, line := range contentLines(content) {
		if sample = append(sample, line); len(sample) == 100 {
			break
		}
	}
	// A field of several numbers shows a wrong split, as of "1 2 0,5" at its decimal comma.
	severalNumbers := func(field string) bool {
		words := strings.Fields(field)
		return len(words) > 1 && isNumber(words[0]) && isNumber(words[1])
	}
	for _, separator := range []byte("\t;,|") {
		split := 0
		for _, line := range sample {
			if fields := splitFields(line, separator); len(fields) > 1 && !slices.ContainsFunc(fields[:2], severalNumbers) {
				split++
			}
		}
		if split > 0 && 2*split >= len(sample) {
			return separator
		}
	}
	return ' '
}

// splitFields splits a line at the separator, where a space stands for any run of white space.
// The line ends at a comment, or at the attributes that NetworkX writes in braces.
func splitFields(line string, separator byte) []string {
	var fields []string
	if separator == ' ' {
		line = strings.TrimRight(line, ";, \t\r")
	}
	for line != "" {
		line = strings.TrimLeftFunc(line, func(c rune) bool { return unicode.IsSpace(c) && (separator == ' ' || c != rune(separator)) })
		if line == "" || line[0] == '{' || line[0] == '#' && len(fields) >= 2 {
			break
		}
		field, rest, quoted := cutQuoted(line)
		end := fieldEnd(rest, separator)
		if !quoted {
			field = rest[:end]
			for _, mark := range []string{" {", " # "} {
				if before, _, found := strings.Cut(field, mark); found {
					field, end = before, len(rest)
				}
			}
		}
		fields = append(fields, strings.TrimSpace(field))
		line = strings.TrimPrefix(rest[end:], string(separator))
	}
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields
}

// fieldEnd returns where the first separator stands, or the length of s. One in brackets does
// not count, since NetworkX names the nodes of a grid "(0, 1)", and R the rows of a matrix "[1,]".
func fieldEnd(s string, separator byte) int {
	const longestBracket = 60
	closed := 0
	for i, c := range s {
		switch {
		case i < closed:
		case c == '(' || c == '[':
			closed = i + strings.IndexAny(s[i:min(i+longestBracket, len(s))], ")]")
		case c == rune(separator) || separator == ' ' && unicode.IsSpace(c):
			return i
		}
	}
	return len(s)
}

// cutQuoted takes a quoted field from the start of s. Inside it, a doubled quote stands for one.
func cutQuoted(s string) (field, rest string, found bool) {
	quote := s[:1]
	if quote != `"` && quote != "'" {
		return "", s, false
	}
	for i := 1; i < len(s); i++ {
		if s[i] != s[0] {
			continue
		}
		if !strings.HasPrefix(s[i+1:], quote) {
			return strings.ReplaceAll(s[1:i], quote+quote, quote), s[i+1:], true
		}
		i++
	}
	return "", s, false
}
