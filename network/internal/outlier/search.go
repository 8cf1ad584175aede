// Package outlier finds the few rows of a table that do not follow the model of the rest. The
// rows stay on their hosts: the coordinator sends a screen, and gets the moments of the rows that pass.
//
// Bad rows hide by bending a fit toward themselves, so the search first narrows to rows that it can
// trust: those ordinary in every column, and then those close to their own fit. It then widens to every
// row that those could have predicted, allowing for its leverage, so that a rare but real event comes back.
package outlier

import (
	"math"
	"slices"

	"actc/internal/lists"
	"actc/internal/model"
	"actc/messages"
)

// Residuals are in deviations of the noise.
const (
	// trustedResidual is tight enough that a tenth of the rows cannot hide by raising the noise.
	trustedResidual = 2.25
	// robustResidual is passed by all but one normal row in 150,000.
	robustResidual = 4.5
	// grossResidual is so wide that a heavy tail is taken in whole, and only rows beyond a gap stay out.
	grossResidual = 10
	// doubt is the standard errors by which a prediction may miss.
	doubt = 3

	maxSteps = 6 // of narrowing, and of widening
	// spareRows, beyond the coefficients, are the fewest that can tell noise from a bad row.
	spareRows = 3
	// priorRows is the weight of all sites' noise in the estimate of one site's.
	priorRows = 10
)

// An Agent is what is known of one agent's rows before any is judged.
type Agent struct {
	Moments *model.Moments
	Bulk    *messages.Bulk
}

// Screened rows are those that pass a screen.
type Screened struct {
	Screen  *messages.Screen // nil for all rows
	Moments []*model.Moments // by agent
	// Worst are the most influential of the rows that fail.
	Worst []*messages.Outlier
}

// Rows counts those that pass.
func (s Screened) Rows() (rows int) {
	for _, m := range s.Moments {
		rows += m.Rows
	}
	return rows
}

func (s Screened) remote() bool {
	return slices.ContainsFunc(s.Worst, func(o *messages.Outlier) bool { return o.Leverage > remoteLeverage })
}

// A Search looks for outliers among the agents' rows.
type Search struct {
	Agents   []Agent
	Features int
	// PerSite judges a row by the model of its own site.
	PerSite bool
	// Measure has the hosts apply a screen, which has one band or one for each agent.
	Measure func(*messages.Screen) (Screened, error)
}

func (s *Search) all() Screened {
	return Screened{Moments: lists.Map(s.Agents, func(a Agent) *model.Moments { return a.Moments })}
}

// Possible reports whether there are rows enough to search.
func (s *Search) Possible() bool { return s.enough(s.all()) }

// Robust returns the rows to learn from: all but the outliers. They are those last measured, unless
// their Screen is nil.
func (s *Search) Robust() (Screened, error) {
	return s.search(robustResidual, func(Screened, bool) bool { return true })
}

// Deciding returns the rows that are not gross outliers, if those are a minority and decide least squares.
// Otherwise it returns all rows, on most tables after two or three exchanges.
func (s *Search) Deciding() (Screened, error) {
	kept, err := s.search(grossResidual, s.decided)
	if all := s.all(); err != nil || float64(kept.Rows()) < (1-minority)*float64(all.Rows()) {
		return all, err
	}
	return kept, nil
}

// search returns all rows as soon as those that it leaves out do not matter, even if some may be remote.
func (s *Search) search(limit float64, matter func(kept Screened, remote bool) bool) (Screened, error) {
	all := s.all()
	if !s.enough(all) {
		return all, nil
	}
	kept, err := s.ordinary()
	if err != nil {
		return all, err
	}
	for step, last := 0, math.Inf(1); step < maxSteps; step++ {
		f := s.fit(kept)
		if f.noise > 0.8*last {
			break
		}
		next, err := s.Measure(f.narrow())
		if err != nil {
			return all, err
		}
		if last = f.noise; s.enough(next) {
			kept = next
		}
		if step == 0 && !matter(kept, true) {
			return all, nil
		}
	}
	for step, last := 0, -1; step < maxSteps && kept.Rows() != last; step++ {
		last = kept.Rows()
		if kept, err = s.Measure(s.fit(kept).screen(limit)); err != nil || !s.enough(kept) || !matter(kept, kept.remote()) {
			return all, err
		}
	}
	return kept, nil
}

// enough reports whether a fit of the rows could judge others.
func (s *Search) enough(kept Screened) bool { return kept.Rows() >= s.Features+1+spareRows }

// ordinary returns the rows that are so in every column: at first within three standard deviations,
// if it is normal. Many skewed columns leave too few of those, and need wider fences.
func (s *Search) ordinary() (Screened, error) {
	all := s.all()
	for _, fence := range []float64{4.5, 15, 100} {
		kept, err := s.Measure(s.fenced(fence))
		if err != nil || s.enough(kept) && kept.Rows() >= min(all.Rows()/2, 10*(s.Features+1)) {
			return kept, err
		}
	}
	return all, nil
}

// fenced sets the ranges of all agents, or of each site.
func (s *Search) fenced(fence float64) *messages.Screen {
	pooled := ranges(pooledBulk(s.Agents, s.Features), fence)
	if !s.PerSite {
		return &messages.Screen{Bands: []*messages.Band{pooled}}
	}
	return &messages.Screen{Bands: lists.Map(s.Agents, func(a Agent) *messages.Band {
		if a.Moments.Rows < ownRows {
			return pooled
		}
		return ranges(a.Bulk, fence)
	})}
}
