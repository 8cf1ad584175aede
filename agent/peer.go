package agent

import (
	"slices"

	"actc/agent/compress"
	"actc/internal/random"
	"actc/internal/vec"
	"actc/messages"
)

// joinPatience is how many times its patience a joining agent waits before it starts
// from nothing. A host's agents rejoin from its border inwards, a few rounds a hop.
const joinPatience = 10

// A peer is an agent linked to this one in either direction.
type peer struct {
	key   random.Key // seeds its codec
	codec compress.Codec

	row      uint32 // of its copy among the vectors; 0 if it is not heard
	position uint32 // the copy is exactly its q of this iteration
	heardAt  uint32 // the last round in which the copy advanced
	askedAt  uint32 // the last round in which it was asked to catch us up
	owedFrom uint32 // with owed: where its copy of our q stands

	leftOut   bool // its copy has no weight
	gap       bool // it has sent something that the copy cannot follow
	distrust  bool // differences failed to mend the copy
	owed      bool // it has asked to be caught up
	owedWhole bool
}

func (p *peer) heard() bool { return p.row > 0 }

func weighed(p peer) bool { return p.heard() && !p.leftOut }

// update advances a copy by a message newer than it. The copy changes only if the
// result has the sender's checksum: a copy is exact, or known to be stale.
func (a *Agent) update(p *peer, m *messages.Message) bool {
	copied, next := a.vector(p.row), a.psi
	base := m.Iteration - 1 - m.Skipped
	var sound bool
	switch m.Kind {
	case messages.Kind_KIND_DIFFERENCE, messages.Kind_KIND_ESTIMATE:
		if base != p.position && !a.rules.Atc {
			p.gap, a.owing = true, true
			return true
		}
		sound = a.apply(next, copied, p.codec, m.Payload, m.Rate, p.key.With(uint64(m.Iteration)))
	case messages.Kind_KIND_CATCH_UP:
		sound = a.replay(next, p, m)
	case messages.Kind_KIND_STATE:
		next, sound = m.Values, len(m.Values) == a.dimension
	default:
	}
	if !sound || checksum(m, next) != m.Checksum {
		if !a.rules.Atc {
			p.gap, a.owing = true, true
			p.distrust = p.distrust || m.Kind == messages.Kind_KIND_CATCH_UP
		}
		return false
	}
	copy(copied, next)
	p.position, p.heardAt, p.gap, p.distrust = m.Iteration, a.now, false, false
	if m.Kind == messages.Kind_KIND_CATCH_UP || m.Kind == messages.Kind_KIND_STATE {
		a.incidents.Repaired++
	}
	return true
}

// replay applies those differences of a catch-up that the copy lacks.
func (a *Agent) replay(dst []float64, p *peer, m *messages.Message) bool {
	copy(dst, a.vector(p.row))
	for _, missed := range m.Missed {
		iteration := m.Iteration - missed.Age
		if iteration > p.position && !a.apply(dst, dst, p.codec, missed.Payload, missed.Rate, p.key.With(uint64(iteration))) {
			return false
		}
	}
	return true
}

// review leaves out the neighbours that have been silent too long, since their copies
// would anchor everyone to old values, and takes back those that have caught up.
func (a *Agent) review() {
	changed := false
	for i := range a.peers {
		p := &a.peers[i]
		if !p.heard() || p.position == a.now && !p.leftOut {
			continue
		}
		// An agent that lost its state has no copy at all until it first hears, not an old one.
		if p.position < a.now && (p.heardAt > 0 || !a.joining && a.joiningUntil == 0) {
			a.incidents.StaleRounds++
			a.incidents.LongestStale = max(a.incidents.LongestStale, uint64(a.now-p.position))
		}
		switch {
		case a.rules.Bare:
		case p.leftOut && p.heardAt == a.now:
			p.leftOut, changed = false, true
			a.incidents.TakenBack++
		case !p.leftOut && a.now-p.heardAt > a.rules.Patience:
			p.leftOut, changed = true, true
			a.incidents.LeftOut++
		}
	}
	if changed {
		a.reweigh()
	}
}

// missing counts the neighbours that the agent does without. After a consensus that includes
// those it did not reach, so that the count changes when they are back, however soon.
func (a *Agent) missing() (count uint32) {
	for i := range a.peers {
		p, c := &a.peers[i], a.consensus
		silent := a.rules.Bare && !a.down && a.now > p.position+a.rules.Patience
		unreached := c != nil && c.weights != nil && c.weights[p.row] == 0
		if p.heard() && (p.leftOut || silent || unreached) {
			count++
		}
	}
	return count
}

// reweigh spreads the weight of the neighbours left out over the rest.
func (a *Agent) reweigh() {
	a.weigh(a.weights, func(i int) bool { return !a.peers[i].leftOut })
}

// weigh fills weights, by row, for the agent itself and the neighbours that are kept.
func (a *Agent) weigh(weights []float64, kept func(peer int) bool) {
	clear(weights)
	weights[0] = a.setup.SelfWeight
	total, whole := weights[0], true
	for i := range a.peers {
		if p := &a.peers[i]; p.heard() && kept(i) {
			weights[p.row] = a.setup.Weights[i]
			total += weights[p.row]
		} else if p.heard() {
			whole = false
		}
	}
	if total == 0 {
		weights[0] = 1
	} else if !whole {
		vec.Scale(weights, 1/total, weights)
	}
}

// join gives an agent with no state that of its neighbours, once it has heard one.
// Starting from q_0 would drag the whole network back.
func (a *Agent) join() bool {
	if a.joiningUntil == 0 {
		a.joiningUntil = a.now + joinPatience*a.rules.Patience
	}
	// Rounding can leave others above zero when there is nobody.
	if others := 1 - a.weights[0]; others > 0 && slices.ContainsFunc(a.peers, weighed) {
		a.weights[0] = 0
		vec.Combine(a.w, a.weights, a.vectors)
		vec.Scale(a.vector(0), 1/others, a.w)
		a.reweigh()
	} else if a.now < a.joiningUntil && len(a.weights) > 1 {
		return false
	}
	a.joining, a.iteration, a.history = false, a.now, history{base: a.now}
	return true
}
