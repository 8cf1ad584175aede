package table

import (
	"cmp"
	"math"
	"regexp"
	"slices"

	"actc/internal/table/cell"
	"actc/internal/table/format"
	"actc/internal/table/label"
)

const (
	maxLevels = 1000    // of one text feature
	maxSites  = 100_000 // in one site column
	// minCounted is the fewest rows in which 1, 2, 3… is an index whatever its name.
	minCounted = 30
	// manyMisfits, if they are also 5% of the rows, are a change in the logger and no accident.
	manyMisfits = 10
	// earliestEpoch is 2001 in Unix seconds.
	earliestEpoch = 1e9
)

// A Survey describes a table without its rows.
type Survey struct {
	File    string   `json:"file"`
	Hash    string   `json:"hash,omitempty"` // SHA-256 of the decoded text; none for a stream
	Rows    int      `json:"rows"`
	Columns []Column `json:"columns"`
	// Cause is what in the table's shape would be to blame if no layout can be chosen.
	// With Misshapen, none should be.
	Cause     string `json:"cause,omitempty"`
	Misshapen bool   `json:"misshapen,omitempty"`
	// SeenMarks are those of Options.Missing that look like COLUMN=VALUE, but which a cell holds whole.
	SeenMarks []string `json:"seen_marks,omitempty"`
	Warnings  []string `json:"warnings,omitempty"`
	// Open is set if further rows may bring further columns.
	Open bool `json:"open,omitempty"`
}

// A Column is what Choose needs to know about one.
type Column struct {
	Name    string `json:"name"`
	Numbers int    `json:"numbers,omitempty"`
	Words   int    `json:"words,omitempty"`
	// Booleans are those of the words that stand for 0 or 1, and Word is the first of the others, if there are any.
	Booleans int   `json:"booleans,omitempty"`
	Word     Quote `json:"word,omitzero"`
	// Beside counts its values in rows that have a target.
	Beside int `json:"beside,omitempty"`
	// Aside is what it is if not a reading: "a tag" or "a timestamp".
	Aside string `json:"aside,omitempty"`
	// DistinctWords stops counting a little above a handful.
	DistinctWords int `json:"distinct_words,omitempty"`
	// Constant is the value of every number, if they are all the same and no more will come.
	Constant *float64 `json:"constant,omitempty"`
	Index    bool     `json:"index,omitempty"` // it numbers the rows
	Unit     string   `json:"unit,omitempty"`  // that its numbers carry
	// Extremes are its few lowest and highest numbers, in ascending order.
	Extremes []Extreme `json:"extremes,omitempty"`
	// Levels are the values of the site column or of a named text feature, up to one past the limit.
	Levels []string `json:"levels,omitempty"`

	boolean bool // merged from all tables, it has proved to be one
}

// isText tells a column of text from one of numbers with stray words.
func (c Column) isText() bool {
	return c.Words > 0 && (c.Numbers == 0 ||
		c.Words > c.Numbers && c.DistinctWords > 1 ||
		c.Words*10 > c.Numbers && c.DistinctWords > fewWords)
}

// isBoolean reports whether c holds nothing but 0, 1 and words for them. Without
// such words it needs both numbers, since a reading may rest at zero for long.
func (c Column) isBoolean() bool {
	return c.Booleans == c.Words && (c.Words > 0 || len(c.Extremes) == 2) &&
		!slices.ContainsFunc(c.Extremes, func(x Extreme) bool { return x.Value != 0 && x.Value != 1 })
}

// Survey describes t.
func (t *Table) Survey() Survey {
	s := Survey{File: t.name, Hash: t.hash, Rows: len(t.lines), SeenMarks: t.seenMarks, Warnings: t.warnings}
	target, targeted := t.directory.Find(t.options.Target)
	// A level seen only without a target could not be learnt.
	labelled := func(row int) bool { return !targeted || hasValue(t.columns[target].kinds[row]) }
	headerless := len(t.columns) > 1 && t.columns[1].name == label.Unnamed(1)
	for place, c := range t.columns {
		summary := c.survey(t.lines, labelled)
		summary.Index = c.isIndex(place == 0 && !headerless)
		if t.live {
			summary.Constant, s.Open = nil, c.keyed // it may yet vary
		}
		switch {
		case c.site:
			summary.Levels = c.levels(maxSites, labelled)
		case c.vocabulary != nil && summary.isText():
			summary.Levels = c.levels(maxLevels, labelled)
		}
		s.Columns = append(s.Columns, summary)
	}
	if misfits := t.shape.misfits; !t.live && misfits.rows >= manyMisfits && 20*misfits.rows >= s.Rows {
		s.Warnings = append(slices.Clip(s.Warnings), misfits.word(t.name, s.Rows))
	}
	s.Cause, s.Misshapen = t.diagnose(s.Columns)
	if named := label.NewDirectory(t.options.names()); len(t.options.Features) > 0 {
		for place, c := range s.Columns {
			if t.columns[place].vocabulary == nil && !named.Asks(c.Name) {
				s.Columns[place] = Column{Name: c.Name} // the rest would only cost bits on the link
			}
		}
	}
	return s
}

func (c *column) survey(lines []int32, labelled func(row int) bool) Column {
	s := Column{Name: c.name, DistinctWords: len(c.strays.words), Unit: c.unit, Aside: c.aside, Word: cmp.Or(c.word, c.strays.first)}
	low, high := math.Inf(1), math.Inf(-1) // of the booleans
	for row, k := range c.kinds {
		if k != cell.Missing && labelled(row) {
			s.Beside++
		}
		switch value := c.values[row]; k {
		case cell.Word:
			s.Words++
		case cell.Boolean:
			s.Words, s.Booleans, low, high = s.Words+1, s.Booleans+1, min(low, value), max(high, value)
		case cell.Number, cell.Ambiguous:
			s.Numbers, s.Extremes = s.Numbers+1, extremes(s.Extremes).add(Extreme{Value: value, Count: 1, Line: int(lines[row])})
		}
	}
	if !s.isBoolean() {
		low, high = math.Inf(1), math.Inf(-1)
	}
	for _, x := range s.Extremes {
		low, high = min(low, x.Value), max(high, x.Value)
	}
	if low == high {
		s.Constant = &low
	}
	if c.keyed && s.Numbers > 0 && low >= earliestEpoch && timeName.MatchString(c.name) {
		s.Aside = format.AsideTime
	}
	return s
}

var timeName = regexp.MustCompile(`(?i:(^|[\W_])(t|ts|tst|time|timestamp|date|datetime|epoch|unix|unixtime|millis|at)([\W_]|$))|[a-z](Time|At)`)

// isIndex reports whether c numbers the rows.
func (c *column) isIndex(leading bool) bool {
	var first, previous float64
	whole, numbers, steps := true, 0, 0
	for row, k := range c.kinds {
		if k != cell.Number && k != cell.Ambiguous {
			continue
		}
		value := c.values[row]
		if numbers++; numbers == 1 {
			first = value
		} else if value == previous+1 {
			steps++
		}
		previous, whole = value, whole && value == math.Trunc(value)
	}
	return steps == numbers-1 && (first == 0 || first == 1) && numbers >= minCounted ||
		whole && 2*steps > numbers && isCounterName(c.name) || // a logger's counter skips, and starts again
		whole && numbers > 0 && isIndexName(c.name, leading) && c.allDiffer()
}

// isIndexName trusts some names only at the start of a header: NO is also a gas.
func isIndexName(name string, leading bool) bool {
	switch label.Key(name) {
	case "", "id", "idx", "index", "row", "rowid", "rownames", "row.names", "rownumber", "unnamed:0":
		return true
	case "no", "nr", label.Unnamed(0):
		return leading
	}
	return false
}

// isCounterName knows names that mean an index if the column mostly counts up: RECORD, sample_no.
func isCounterName(name string) bool { return counterName.MatchString(label.Key(name)) }

var counterName = regexp.MustCompile(`^(rec|record|row|line|entry|sample|scan|obs|observation|reading|frame|packet|seq|sequence|serial|counter)?\.?` +
	`(no|nr|nbr|num|number|id|idx|index|counter)?$`)

func (c *column) allDiffer() bool {
	var numbers []float64
	for row, k := range c.kinds {
		if k == cell.Number {
			numbers = append(numbers, c.values[row])
		}
	}
	slices.Sort(numbers)
	return len(numbers) == len(slices.Compact(numbers))
}

func (c *column) levels(limit int, wanted func(row int) bool) []string {
	seen := label.NewVocabulary(nil)
	for row := 0; row < len(c.kinds) && len(seen.Words) <= limit; row++ {
		if c.kinds[row] != cell.Missing && wanted(row) {
			seen.Add(c.cell(row).Level())
		}
	}
	return seen.Words
}
