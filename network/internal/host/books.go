package host

import (
	"slices"

	"actc/messages"
	"actc/network/internal/ledger"
)

// books hold what is counted during one grant.
type books struct {
	learning, tracing      bool
	linkRows, kinds, times ledger.Table
	first                  uint32   // the window's first iteration
	points                 []uint32 // by iteration from that: its point of the curve, from the window's first
	counts                 []uint64 // by point
	sums                   []float64
	incidents              messages.Incidents
	trace                  []*messages.TraceLine
}

func (s *shard) open(order *messages.Order) {
	window := order.GetWindow()
	s.learning, s.tracing, s.points = window != nil, order.Trace, s.points[:0]
	s.first = window.GetFirst()
	points := 1
	for step := range window.GetRounds() {
		s.points = append(s.points, (window.First-1+step)/window.Stride-(window.First-1)/window.Stride)
		points = int(s.points[step]) + 1
	}
	s.linkRows, s.kinds, s.times = ledger.NewTable(len(s.links)), ledger.NewTable(ledger.Kinds), ledger.NewTable(points)
	s.counts = make([]uint64, points)
	// Each agent sums its own errors, so that the total does not depend on who ran first.
	s.sums = slices.Grow(s.sums[:0], points*len(s.members))[:points*len(s.members)]
	clear(s.sums)
	for i := range s.members {
		s.members[i].sums, s.members[i].count = s.sums[i*points:][:points], 0
	}
}

func (s *shard) close() *messages.Tally {
	if s.kinds == nil {
		return nil
	}
	tally := &messages.Tally{Links: s.linkRows, Kinds: s.kinds, Time: s.times}
	ledger.MergeWindow(tally, &messages.Tally{Incidents: &s.incidents}, 0)
	s.linkRows, s.kinds, s.times, s.incidents = nil, nil, nil, messages.Incidents{}
	if !s.learning {
		return tally
	}
	tally.CurveCounts, tally.CurveSums = s.counts, make([]float64, len(s.counts))
	tally.AgentCounts, tally.AgentSums = make([]uint64, len(s.members)), make([]float64, len(s.members))
	for i := range s.members {
		tally.AgentCounts[i] = s.members[i].count
		for point, sum := range s.members[i].sums {
			tally.CurveSums[point] += sum
			tally.AgentSums[i] += sum
		}
	}
	return tally
}
