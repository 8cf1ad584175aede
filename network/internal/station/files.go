package station

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"actc/internal/table"
	"actc/internal/text"
	"actc/messages"
	"actc/network/internal/clocked"
	"actc/network/internal/progress"
)

const (
	// turnRows bounds a turn, so that messages and orders are not kept waiting.
	turnRows = 1024
	// readerPatience is how long files wait for one whose rows are on the disk but not yet read.
	// They so keep the same step whether their rows were there at the start or came one by one.
	readerPatience = 100 * time.Millisecond
	reopenEvery    = 5 * time.Second
)

// files are those that a station follows.
type files struct {
	resolve func(name string) (path string, err error)
	wake    func()
	warn    func(string)

	list    []*inlet
	options table.Options
	layout  *table.Layout
	bySite  map[string]*member // nil without a site column

	catchUp catchUp
	stalled time.Time // since when they have waited for a reader
	changed bool
}

// add starts to follow a file from where it was left, unless it is followed already.
func (f *files) add(file *messages.FollowedFile, known *messages.FileProgress) (*inlet, error) {
	if i := slices.IndexFunc(f.list, func(in *inlet) bool { return in.name == file.Name }); i >= 0 {
		return f.list[i], nil
	}
	mark, err := progress.Mark(known)
	if err != nil {
		return nil, fmt.Errorf("the place to take up %s is damaged: %w", text.Name(file.Name), err)
	}
	in := &inlet{name: file.Name, path: file.Path, from: mark, used: mark.Tally.Used(), stop: make(chan struct{})}
	f.list = append(f.list, in)
	return in, nil
}

func (f *files) open(in *inlet) error {
	path, err := f.resolve(in.path)
	if err == nil {
		in.stream, err = table.Follow(path, f.options, in.from)
	}
	if err != nil {
		return err
	}
	go func() {
		for {
			select {
			case <-in.stream.Ready():
				f.wake()
			case <-in.stop:
				return
			}
		}
	}()
	return nil
}

// planned leaves out those that have only been surveyed.
func (f *files) planned() []*inlet {
	return slices.DeleteFunc(slices.Clone(f.list), func(in *inlet) bool { return in.account == nil })
}

func (f *files) keep(wanted func(*inlet) bool) {
	f.list = slices.DeleteFunc(f.list, func(in *inlet) bool {
		if wanted(in) {
			return false
		}
		if close(in.stop); in.stream != nil {
			_ = in.stream.Close() // it was only read
		}
		return true
	})
}

func (f *files) setOptions(encoded []byte) error {
	f.options = table.Options{}
	if err := json.Unmarshal(encoded, &f.options); err != nil {
		return fmt.Errorf("the order names no columns: %w", err)
	}
	return nil
}

// assign follows the files of a plan, and no others.
func (f *files) assign(plan *messages.StreamPlan, layout *table.Layout, members []*member, known []*messages.FileProgress) error {
	if err := f.setOptions(plan.Options); err != nil {
		return err
	}
	f.keep(func(in *inlet) bool { return named(plan.Files, in.name) != nil })
	for _, file := range plan.Files {
		before := named(known, file.Name)
		in, err := f.add(file, before)
		if err != nil {
			return err
		}
		if in.stream == nil && f.open(in) == nil { // a failure is told when it is tried again
			_, _ = in.stream.Peek() // so that its backlog is known
		}
		in.account, in.members = &messages.FileProgress{Surplus: before.GetSurplus()}, nil
		in.account.Strays = slices.DeleteFunc(slices.Clone(before.GetStrays()), func(site string) bool { return slices.Contains(layout.Sites, site) })
		for _, place := range file.Agents {
			in.members = append(in.members, members[place])
		}
	}
	if f.layout, f.bySite = layout, nil; layout.Site != "" {
		f.bySite = map[string]*member{}
		for i, site := range plan.Sites {
			f.bySite[site] = members[i]
		}
	}
	return nil
}

// dealWarmup gives the agents the rows that were taken before they were made.
func (f *files) dealWarmup(c *crew) {
	for _, in := range f.list {
		if len(in.members) > 0 {
			for _, r := range in.warmup {
				f.give(c, in, r)
			}
			in.warmup = nil
		}
	}
}

// deal gives the agents the rows that are waiting, a line of each file in turn.
func (f *files) deal(c *crew, clock *clocked.Alarm) {
	var open []*inlet
	for _, in := range f.list {
		if f.tend(in, clock); in.stream != nil && in.account != nil && !in.account.Ended && !in.spent() {
			open = append(open, in)
		}
	}
	if len(open) == 0 {
		return
	}
	for rows := 0; rows < turnRows; {
		if c.holdAt > 0 && c.busiest >= c.holdAt || !f.catchUp.due(open, clock) || f.awaitReader(open, clock) {
			return
		}
		before := rows
		for _, in := range open {
			if in.spent() || !f.catchUp.includes(in) {
				continue
			}
			if r, ok := in.next(f.layout); ok {
				f.give(c, in, r)
				rows++
			}
		}
		if f.catchUp.active() {
			f.catchUp.pass++
		} else if rows == before {
			f.noteEnds(open)
			return
		}
	}
	f.wake()
}

func (f *files) awaitReader(open []*inlet, clock *clocked.Alarm) bool {
	if !slices.ContainsFunc(open, func(in *inlet) bool { return in.stream.Buffered() == 0 && in.stream.Backlog() > 0 }) {
		f.stalled = time.Time{}
		return false
	}
	if f.stalled.IsZero() {
		f.stalled = clock.Now
	}
	return !clock.Due(f.stalled.Add(readerPatience))
}

func (f *files) give(c *crew, in *inlet, r siteRow) {
	m := in.memberFor(&r, f.bySite)
	if f.changed = true; r.dropped {
		m.account.Dropped++
		m.changed, in.vigil.dropping = true, true
		return
	}
	if in.used++; r.stray {
		in.noteStray(r.site, f.warn)
	}
	if m.spent() {
		in.account.Surplus++
	} else if c.give(m, r.row) && in.vigil.firstWild() {
		f.warn(fmt.Sprintf("%s line %d is far from what the model predicts, with %s = %g; such rows count for little unless they persist, "+
			"so give any mark for a missing value to --missing",
			text.Name(in.name), cmp.Or(r.line, in.mark().Line), f.layout.Target, r.y))
	}
}

// tend opens a file of the plan that has been missing, and passes on its reader's warnings.
func (f *files) tend(in *inlet, clock *clocked.Alarm) {
	if in.stream == nil && clock.Due(in.reopenAt) {
		if err := f.open(in); err != nil {
			if in.reopenAt.IsZero() {
				f.warn(fmt.Sprintf("%s cannot be opened, and will be tried again: %v", text.Name(in.name), err))
			}
			in.reopenAt = clock.Now.Add(reopenEvery)
			clock.Set(in.reopenAt)
		}
	}
	if in.stream != nil {
		for _, warning := range in.stream.Warnings() {
			f.warn(warning)
		}
	}
}

func (f *files) noteEnds(open []*inlet) {
	for _, in := range open {
		ended, err := in.stream.Ended()
		if in.account.Ended, f.changed = ended, f.changed || ended; err != nil {
			in.account.Failure = err.Error()
			f.warn(fmt.Sprintf("%v; the file is followed no further until --resume", err))
		}
	}
}
