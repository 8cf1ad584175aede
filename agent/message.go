package agent

import (
	"slices"

	"actc/internal/random"
	"actc/internal/vec"
	"actc/messages"
)

// draft starts the next message to send.
func (a *Agent) draft(kind messages.Kind, iteration uint32) *messages.Message {
	a.out = messages.Message{Sender: a.id, Kind: kind, Iteration: iteration}
	return &a.out
}

// send seals the draft with the checksum of state, and encodes it.
func (a *Agent) send(to int, state []float64) {
	m := &a.out
	m.Checksum = checksum(m, state)
	start, size := len(a.wire), m.SizeVT()
	a.wire = slices.Grow(a.wire, size)[:start+size]
	_, _ = m.MarshalToSizedBufferVT(a.wire[start:]) // it fails only in a buffer too short
	a.sent = append(a.sent, Sent{Peer: to, Kind: m.Kind, Rate: m.Rate, PayloadBytes: len(m.Payload), Bytes: a.wire[start:]})
}

// checksum covers a message's header and the state that the message leads to. It so
// catches a damaged payload and a copy that has drifted alike.
func checksum(m *messages.Message, state []float64) uint32 {
	shape := uint64(m.Skipped)<<32 | uint64(m.Rate)<<8 | uint64(m.Kind)<<1
	if m.Whole {
		shape++
	}
	header := random.Key(uint64(m.Sender)<<32 | uint64(m.Iteration)).With(shape)
	return vec.Checksum(uint32(header), state)
}

// hear takes one encoded message from a peer. No bytes can harm the agent.
func (a *Agent) hear(from int, encoded []byte) {
	if a.down {
		return
	}
	m := &a.in
	*m = messages.Message{Payload: m.Payload[:0], Values: m.Values[:0]}
	if m.UnmarshalVT(encoded) != nil || !a.accept(from, m) {
		a.incidents.Rejected++
	}
}

// accept reports whether the message was sound, even if it was of no use.
func (a *Agent) accept(from int, m *messages.Message) bool {
	p := &a.peers[from]
	switch {
	case m.Kind == messages.Kind_KIND_CONSENSUS:
		return a.consensus.hear(from, m)
	case m.Kind == messages.Kind_KIND_REQUEST:
		return !a.rules.Bare && a.setup.Listens[from] && a.noteRequest(p, m)
	case !p.heard():
		return false
	case a.rules.Bare:
		p.position = m.Iteration
		copied := a.vector(p.row)
		return a.apply(copied, copied, p.codec, m.Payload, m.Rate, p.key.With(uint64(m.Iteration)))
	case m.Iteration > a.now:
		return false
	case m.Iteration <= p.position:
		return true // a duplicate, or overtaken by a catch-up
	}
	return a.update(p, m)
}
