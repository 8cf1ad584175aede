package replica

import (
	"slices"

	"actc/messages"
)

// An Origin is the sender's side: the number of its state, and how it got there.
type Origin struct {
	Sender
	Number  uint32
	history *history // nil until there is something to remember
}

// Restart gives a number to a q that no difference led to.
func (o *Origin) Restart(number uint32) { o.Number, o.history = number, nil }

// Advance compresses x, moves q by what those very bytes decode to, and returns the
// message that does the same to a copy. The number must be above the last. If x is beyond
// the codec's range, it returns nil and changes nothing.
func (p *Protocol) Advance(o *Origin, q, x []float64, number, rate uint32) *messages.Message {
	p.payload = o.Codec.Encode(p.payload[:0], x, int(rate), uint64(o.Key.With(uint64(number))))
	if !p.Apply(q, q, &o.Sender, number, rate, p.payload) {
		return nil
	}
	m := p.Draft(o.ID, p.kind, number)
	m.Rate, m.Payload, m.Skipped = rate, p.payload, number-1-o.Number
	if p.History {
		if o.history == nil {
			o.history = &history{base: o.Number}
		}
		o.history.add(number, rate, p.payload, 8*len(q))
	}
	o.Number = number
	return Seal(m, q)
}

// Answer returns the differences that follow a state, or q itself if whole is set or they
// would be larger, in which case the history has let them go.
func (p *Protocol) Answer(o *Origin, q []float64, from uint32, whole bool) *messages.Message {
	missed := o.history.after(from)
	if len(missed) == 0 || whole {
		m := p.Draft(o.ID, messages.Kind_KIND_STATE, o.Number)
		m.Values = q
		return Seal(m, q)
	}
	m := p.Draft(o.ID, messages.Kind_KIND_CATCH_UP, o.Number)
	for _, r := range missed {
		m.Missed = append(m.Missed, &messages.Missed{Age: o.Number - r.Iteration, Rate: r.Rate, Payload: r.Payload})
	}
	return Seal(m, q)
}

// Save puts the number and the history in a state.
func (o *Origin) Save(state *messages.AgentState) {
	state.Iteration, state.HistoryBase = o.Number, o.Number
	if o.history == nil {
		return
	}
	state.HistoryBase = o.history.base
	for _, r := range o.history.entries {
		state.History = append(state.History, &messages.Remembered{Iteration: r.Iteration, Rate: r.Rate, Payload: slices.Clone(r.Payload)})
	}
}

// Restore takes up what Save put in a state.
func (o *Origin) Restore(state *messages.AgentState, dimension int) {
	o.Restart(state.Iteration)
	if len(state.History) > 0 {
		o.history = &history{base: state.HistoryBase}
	}
	for _, r := range state.History {
		o.history.add(r.Iteration, r.Rate, r.Payload, 8*dimension)
	}
}

// A history holds a sender's latest differences.
type history struct {
	base    uint32 // the state that the oldest builds on
	entries []*messages.Remembered
	bytes   int // that they would take in a catch-up
}

// missedOverheadBytes is what protobuf adds to a payload in a catch-up.
const missedOverheadBytes = 8

// add remembers a difference, and forgets the oldest to stay within limitBytes.
func (h *history) add(number, rate uint32, payload []byte, limitBytes int) {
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
	entry.Iteration, entry.Rate, entry.Payload = number, rate, append(entry.Payload[:0], payload...)
	h.entries = append(h.entries, entry)
}

// after returns the differences that follow a state, if it has them all.
func (h *history) after(number uint32) []*messages.Remembered {
	if h == nil {
		return nil
	}
	if number == h.base {
		return h.entries
	}
	i := slices.IndexFunc(h.entries, func(r *messages.Remembered) bool { return r.Iteration == number })
	if i < 0 {
		return nil
	}
	return h.entries[i+1:]
}
