package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"actc/internal/table/cell"
	"actc/internal/table/label"
)

// EveryColumn starts a mark that holds in all columns, although it has an equals sign.
const EveryColumn = "*="

// marks are what --missing was given: VALUE, COLUMN=VALUE or *=VALUE.
type marks []string

// everywhere knows the marks of all columns. COLUMN=VALUE is among them as it stands, since a logger may write E=3.
func (m marks) everywhere(more ...string) cell.Classifier {
	for _, mark := range m {
		more = append(more, strings.TrimPrefix(mark, EveryColumn))
	}
	return cell.NewClassifier(more)
}

// in returns a classifier for each of d's columns that has marks of its own.
func (m marks) in(d *label.Directory) map[int]cell.Classifier {
	values, classifiers := map[int][]string{}, map[int]cell.Classifier{}
	for _, mark := range m {
		if place, value, ok := cutMark(mark, d); ok {
			values[place] = append(values[place], value)
			classifiers[place] = m.everywhere(values[place]...)
		}
	}
	return classifiers
}

// cutMark parts a mark after the name of one of d's columns, which may hold an equals sign itself.
func cutMark(mark string, d *label.Directory) (place int, value string, ok bool) {
	for at := range len(mark) {
		if mark[at] == '=' && at > 0 && !strings.HasPrefix(mark, EveryColumn) {
			if place, ok = d.Find(strings.TrimSpace(mark[:at])); ok {
				return place, mark[at+1:], true
			}
		}
	}
	return 0, "", false
}

// unplaced returns the marks that seem to name a column, but none of d's.
func (m marks) unplaced(d *label.Directory) marks {
	return slices.DeleteFunc(slices.Clone(m), func(mark string) bool {
		column, _, cut := strings.Cut(mark, "=")
		_, _, placed := cutMark(mark, d)
		return placed || !cut || !strings.ContainsFunc(column, unicode.IsLetter)
	})
}

// check refuses a mark that would do nothing, because it names no column of the files and is not among those seen in a cell.
func (m marks) check(files string, d *label.Directory, seen []string) error {
	for _, mark := range m.unplaced(d) {
		if column, _, _ := strings.Cut(mark, "="); !slices.Contains(seen, mark) {
			return fmt.Errorf("--missing %s: %w; if all of it is the value, write --missing %s",
				shellWord(mark), d.Lacks(files, strings.TrimSpace(column)), shellWord(EveryColumn+mark))
		}
	}
	for _, mark := range m {
		if _, value, ok := cutMark(mark, d); ok && strings.Contains(value, ",") && strings.Contains(value, "=") {
			return fmt.Errorf("--missing %s holds several marks; repeat the flag for each", shellWord(mark))
		}
	}
	return nil
}

// CheckMarks refuses a COLUMN=VALUE that names none of a stream's columns.
func CheckMarks(missing []string, file string, columns *label.Directory) error {
	return marks(missing).check(file, columns, nil)
}

// MissingFlag words the flag that makes value a missing one in a column.
func MissingFlag(column, value string) string { return "--missing " + shellWord(column+"="+value) }

var plainWord = regexp.MustCompile(`^[\pL\d_=.,:/+-]+$`)

func shellWord(s string) string {
	if plainWord.MatchString(s) {
		return s
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}
