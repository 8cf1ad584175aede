package agent

import (
	"actc/internal/replica"
	"actc/messages"
)

// askEvery is the rounds from a request to its answer, and so to the next request.
const askEvery = 2

// noteRequest owes an answer for the next round.
func (a *Agent) noteRequest(p *peer, m *messages.Message) bool {
	if !replica.Sealed(m, nil) {
		return false
	}
	p.owed, p.owedFrom, p.owedWhole, a.owing = true, m.Iteration, m.Whole, true
	return true
}

// repair sends the requests and the answers that are due.
func (a *Agent) repair() {
	a.owing = false
	for i := range a.peers {
		p := &a.peers[i]
		if p.Gap && a.round >= p.askedAt+askEvery {
			a.send(i, a.protocol.Request(&p.Copy, a.origin.ID))
			p.askedAt = a.round
		}
		if p.owed && !a.joining && p.owedFrom < a.origin.Number {
			a.send(i, a.protocol.Answer(&a.origin, a.vector(0), p.owedFrom, p.owedWhole))
		}
		p.owed, a.owing = false, a.owing || p.Gap
	}
}
