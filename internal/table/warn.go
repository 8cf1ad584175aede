package table

import (
	"fmt"
	"slices"
	"strconv"

	"actc/internal/table/label"
	"actc/internal/text"
)

// warn words what may make l another layout than the user expects.
func (l *Layout) warn(p pool) {
	for _, s := range p.surveys {
		if l.Warnings = append(l.Warnings, s.Warnings...); s.Cause != "" && l.onlyTime() {
			l.Warnings = append(l.Warnings, s.Cause)
		}
	}
	if apart := l.apart(); apart != "" {
		l.Warnings = append(l.Warnings, fmt.Sprintf("no row of %s has both %q and %s; if it is in long format, %s", p.files(), l.Target, apart, pivotRemedy))
	}
	unshared := map[string]string{} // columns that some file lacks, by quantity
	for _, out := range l.LeftOut {
		c, lacking := p.merge(out.Column)
		if quantity := label.Quantity(out.Column); lacking >= 0 {
			if other, ok := unshared[quantity]; ok && slices.Contains(p.directories[lacking].Names, other) {
				l.Warnings = append(l.Warnings, fmt.Sprintf("columns %q and %q are both left out, since their names differ; convert them to one unit, and give them one name",
					other, out.Column))
			}
			unshared[quantity] = out.Column
		}
		if out.Reason == "text" && c.Booleans < c.Words && c.Booleans >= 9*(c.Words-c.Booleans) {
			l.Warnings = append(l.Warnings, fmt.Sprintf("column %q would read as 1 and 0 but for %s, so it is left out; if that marks a missing value, add %s",
				c.Name, c.Word, MissingFlag(c.Name, c.Word.Text)))
		}
	}
	names := slices.Concat(l.Features, l.Sites)
	if i := slices.IndexFunc(names, text.Garbled); i >= 0 {
		l.Warnings = append(l.Warnings, fmt.Sprintf("%q in %s seems to be in another code page than Windows-1252; save as UTF-8 to keep such names", text.Clip(names[i]), p.files()))
	}
	l.warnOfSentinels(p)
}

// apart lists the columns that were left out because no row has them and the target.
func (l *Layout) apart() string {
	var names []string
	for _, out := range l.LeftOut {
		if out.Reason == leftOutApart {
			names = append(names, strconv.Quote(out.Column))
		}
	}
	if len(names) > 1 {
		return "one of " + text.List(names, 5)
	}
	return text.List(names, 1)
}

// onlyTime reports whether l has no input but a clock.
func (l *Layout) onlyTime() bool {
	return !slices.ContainsFunc(l.Inputs, func(input Input) bool { return !timeName.MatchString(input.Name) })
}

func (l *Layout) longFormat(p pool, others string) error {
	return fmt.Errorf("no row of %s has both %q and %s, as in long format, where a line holds one value; %s", p.files(), l.Target, others, pivotRemedy)
}
