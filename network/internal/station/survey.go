package station

import (
	"errors"
	"slices"
	"time"

	"actc/internal/online"
	"actc/internal/table"
	"actc/messages"
	"actc/network/internal/clocked"
	"actc/network/internal/source"
)

const (
	// While rows pour in, a survey waits for them: for a lull, or at the most for pourTime.
	lull, pourTime = 20 * time.Millisecond, 500 * time.Millisecond
	// Surveys of files that trickle are ever further apart, up to this.
	surveyBackoff = 5 * time.Second
)

// A surveyor describes the rows that wait in files which have no agents yet, so that the
// coordinator can choose columns and sites.
type surveyor struct {
	order *messages.SurveyOrder // nil if there is nothing to describe
	owed  bool

	waiting, told  int // rows, at the last look and at the last answer
	since, grownAt time.Time
	backoff        clocked.Backoff
}

// begin opens those of the order's files that the machine has.
func (s *surveyor) begin(order *messages.SurveyOrder, f *files, own *messages.Standing) error {
	*s = surveyor{order: order, owed: true}
	if err := f.setOptions(order.Options); err != nil {
		return err
	}
	for _, file := range order.Files {
		known := named(own.Files, file.Name)
		if known == nil {
			known = &messages.FileProgress{Mark: file.Mark}
		}
		in, err := f.add(file, known)
		if err == nil && in.stream == nil && in.account == nil {
			err = f.open(in)
		}
		if errors.Is(err, source.ErrElsewhere) {
			f.keep(func(other *inlet) bool { return other != in })
		} else if err != nil {
			return err
		}
	}
	return nil
}

// planned goes on only if some file still has no agent: its rows will show its sites.
func (s *surveyor) planned(f *files) {
	if s.order = nil; slices.ContainsFunc(f.list, func(in *inlet) bool { return len(in.members) == 0 }) {
		s.order = new(messages.SurveyOrder)
	}
}

// answer returns a survey if one is due.
func (s *surveyor) answer(f *files, clock *clocked.Alarm) (*messages.Surveyed, error) {
	if s.order == nil {
		return nil, nil
	}
	if order := s.order; len(order.Layout) > 0 {
		s.order, s.owed = nil, false
		return warmUp(f, order)
	}
	waiting := 0
	for _, in := range f.list {
		if in.stream != nil && len(in.members) == 0 {
			if waiting += in.stream.Buffered(); in.stream.Full() {
				waiting++
			}
		}
	}
	if waiting == s.told && !s.owed {
		return nil, nil
	}
	if s.since.IsZero() {
		s.since = clock.Now
	}
	if waiting != s.waiting || s.grownAt.IsZero() {
		s.waiting, s.grownAt = waiting, clock.Now
	}
	if !clock.Due(s.backoff.Until) || !clock.Due(s.grownAt.Add(lull)) && !clock.Due(s.since.Add(pourTime)) {
		return nil, nil
	}
	s.told, s.owed, s.since = waiting, false, time.Time{}
	s.backoff.Fail(clock.Now, surveyBackoff)
	return survey(f)
}

func survey(f *files) (*messages.Surveyed, error) {
	surveyed := new(messages.Surveyed)
	for _, in := range f.list {
		if in.stream == nil {
			continue
		}
		full := in.stream.Full() // before the rows, so that they are all there if it is
		waiting, err := in.stream.Peek()
		switch {
		case err == nil:
			surveyed.Files = append(surveyed.Files, &messages.FileSurvey{Name: in.name, Survey: encode(waiting.Survey()), Full: full})
		case in.account == nil:
			return nil, err
		}
	}
	return surveyed, nil
}

// warmUp takes the first rows of each file, and sums those that are fit to start from.
func warmUp(f *files, order *messages.SurveyOrder) (*messages.Surveyed, error) {
	layout, err := decodeLayout(order.Layout)
	if err != nil {
		return nil, err
	}
	surveyed := new(messages.Surveyed)
	var taken []*siteRow
	var rows []online.Row
	for _, in := range f.list {
		if named(order.Files, in.name) == nil {
			continue
		}
		for len(in.warmup) < 2*table.BufferRows && in.mark().Tally.Used()-in.used < int(order.WarmupRows) {
			r, ok := in.next(layout)
			if !ok {
				break
			}
			r.x, r.line = slices.Clone(r.x), in.mark().Line
			in.warmup = append(in.warmup, r)
		}
		for i := range in.warmup {
			if r := &in.warmup[i]; !r.dropped {
				r.warm, taken, rows = true, append(taken, r), append(rows, online.Row{X: r.x, Y: r.y})
			}
		}
		surveyed.Files = append(surveyed.Files, &messages.FileSurvey{Name: in.name, Tally: encode(in.mark().Tally)})
	}
	sums, aside := online.Warm(rows, len(layout.Features))
	for _, i := range aside {
		taken[i].warm = false
	}
	surveyed.Warmup = sums.Pack()
	return surveyed, nil
}
