package table

import (
	"cmp"

	"actc/internal/table/cell"
	"actc/internal/table/label"
)

// absent is the place of a column that a table does not have.
const absent = -1

// A binding is a layout matched to the columns of one table.
type binding struct {
	layout       *Layout
	target, site int
	inputs       []int
	levels       []*label.Vocabulary // for each input; nil for numbers
	sites        *label.Vocabulary
}

// newBinding is for no table until it has been given one by bind.
func newBinding(l *Layout) *binding {
	b := &binding{layout: l, site: absent, inputs: make([]int, len(l.Inputs)), sites: label.NewVocabulary(l.Sites)}
	for _, input := range l.Inputs {
		var levels *label.Vocabulary
		if len(input.Levels) > 0 {
			levels = label.NewVocabulary(input.Levels)
		}
		b.levels = append(b.levels, levels)
	}
	return b
}

// bind finds the layout's columns in d. It returns the first that d lacks, or "": the inputs come first, then the site.
func (b *binding) bind(d *label.Directory) (lacking string) {
	l := b.layout
	taken := map[int]bool{}
	find := func(name string) int {
		place, ok := d.Find(name)
		if ok && (!taken[place] || name == l.Site) {
			taken[place] = true
			return place
		}
		if lacking == "" {
			lacking = name
		}
		return absent
	}
	for i, input := range l.Inputs {
		b.inputs[i] = find(input.Name)
	}
	if l.Site != "" {
		b.site = find(l.Site)
	}
	b.target = find(l.Target)
	return lacking
}

// A row gives the cell at a place, where a number may carry the unit.
type row func(place int, unit string) cell.Cell

// sample fills x and returns the target and the site. It tells the site of a faulty row too.
func (b *binding) sample(r row, x []float64) (y float64, site string, f fault) {
	if y, f = b.targetOf(r); f.reason == "" {
		f = b.regressor(r, x)
	}
	if b.site == absent {
		return y, "", f
	}
	if site = b.siteOf(r); site == "" {
		return 0, "", cmp.Or(f, fault{reasonMissing, b.layout.Site})
	}
	return y, site, f
}

func (b *binding) targetOf(r row) (float64, fault) {
	return numberIn(r(b.target, b.layout.TargetUnit), b.layout.Target, b.layout.TargetBoolean)
}

// siteOf spells a known site as the layout does. It returns "" if the row names none.
func (b *binding) siteOf(r row) string {
	c := r(b.site, "")
	if c.Kind == cell.Missing {
		return ""
	}
	if id, ok := b.sites.Find(c.Level()); ok {
		return b.sites.Words[id]
	}
	return c.Level()
}

func (b *binding) regressor(r row, x []float64) (f fault) {
	for i, input := range b.layout.Inputs {
		c := r(b.inputs[i], input.Unit)
		if b.levels[i] == nil {
			if x[0], f = numberIn(c, input.Name, input.Boolean); f.reason != "" {
				return f
			}
			x = x[1:]
			continue
		}
		if c.Kind == cell.Missing {
			return fault{reasonMissing, input.Name}
		}
		level, ok := b.levels[i].Find(c.Level())
		if !ok && c.Kind == cell.Number {
			c.Text = "" // 2.0 is the level 2
			level, ok = b.levels[i].Find(c.Level())
		}
		if !ok {
			return fault{reasonUnseen, input.Name}
		}
		indicators := len(input.Levels) - 1
		if clear(x[:indicators]); level > 0 {
			x[level-1] = 1
		}
		x = x[indicators:]
	}
	return fault{}
}

func numberIn(c cell.Cell, column string, boolean bool) (float64, fault) {
	if c.Kind == cell.Number || c.Kind == cell.Boolean && boolean {
		return c.Value, fault{}
	}
	switch c.Kind {
	case cell.Infinite:
		return 0, fault{reasonInfinite, column}
	case cell.Ambiguous:
		return 0, fault{reasonAmbiguous, column}
	case cell.Word, cell.Boolean:
		return 0, fault{reasonWord, column}
	}
	return 0, fault{reasonMissing, column}
}
