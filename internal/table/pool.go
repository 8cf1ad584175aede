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
	surveys         []Survey
	directories     []*label.Directory
	booleansAreText bool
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
		if lacking > 0 && label.Key(c.Name) != label.Key(name) {
			name = c.Name // the part of it that the user gave may be there
		}
		return c, p.directories[lacking].Lacks(p.surveys[lacking].File, name)
	}
	return c, nil
}

// places finds a column in every table. If their names for it differ in a serial
// number, it goes by the part that they share. lacking is the first table without it, or -1.
func (p pool) places(name string) (places []int, common string, lacking int) {
	if len(p.directories) == 0 {
		return nil, name, -1
	}
	first := p.directories[0]
	at, ok := first.Find(name)
	if !ok {
		return nil, name, 0
	}
	own, shared := first.Names[at], first.Shared(at)
	_, unique := first.Find(shared)
	common = own
	for i, d := range p.directories {
		place, ok := d.Find(own)
		if !ok || label.Key(d.Names[place]) != label.Key(own) {
			if place, ok = d.Find(shared); !ok || !unique {
				return nil, shared, i
			}
			common = shared
		}
		places = append(places, place)
	}
	return places, common, -1
}

// merge joins the tables' views of a column. lacking is the first table without it, or -1.
func (p pool) merge(name string) (merged Column, lacking int) {
	places, common, lacking := p.places(name)
	merged.Name = common
	levels := label.NewVocabulary(nil)
	for i, place := range places {
		c := p.surveys[i].Columns[place]
		switch {
		case c.Numbers+c.Booleans == 0:
		case merged.Numbers+merged.Booleans == 0:
			merged.Constant, merged.Index = c.Constant, c.Index
		default:
			if c.Constant == nil || merged.Constant == nil || *c.Constant != *merged.Constant {
				merged.Constant = nil
			}
			merged.Index = merged.Index && c.Index
		}
		for _, x := range c.Extremes {
			x.file = p.surveys[i].File
			merged.Extremes = extremes(merged.Extremes).add(x)
		}
		if merged.Words == merged.Booleans && c.Words > 0 {
			merged.Word, merged.Word.file = c.Word, p.surveys[i].File
		}
		merged.Unit, merged.Aside = cmp.Or(merged.Unit, c.Unit), cmp.Or(merged.Aside, c.Aside)
		merged.Numbers += c.Numbers
		merged.Words += c.Words
		merged.Booleans += c.Booleans
		merged.Beside += c.Beside
		merged.DistinctWords = max(merged.DistinctWords, c.DistinctWords)
		for _, level := range c.Levels {
			levels.Add(level)
		}
	}
	merged.Levels = levels.Words
	if merged.boolean = merged.isBoolean() && !p.booleansAreText; merged.boolean {
		merged.Numbers, merged.Words = merged.Numbers+merged.Words, 0
	}
	return merged, lacking
}

// checkMarks refuses a COLUMN=VALUE that would do nothing.
func (p pool) checkMarks(missing marks) error {
	var seen []string
	for _, s := range p.surveys {
		seen = append(seen, s.SeenMarks...)
	}
	return missing.check(p.files(), label.NewDirectory(p.names()), seen)
}

// blame replaces err, which is about columns, if a table's shape is its true cause.
func blame(err error, surveys ...Survey) error {
	for _, s := range surveys {
		if s.Misshapen || err != nil && s.Cause != "" {
			return errors.New(s.Cause)
		}
	}
	return err
}
