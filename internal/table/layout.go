package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"actc/internal/table/label"
	"actc/internal/text"
)

// MaxFeatures is the most regressors that a layout may have.
const MaxFeatures = 4095

// A Layout says how a row of any of the tables becomes a regressor.
type Layout struct {
	Target        string  `json:"target"`
	TargetUnit    string  `json:"target_unit,omitempty"`
	TargetBoolean bool    `json:"target_boolean,omitempty"`
	Inputs        []Input `json:"inputs"`
	// Features names the regressor's entries: a numeric column, or "column=level".
	Features []string  `json:"features"`
	Site     string    `json:"site,omitempty"`
	Sites    []string  `json:"sites,omitempty"` // those with a target in some row, spelt as Rows will spell it
	Missing  []string  `json:"missing,omitempty"`
	LeftOut  []LeftOut `json:"left_out,omitempty"`
	// Warnings are to be shown to the user.
	Warnings []string `json:"warnings,omitempty"`
	// Sentinels are the values that some of the warnings take for marks of a missing one.
	Sentinels map[float64]Sentinel `json:"-"`
}

// An Input is a column that the model reads.
type Input struct {
	Name string `json:"name"`
	Unit string `json:"unit,omitempty"` // that its numbers may carry
	// Boolean is set if words such as True and off stand for 1 and 0 in it.
	Boolean bool `json:"boolean,omitempty"`
	// Levels are the values of a text column. The first is the baseline, and
	// each other has an indicator.
	Levels []string `json:"levels,omitempty"`
}

// LeftOut is a column that could have been a feature.
type LeftOut struct {
	Column string `json:"column"`
	Reason string `json:"reason"` // such as "text", "constant" or "not in FILE"
}

func (l LeftOut) String() string { return fmt.Sprintf("%s (%s)", l.Column, l.Reason) }

const (
	leftOutIndex = "a row index"
	leftOutApart = "never in a row with the target"
	// openRows have to come before a column that messages may yet bring is taken to be absent.
	openRows = 20
)

// FeatureNames returns the Features of a layout with these inputs.
func FeatureNames(inputs []Input) []string {
	var names []string
	for _, input := range inputs {
		if len(input.Levels) == 0 {
			names = append(names, input.Name)
			continue
		}
		for _, level := range input.Levels[1:] {
			names = append(names, input.Name+"="+level)
		}
	}
	return label.Distinct(names)
}

// Choose makes the layout that all the surveyed tables share. Columns are
// spelt as in the first. Surveys of streams that have no header yet are ignored.
func Choose(surveys []Survey, o Options) (*Layout, error) {
	p, err := newPool(surveys)
	if err != nil {
		return nil, blame(err, surveys...)
	}
	p.booleansAreText = o.BooleansAreText
	l, err := choose(p, o)
	if err := blame(err, surveys...); err != nil {
		return nil, err
	}
	l.warn(p)
	return l, p.checkMarks(o.Missing)
}

func choose(p pool, o Options) (*Layout, error) {
	if o.Target == "" {
		return nil, fmt.Errorf("name the column to predict with --target; %s has %s", p.files(), text.List(p.directories[0].Names, 20))
	}
	target, err := p.column(o.Target)
	switch {
	case err != nil:
		return nil, err
	case target.isText():
		return nil, fmt.Errorf("the target %q holds text, such as %s; name a column of numbers with --target, or mark a word with --missing",
			target.Name, target.Word)
	case target.Numbers == 0:
		return nil, fmt.Errorf("the target %q has no values in %s; name another column with --target", target.Name, p.files())
	}
	l := &Layout{Target: target.Name, TargetUnit: target.Unit, TargetBoolean: target.boolean, Missing: o.Missing}
	if o.Site != "" {
		if err := l.chooseSite(p, o.Site); err != nil {
			return nil, err
		}
	}
	if len(o.Features) == 0 {
		l.chooseAll(p)
	} else if err := l.chooseNamed(p, o.Features); err != nil {
		return nil, err
	}
	return l, l.nameFeatures(p)
}

// CheckNames reports a column that o names and a table lacks, which no number of
// further rows would mend.
func CheckNames(surveys []Survey, o Options) error {
	p, _ := newPool(surveys) // with no rows yet, it has whatever headers there are
	if slices.ContainsFunc(surveys, func(s Survey) bool { return s.Open && s.Rows < openRows }) {
		return nil
	}
	for _, name := range o.names() {
		if _, err := p.column(name); err != nil {
			return blame(err, surveys...)
		}
	}
	return nil
}

// SitesOf returns, for each survey, the places in l.Sites of the sites that it shows.
func (l *Layout) SitesOf(surveys []Survey) [][]int {
	sites, places := label.NewVocabulary(l.Sites), make([][]int, len(surveys))
	for i := range surveys {
		p, _ := newPool(surveys[i : i+1]) // one with no rows shows no sites
		column, _ := p.merge(l.Site)
		for _, level := range column.Levels {
			if place, ok := sites.Find(level); ok {
				places[i] = append(places[i], int(place))
			}
		}
	}
	return places
}

// AddSites adds those of the names that l has no site for yet.
func (l *Layout) AddSites(names []string) {
	sites := label.NewVocabulary(l.Sites)
	for _, name := range names {
		sites.Add(name)
	}
	l.Sites = sites.Words
}

func (l *Layout) chooseSite(p pool, name string) error {
	site, err := p.column(name)
	switch {
	case err != nil:
		return err
	case site.Name == l.Target:
		return fmt.Errorf("%q is both the target and the site; name another column with --site", site.Name)
	case len(site.Levels) == 0:
		return fmt.Errorf("the site column %q has no values in %s; name another column with --site, or use --agents", site.Name, p.files())
	case len(site.Levels) > maxSites:
		return fmt.Errorf("the site column %q has more than %d values; name a column that groups the rows, or use --agents", site.Name, maxSites)
	}
	l.Site, l.Sites = site.Name, site.Levels
	return nil
}

// chooseAll takes every numeric column that says something.
func (l *Layout) chooseAll(p pool) {
	for _, name := range p.names() {
		c, lacking := p.merge(name)
		if lacking >= 0 {
			c.Name = name
		}
		if c.Name == l.Target || c.Name == l.Site {
			continue
		}
		reason := c.uselessness()
		switch {
		case lacking >= 0:
			reason = "not in " + p.surveys[lacking].File
		case c.isText():
			reason = "text"
		case reason != "":
		case c.Aside != "":
			reason = c.Aside
		case c.Index:
			reason = leftOutIndex
		case c.Beside == 0:
			reason = leftOutApart
		}
		l.take(Input{Name: c.Name, Unit: c.Unit, Boolean: c.boolean}, reason)
	}
	// With nothing else to go on, a column that counts is the x of a plain y against x.
	counter := slices.IndexFunc(l.LeftOut, func(out LeftOut) bool { return out.Reason == leftOutIndex && !isIndexName(out.Column, false) })
	if len(l.Inputs) == 0 && counter >= 0 && l.apart() == "" {
		l.take(Input{Name: l.LeftOut[counter].Column}, "")
		l.LeftOut = slices.Delete(l.LeftOut, counter, counter+1)
	}
}

func (l *Layout) chooseNamed(p pool, names []string) error {
	seen := map[string]bool{}
	for _, name := range names {
		c, err := p.column(name)
		switch {
		case err != nil:
			return err
		case c.Name == l.Target:
			return fmt.Errorf("%q is the target, so it cannot be a feature; take it out of --features", c.Name)
		case seen[c.Name]:
			continue
		case c.Beside == 0 && !c.isText() && c.uselessness() == "":
			return l.longFormat(p, strconv.Quote(c.Name))
		}
		seen[c.Name] = true
		input := Input{Name: c.Name, Unit: c.Unit, Boolean: c.boolean}
		if c.isText() {
			if len(c.Levels) > maxLevels {
				return fmt.Errorf("the text column %q has more than %d values, too many for indicators; take it out of --features", c.Name, maxLevels)
			}
			input.Unit = ""
			input.Levels = slices.SortedFunc(slices.Values(c.Levels), func(a, b string) int { return strings.Compare(label.Fold(a), label.Fold(b)) })
		}
		l.take(input, c.uselessness())
	}
	return nil
}

// uselessness says why c cannot be a feature even if named, or "" if it can.
func (c Column) uselessness() string {
	switch {
	case c.Numbers+c.Words == 0:
		return "empty"
	case c.isText() && len(c.Levels) < 2, !c.isText() && c.Constant != nil:
		return "constant"
	}
	return ""
}

// take adds input, unless there is a reason to leave it out.
func (l *Layout) take(input Input, reason string) {
	if reason != "" {
		l.LeftOut = append(l.LeftOut, LeftOut{Column: input.Name, Reason: reason})
		return
	}
	l.Inputs = append(l.Inputs, input)
}

func (l *Layout) nameFeatures(p pool) error {
	l.Features = FeatureNames(l.Inputs)
	if len(l.Features) > MaxFeatures {
		return fmt.Errorf("there are %d features, and the limit is %d; name fewer with --features", len(l.Features), MaxFeatures)
	}
	if apart := l.apart(); apart != "" && l.onlyTime() {
		return l.longFormat(p, apart)
	}
	if len(l.Features) > 0 {
		return nil
	}
	if len(l.LeftOut) == 0 {
		return fmt.Errorf("%s has no column to predict %q from; add one", p.files(), l.Target)
	}
	reasons := make([]string, len(l.LeftOut))
	for i, out := range l.LeftOut {
		reasons[i] = out.String()
	}
	return fmt.Errorf("%s has no column to predict %q from, having left out %s; add rows, or name text columns or an index with --features",
		p.files(), l.Target, text.List(reasons, 10))
}
