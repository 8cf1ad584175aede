package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"actc/internal/table/label"
	"actc/internal/text"
)

// A pool is the surveys that have columns, seen as one table.
type pool struct {
	surveys     []Survey
	directories []*label.Directory
}

func newPool(surveys []Survey) (pool, error) {
	var p pool
	rows := 0
	for _, s := range surveys {
		if len(s.Columns) == 0 {
			continue
		}
		names := make([]string, len(s.Columns))
		for i, c := range s.Columns {
			names[i] = c.Name
		}
		p.surveys, p.directories, rows = append(p.surveys, s), append(p.directories, label.NewDirectory(names)), rows+s.Rows
	}
	switch {
	case len(p.surveys) == 0:
		return p, errors.New("there are no rows to learn from; give a table with a header and rows")
	case rows == 0:
		return p, fmt.Errorf("there are no rows below the header of %s; give a table with rows", p.files())
	}
	return p, nil
}

func (p pool) files() string {
	files := make([]string, len(p.surveys))
	for i, s := range p.surveys {
		files[i] = s.File
	}
	return text.List(files, 3)
}

// names returns the first table's columns, then those that only others have.
func (p pool) names() []string {
	names, seen := slices.Clone(p.directories[0].Names), map[string]bool{}
	for _, d := range p.directories[1:] {
		for _, name := range d.Names {
			if _, ok := p.directories[0].Find(name); !ok && !seen[label.Key(name)] {
				names, seen[label.Key(name)] = append(names, name), true
			}
		}
	}
	return names
}

// column returns the named column, which every table must have.
func (p pool) column(name string) (Column, error) {
	c, lacking := p.merge(name)
	if lacking >= 0 {
		return c, p.directories[lacking].Lacks(p.surveys[lacking].File, name)
	}
	return c, nil
}

// merge joins the tables' views of a column. lacking is the first table without it, or -1.
func (p pool) merge(name string) (merged Column, lacking int) {
	levels := label.NewVocabulary(nil)
	for i, d := range p.directories {
		place, ok := d.Find(name)
		if !ok {
			return merged, i
		}
		c := p.surveys[i].Columns[place]
		if i == 0 {
			merged.Name = c.Name
		}
		switch {
		case c.Numbers == 0:
		case merged.Numbers == 0:
			merged.Constant, merged.Index = c.Constant, c.Index
		default:
			if c.Constant == nil || merged.Constant == nil || *c.Constant != *merged.Constant {
				merged.Constant = nil
			}
			merged.Index = merged.Index && c.Index
		}
		for _, x := range c.Extremes {
			merged.Extremes = extremes(merged.Extremes).add(x)
		}
		merged.Unit = cmp.Or(merged.Unit, c.Unit)
		merged.Numbers += c.Numbers
		merged.Words += c.Words
		merged.DistinctWords = max(merged.DistinctWords, c.DistinctWords)
		for _, level := range c.Levels {
			levels.Add(level)
		}
	}
	merged.Levels = levels.Words
	return merged, -1
}
