package table

import (
	"math"
	"regexp"
	"slices"

	"actc/internal/table/cell"
	"actc/internal/table/label"
)

const (
	maxLevels = 1000    // of one text feature
	maxSites  = 100_000 // in one site column
	// minCounted is the fewest rows in which 1, 2, 3… is an index whatever its name.
	minCounted = 30
)

// A Survey describes a table without its rows.
type Survey struct {
	File    string   `json:"file"`
	Hash    string   `json:"hash,omitempty"` // SHA-256 of the decoded text; none for a stream
	Rows    int      `json:"rows"`
	Columns []Column `json:"columns"`
}

// A Column is what Choose needs to know about one.
type Column struct {
	Name    string `json:"name"`
	Numbers int    `json:"numbers"`
	Words   int    `json:"words"`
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
}

// isText tells a column of text from one of numbers with stray words.
func (c Column) isText() bool {
	return c.Words > 0 && (c.Numbers == 0 ||
		c.Words > c.Numbers && c.DistinctWords > 1 ||
		c.Words*10 > c.Numbers && c.DistinctWords > fewWords)
}

// Survey describes t.
func (t *Table) Survey() Survey {
	s := Survey{File: t.name, Hash: t.hash, Rows: len(t.lines)}
	target, targeted := t.directory.Find(t.options.Target)
	// A level seen only without a target could not be learnt.
	labelled := func(row int) bool { return !targeted || t.columns[target].kinds[row] == cell.Number }
	headerless := len(t.columns) > 1 && t.columns[1].name == label.Unnamed(1)
	for place, c := range t.columns {
		summary := c.survey(place == 0 && !headerless)
		if t.live {
			summary.Constant = nil // it may yet vary
		}
		switch {
		case c.site:
			summary.Levels = c.levels(maxSites, labelled)
		case c.vocabulary != nil && summary.isText():
			summary.Levels = c.levels(maxLevels, labelled)
		}
		s.Columns = append(s.Columns, summary)
	}
	return s
}

func (c *column) survey(leading bool) Column {
	s := Column{Name: c.name, DistinctWords: len(c.strays.words), Unit: c.unit}
	var first, previous float64
	constant, whole, steps := true, true, 0
	for row, k := range c.kinds {
		switch value := c.values[row]; k {
		case cell.Word:
			s.Words++
		case cell.Number, cell.Ambiguous:
			if s.Numbers == 0 {
				first = value
			} else if value == previous+1 {
				steps++
			}
			constant, previous = constant && value == first, value
			s.Extremes = extremes(s.Extremes).add(Extreme{value, 1})
			whole = whole && value == math.Trunc(value)
			s.Numbers++
		}
	}
	if constant && s.Numbers > 0 {
		s.Constant = &first
	}
	s.Index = steps == s.Numbers-1 && (first == 0 || first == 1) && s.Numbers >= minCounted ||
		whole && 2*steps > s.Numbers && isCounterName(c.name) || // a logger's counter skips, and starts again
		whole && s.Numbers > 0 && isIndexName(c.name, leading) && c.allDiffer()
	return s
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
