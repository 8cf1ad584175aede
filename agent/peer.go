package agent

import (
	"slices"

	"actc/internal/replica"
	"actc/internal/vec"
)

// joinPatience is how many times its patience a joining agent waits before it starts
// from nothing. A host's agents rejoin from its border inwards, a few rounds a hop.
const joinPatience = 10

// A peer is an agent linked to this one in either direction.
type peer struct {
	replica.Copy

	row      uint32 // of its copy among the vectors; 0 if it is not heard
	heardAt  uint32 // the last round in which the copy advanced
	askedAt  uint32 // the last round in which it was asked to catch us up
	owedFrom uint32 // with owed: where its copy of our q stands

	leftOut   bool // its copy has no weight
	owed      bool // it has asked to be caught up
	owedWhole bool
}

func (p *peer) heard() bool { return p.row > 0 }

func weighed(p peer) bool { return p.heard() && !p.leftOut }

// review leaves out the neighbours that have been silent too long, since their copies
// would anchor everyone to old values, and takes back those that have caught up.
func (a *Agent) review() {
	changed := false
	for i := range a.peers {
		p := &a.peers[i]
		if !p.heard() || p.Position == a.round && !p.leftOut {
			continue
		}
		// An agent that lost its state has no copy at all until it first hears, not an old one.
		if p.Position < a.round && (p.heardAt > 0 || !a.joining && a.joiningUntil == 0) {
			a.incidents.StaleRounds++
			a.incidents.LongestStale = max(a.incidents.LongestStale, uint64(a.round-p.Position))
		}
		switch {
		case a.rules.Bare:
		case p.leftOut && p.heardAt == a.round:
			p.leftOut, changed = false, true
			a.incidents.TakenBack++
		case !p.leftOut && a.round-p.heardAt > a.rules.Patience:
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
		silent := a.rules.Bare && !a.down && a.round > p.Position+a.rules.Patience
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
		a.joiningUntil = a.round + joinPatience*a.rules.Patience
	}
	// Rounding can leave others above zero when there is nobody.
	if others := 1 - a.weights[0]; others > 0 && slices.ContainsFunc(a.peers, weighed) {
		a.weights[0] = 0
		vec.Combine(a.w, a.weights, a.vectors)
		vec.Scale(a.vector(0), 1/others, a.w)
		a.reweigh()
	} else if a.round < a.joiningUntil && len(a.weights) > 1 {
		return false
	}
	a.joining = false
	a.origin.Restart(a.round)
	copy(a.w, a.vector(0))
	return true
}
