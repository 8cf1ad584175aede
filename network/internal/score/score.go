// Package score judges a stream's agent on rows that it has not seen, and makes its site's own model.
package score

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"actc/internal/model"
	"actc/internal/online"
	"actc/messages"
	"actc/network/internal/progress"
)

const (
	// spans is about how many pieces all of an agent's rows would make, at the size of the newest.
	spans = 64
	// leanRows, for each coefficient, is the most rows that the lean is averaged over.
	leanRows = 200
)

// A Score judges an agent on its own rows, each before it is learnt, beside a filter that learns alone.
//
// A site's own model lies between the two. How far it leans toward the one learnt alone is
// chosen by least squares on the errors so far, so it goes as far as unseen rows have borne out.
type Score struct {
	account *messages.AgentProgress
	alone   *online.Filter
	perSite bool
	// stale is set while the account lacks the own model that the last row has led to.
	stale bool

	// Running means of (y - shared)(alone - shared), and of (alone - shared)².
	gain, gap, leanRows float64
	recent              []span // about the last quarter of the rows, the oldest first
}

type span struct {
	rows       uint64
	own, alone float64 // Squared errors
}

// New goes on from an agent's account, and keeps it up to date.
func New(account *messages.AgentProgress, basis *online.Basis, shared model.Linear, perSite bool) Score {
	if !perSite {
		account.Own, account.Lean = nil, 0
	}
	start, rows := shared, uint64(0)
	if known, ok := progress.Unpack(account.Alone, len(shared.Coefficients)); ok {
		start, rows = known, account.Rows
	}
	return Score{
		account: account, alone: online.NewFilter(basis, start, rows), perSite: perSite, leanRows: leanRows * float64(basis.Dimension()),
		recent: []span{{account.RecentRows, account.RecentError, account.RecentAloneError}},
	}
}

// Teach takes a row that cannot be scored, since the agents' first model was made from it.
// A stray row is one of another site.
func (s *Score) Teach(r online.Row, stray bool) {
	if !stray {
		s.alone.Learn(r.X, r.Y)
		s.stale = s.perSite
	}
}

// Fix notes the site's own model, before anything but its own rows moves the shared one. A site
// that has gone quiet so keeps its model, wherever the others take theirs.
func (s *Score) Fix(shared *online.Agent) {
	if s.stale {
		linear, _ := shared.Model()
		own, lean := progress.Pack(linear), float64(s.account.Lean)
		floats.Scale(1-lean, own)
		floats.AddScaled(own, lean, progress.Pack(s.alone.Model()))
		s.account.Own, s.stale = own, false
	}
}

// Add takes a row and what the agent made of it. It returns the error of the model that the
// site would use, unless the row is so far off that it says nothing of that.
func (s *Score) Add(r online.Row, stray bool, shared online.Outcome) (squaredError float64, scored bool) {
	a, alone := s.account, shared
	if !stray {
		alone, s.stale = s.alone.Learn(r.X, r.Y), s.perSite
	}
	if shared.Wild || alone.Wild {
		return 0, false
	}
	a.Scored++
	rows, shift := float64(a.Scored), r.Y-a.TargetMean
	a.TargetMean += shift / rows
	a.TargetVariance += (shift*(r.Y-a.TargetMean) - a.TargetVariance) / rows

	miss, gap := r.Y-shared.Prediction, alone.Prediction-shared.Prediction
	squaredError = Square(miss - float64(a.Lean)*gap)
	if s.perSite && !stray {
		weight := min(max(4/rows, 1/s.leanRows), 1)
		s.gain, s.gap = s.gain+weight*(miss*gap-s.gain), s.gap+weight*(Square(gap)-s.gap)
		if lean := s.gain / s.gap; !math.IsNaN(lean) {
			a.Lean = float32(min(max(lean, 0), 1))
		}
	}
	s.count(squaredError, Square(r.Y-alone.Prediction))
	return squaredError, true
}

// Square stays far enough from overflowing to be summed for ever.
func Square(value float64) float64 { return min(value*value, 1e250) }

func (s *Score) count(own, alone float64) {
	if last := s.recent[len(s.recent)-1]; last.rows > s.account.Scored/spans {
		s.recent = append(s.recent, span{})
		for len(s.recent) > 1 && 4*(s.sum().rows-s.recent[0].rows) >= s.account.Scored {
			s.recent = s.recent[1:]
		}
	}
	last := &s.recent[len(s.recent)-1]
	last.rows, last.own, last.alone = last.rows+1, last.own+own, last.alone+alone
}

func (s *Score) sum() (sum span) {
	for _, each := range s.recent {
		sum = span{sum.rows + each.rows, sum.own + each.own, sum.alone + each.alone}
	}
	return sum
}

// Describe adds the recent errors, and the model learnt alone, to p.
func (s *Score) Describe(p *messages.AgentProgress) {
	sum := s.sum()
	p.RecentRows, p.RecentError, p.RecentAloneError, p.Alone = sum.rows, sum.own, sum.alone, progress.Pack(s.alone.Model())
}
