package agent

import (
	"slices"

	"actc/messages"
)

// askEvery is the rounds from a request to its answer, and so to the next request.
const askEvery = 2

// noteRequest books an answer for the next round.
func (a *Agent) noteRequest(p *peer, m *messages.Message) bool {
	if checksum(m, nil) != m.Checksum {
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
		if p.gap && a.now >= p.askedAt+askEvery {
			a.draft(messages.Kind_KIND_REQUEST, p.position).Whole = p.distrust
			a.send(i, nil)
			p.gap, p.askedAt = false, a.now
		}
		if p.owed && !a.joining && p.owedFrom < a.iteration {
			a.answer(i, p)
		}
		p.owed, a.owing = false, a.owing || p.gap
	}
}

// answer sends the differences that a peer missed, or q itself if they would be
// larger, in which case the history has let them go.
func (a *Agent) answer(to int, p *peer) {
	q := a.vector(0)
	missed := a.history.after(p.owedFrom)
	if len(missed) == 0 || p.owedWhole {
		a.draft(messages.Kind_KIND_STATE, a.iteration).Values = q
	} else {
		m := a.draft(messages.Kind_KIND_CATCH_UP, a.iteration)
		for _, r := range missed {
			m.Missed = append(m.Missed, &messages.Missed{Age: a.iteration - r.Iteration, Rate: r.Rate, Payload: r.Payload})
		}
	}
	a.send(to, q)
}

// A history holds an agent's latest differences.
type history struct {
	base    uint32 // the iteration that the oldest builds on
	entries []*messages.Remembered
	bytes   int // that they would take in a catch-up
}

// missedOverheadBytes is what protobuf adds to a payload in a catch-up.
const missedOverheadBytes = 8

// add remembers a difference, and forgets the oldest to stay within limitBytes.
func (h *history) add(iteration, rate uint32, payload []byte, limitBytes int) {
	var entry *messages.Remembered
	h.bytes += len(payload) + missedOverheadBytes
	for h.bytes > limitBytes && len(h.entries) > 0 {
		entry, h.entries = h.entries[0], h.entries[1:]
		h.base = entry.Iteration
		h.bytes -= len(entry.Payload) + missedOverheadBytes
	}
	if entry == nil {
		entry = new(messages.Remembered)
	}
	entry.Iteration, entry.Rate, entry.Payload = iteration, rate, append(entry.Payload[:0], payload...)
	h.entries = append(h.entries, entry)
}

// after returns the differences that follow the q of an iteration, if it has them all.
func (h *history) after(iteration uint32) []*messages.Remembered {
	if iteration == h.base {
		return h.entries
	}
	i := slices.IndexFunc(h.entries, func(r *messages.Remembered) bool { return r.Iteration == iteration })
	if i < 0 {
		return nil
	}
	return h.entries[i+1:]
}
