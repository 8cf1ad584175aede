package replica

import "actc/messages"

// A Copy is a listener's side: which of the sender's states its vector holds.
type Copy struct {
	Sender
	Position uint32 // the vector is exactly the state of this number
	Gap      bool   // the sender has sent something that the copy cannot follow
	Distrust bool   // differences failed to mend the copy
}

// An Outcome is what a message did to a copy.
type Outcome int

// Only the first two change the vector.
const (
	Advanced Outcome = iota // by a difference
	Repaired                // by an answer
	Old                     // a duplicate, or overtaken by an answer
	Behind                  // it builds on a state that the copy lacks
	Unsound                 // it is damaged, or the copy had drifted
)

// Update advances the copy q by a message of its sender.
func (p *Protocol) Update(c *Copy, q []float64, m *messages.Message) Outcome {
	if m.Iteration <= c.Position {
		return Old
	}
	next, sound, outcome := p.next, false, Repaired
	switch m.Kind {
	case messages.Kind_KIND_DIFFERENCE, messages.Kind_KIND_ESTIMATE:
		if !p.Follows(c, Base(m)) {
			c.Gap = true
			return Behind
		}
		sound, outcome = p.Apply(next, q, &c.Sender, m.Iteration, m.Rate, m.Payload), Advanced
	case messages.Kind_KIND_CATCH_UP:
		sound = p.replay(next, q, c, m)
	case messages.Kind_KIND_STATE:
		next, sound = m.Values, len(m.Values) == len(q)
	default:
	}
	if !sound || !Sealed(m, next) {
		if !p.Replace {
			c.Gap, c.Distrust = true, c.Distrust || m.Kind == messages.Kind_KIND_CATCH_UP
		}
		return Unsound
	}
	c.Adopt(q, next, m.Iteration)
	return outcome
}

// Base is the number of the state that a difference builds on.
func Base(m *messages.Message) uint32 { return m.Iteration - 1 - m.Skipped }

// Follows reports whether a copy can take a difference that builds on a state.
func (p *Protocol) Follows(c *Copy, base uint32) bool { return c.Position == base || p.Replace }

// Adopt sets the copy q to a state that is known to be the sender's.
func (c *Copy) Adopt(q, state []float64, number uint32) {
	copy(q, state)
	c.Position, c.Gap, c.Distrust = number, false, false
}

// replay applies those differences of a catch-up that the copy lacks.
func (p *Protocol) replay(dst, q []float64, c *Copy, m *messages.Message) bool {
	copy(dst, q)
	for _, missed := range m.Missed {
		if number := m.Iteration - missed.Age; number > c.Position && !p.Apply(dst, dst, &c.Sender, number, missed.Rate, missed.Payload) {
			return false
		}
	}
	return true
}

// Request returns a listener's plea for what its copy lacks, and clears Gap until the
// next sign of one. The sender checks it with Sealed(m, nil), and passes its Iteration
// and Whole to Answer.
func (p *Protocol) Request(c *Copy, listener uint32) *messages.Message {
	m := p.Draft(listener, messages.Kind_KIND_REQUEST, c.Position)
	m.Whole, c.Gap = c.Distrust, false
	return Seal(m, nil)
}

// Save puts where the copy stands in a state.
func (c *Copy) Save(state *messages.PeerState) {
	state.Position, state.Gap, state.Distrust = c.Position, c.Gap, c.Distrust
}

// Restore takes up what Save put in a state.
func (c *Copy) Restore(state *messages.PeerState) {
	c.Position, c.Gap, c.Distrust = state.Position, state.Gap, state.Distrust
}
