package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"actc/internal/table/cell"
	"actc/internal/table/format"
	"actc/internal/table/label"
	"actc/internal/text"
)

const pivotRemedy = "pivot it to one row for each time and one column for each quantity, " +
	"as pandas.pivot_table, tidyr's pivot_wider or Flux's pivot() do"

// A shape is what a table has seen of rows that are not laid out as a table's should be.
type shape struct {
	misfits, short misfits // rows that are dropped for not matching the header, and that are filled up
	gap            string  // why cells that should have values have none

	absent    []string    // the Keys of the columns that the options name and the table lacks
	sightings map[int]int // by column, how many of its cells hold such a name
	sighted   map[int]string
}

// misfits counts rows, and keeps the first.
type misfits struct {
	rows  int
	first format.Record
}

func (m *misfits) add(r format.Record) {
	if m.rows++; m.rows == 1 {
		m.first = r
	}
}

// see takes a row, whose cells went to the columns at places.
func (s *shape) see(r format.Record, places []int) {
	switch r.Flaw {
	case format.ManyCells, format.FewCells, format.NotJSON, format.NotInflux, format.TooIntricate:
		s.misfits.add(r)
	case "":
		if len(r.Cells) < len(places) {
			s.short.add(r)
		}
		for i := 0; i < len(places) && len(s.absent) > 0; i++ {
			if value := r.Cell(i); strings.ContainsFunc(value, unicode.IsLetter) && s.holdsAbsentName(value) {
				s.sightings[places[i]]++
				s.sighted[places[i]] = cmp.Or(s.sighted[places[i]], text.Clip(value))
			}
		}
	}
}

// holdsAbsentName finds load in "sensor.load" and "home/Load/state", but not in "overload".
func (s *shape) holdsAbsentName(value string) bool {
	words := strings.FieldsFunc(strings.ToLower(value), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return slices.Contains(s.absent, label.Key(value)) || slices.ContainsFunc(words, func(word string) bool { return slices.Contains(s.absent, word) })
}

// mismatch words what is wrong if the misfits are most of a table's rows, and else returns "".
func (m misfits) mismatch(file string, rows int) string {
	if 2*m.rows <= rows {
		return ""
	}
	return m.word(file, rows)
}

func (m misfits) word(file string, rows int) string {
	r := m.first
	if r.Flaw != "" && r.Flaw != format.ManyCells && r.Flaw != format.FewCells {
		return fmt.Sprintf("%s has %d of %d rows with %s, first at line %d; mend them, or take them out", file, m.rows, rows, r.Flaw, r.End.Line)
	}
	return fmt.Sprintf("%s line %d has %s: rows have %s and the header %d, in %d of %d rows; name every column, and quote values that hold the separator",
		file, r.End.Line, cmp.Or(r.Flaw, format.FewCells), text.Counted(len(r.Cells), "cell"), len(r.Header.Names), m.rows, rows)
}

// The names of the two columns of a long table. Some keys mean it only where the value is the sole reading.
var (
	valueName   = regexp.MustCompile(`(^|\.)(value|values|val|state|reading|result|payload|messwert|wert|valeur|valor)$`)
	keyName     = regexp.MustCompile(`^(entityid|statisticid|field|variable|parameter|parametername|param|metric|quantity|pollutant|measurand|observedproperty)$`)
	weakKeyName = regexp.MustCompile(`^(measurement|measure|sensor|sensorname|sensortype|name|key|type|tag|tagname|topic|channel|signal|series)$`)
)

// diagnose words what in t's shape could keep a model from being made, or "". With certain,
// a model would be wrong even if it could be made. The columns are those of t's survey.
func (t *Table) diagnose(columns []Column) (cause string, certain bool) {
	target, targeted := t.directory.Find(t.options.Target)
	switch cause = t.shape.misfits.mismatch(t.name, len(t.lines)); {
	case cause != "":
		return cause, !t.live
	case targeted && columns[target].Numbers+columns[target].Words == 0:
		return cmp.Or(t.shape.gap, t.shape.short.mismatch(t.name, len(t.lines))), false
	case t.shape.sightings[0] == 1 && len(columns) > len(t.lines):
		return fmt.Sprintf("%s has its names, such as %q, down the first column; transpose it, so that each quantity is a column", t.name, t.shape.sighted[0]), false
	case len(t.lines) == 1 && !t.live && slices.ContainsFunc(columns, func(c Column) bool { return strings.Contains(c.Name+".", ".1.") }):
		return t.name + " is one JSON object that holds its rows in arrays; write it as JSON Lines, with one object for each row", false
	case !targeted:
		target = absent
	}
	return t.longFormat(columns, target)
}

// longFormat is diagnose for a table with one value on a line, and beside it the name of its quantity.
func (t *Table) longFormat(columns []Column, target int) (cause string, certain bool) {
	value, sole := valueColumn(columns)
	if value == absent {
		return "", false
	}
	long := func(key int, example string) string {
		return fmt.Sprintf("%s is in long format: each line holds one value in column %q, of the quantity that column %q names, such as %q; %s",
			t.name, columns[value].Name, columns[key].Name, example, pivotRemedy)
	}
	for key := range columns {
		if seen := t.shape.sightings[key]; (seen > 1 || seen == 1 && len(t.lines) < openRows) && len(t.shape.absent) > 0 {
			return long(key, t.shape.sighted[key]), false
		}
	}
	if target != value && (target != absent || !sole) {
		return "", false
	}
	named := valueName.MatchString(label.Key(columns[value].Name))
	timed := slices.ContainsFunc(columns, func(c Column) bool { return timeName.MatchString(c.Name) })
	for key, c := range columns {
		switch name := label.Key(c.Name); {
		case key == value || !c.isText() || c.DistinctWords < 2 || t.columns[key].site || unicode.IsDigit(rune(c.Word.Text[0])):
		case keyName.MatchString(name) || sole && (weakKeyName.MatchString(name) || len(columns) == 2 && strings.Contains(c.Word.Text, "/")): // a topic
			return long(key, c.Word.Text), named && len(t.options.Features) == 0
		case sole && target == value && (named || timed):
			cause = fmt.Sprintf("%s has readings only in column %q, and may be in long format, with one value on a line: if so, %s; if not, name text columns with --features",
				t.name, columns[value].Name, pivotRemedy)
		}
	}
	return cause, false
}

// valueColumn returns the column that would hold the values of a long table, and whether no other holds readings.
func valueColumn(columns []Column) (value int, sole bool) {
	var readings []int
	for i, c := range columns {
		if c.Numbers > 0 && c.Aside == "" && !c.Index && !timeName.MatchString(c.Name) {
			readings = append(readings, i)
		}
	}
	if len(readings) == 1 {
		return readings[0], true
	}
	for _, i := range readings {
		if valueName.MatchString(label.Key(columns[i].Name)) {
			return i, false
		}
	}
	return absent, false
}

// hasValue reports whether a cell of this kind can be a target.
func hasValue(k cell.Kind) bool { return k == cell.Number || k == cell.Boolean }
