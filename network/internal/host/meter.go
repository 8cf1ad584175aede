package host

import (
	"slices"

	"actc/internal/lists"
	"actc/messages"
	"actc/network/internal/ledger"
)

// A meter holds what one worker counts during one grant.
type meter struct {
	kinds, times  ledger.Table
	counts        []uint64  // of squared errors, by point of the curve
	squaredErrors []float64 // point by point, member by member: so no total depends on the cores
	incidents     messages.Incidents
	trace         []*messages.TraceLine
}

// A grant is the order that the agents are working on, or were last.
type grant struct {
	order    *messages.Order
	learning bool
	first    uint32       // the window's first iteration
	points   []uint32     // by iteration from that: its point of the curve, from the window's first
	links    ledger.Table // nil once reported
}

// open starts counting for an order.
func (s *shard) open(order *messages.Order) {
	window := order.GetWindow()
	s.grant = grant{order: order, learning: window != nil, first: window.GetFirst(), points: s.grant.points[:0], links: ledger.NewTable(len(s.links))}
	points := 1
	for step := range window.GetRounds() {
		point := (window.First-1+step)/window.Stride - (window.First-1)/window.Stride
		s.grant.points, points = append(s.grant.points, point), int(point)+1
	}
	for _, w := range s.workers {
		w.kinds, w.times, w.counts = ledger.NewTable(ledger.Kinds), lists.Padded[uint64](points*ledger.Columns), lists.Padded[uint64](points)
		w.squaredErrors = slices.Grow(w.squaredErrors[:0], points*len(w.members))[:points*len(w.members)]
		clear(w.squaredErrors)
	}
}

// close returns what has been counted since open, if that has not been returned yet.
func (s *shard) close() (tally *messages.Tally, trace []*messages.TraceLine) {
	if s.grant.links == nil {
		return nil, nil
	}
	s.each(func(w *worker) {
		for i := range w.members {
			w.members[i].spreadBroadcasts()
		}
	})
	tally, s.grant.links = &messages.Tally{Links: s.grant.links}, nil
	for _, w := range s.workers {
		counted := &messages.Tally{Kinds: w.kinds, Time: w.times, Incidents: &w.incidents}
		if s.grant.learning {
			counted.CurveCounts = w.counts
		}
		ledger.MergeWindow(tally, counted, 0)
		trace, w.trace, w.incidents = append(trace, w.trace...), nil, messages.Incidents{}
	}
	if !s.grant.learning {
		return tally, trace
	}
	tally.CurveSums = make([]float64, len(tally.CurveCounts))
	tally.AgentCounts, tally.AgentSums = make([]uint64, len(s.members)), make([]float64, len(s.members))
	for i, m := range s.members {
		tally.AgentCounts[i], m.measured = m.measured, 0
		for point := range tally.CurveSums {
			sum := *m.squaredErrors(point)
			tally.CurveSums[point] += sum
			tally.AgentSums[i] += sum
		}
	}
	return tally, trace
}

// place returns the ledger's layer for the agents' messages, and an iteration's point in time.
func (g *grant) place(iteration uint32) (layer, point int) {
	if g.learning {
		return ledger.Message, int(g.points[iteration-g.first])
	}
	return ledger.Control, 0
}
