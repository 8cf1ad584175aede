package agent

import (
	"bytes"

	"actc/internal/replica"
	"actc/messages"
)

// recentBytes keeps the table of recent differences in the processor's cache. To fetch a
// state from further away is no quicker than to decode it.
const recentBytes = 8 << 20

// recent remembers what the latest differences led to. Exact copies are all alike, so the
// agents of a host need to decode and check a broadcast only once between them: whoever
// gets the same bytes for the same state takes the result. A miss costs only time.
//
// It has two rounds of each agent, since a sender can be one ahead of its listeners, or is
// empty if the network is too large.
type recent struct {
	// By slot. They lie apart so that a miss is known from the small first list alone.
	stamps  []stamp
	encoded [][]byte
	states  []float64
}

type stamp struct{ round, base uint32 }

func newRecent(agents, dimension int) recent {
	const usualBytes, overheadBytes = 32, 96
	if agents > recentBytes/2/(8*dimension+overheadBytes) {
		return recent{}
	}
	r, room := recent{make([]stamp, 2*agents), make([][]byte, 2*agents), make([]float64, 2*agents*dimension)}, make([]byte, 2*agents*usualBytes)
	for i := range r.encoded {
		r.encoded[i] = cut(&room, usualBytes)[:0]
	}
	return r
}

func (r *recent) slot(sender, round uint32) (slot int, exists bool) {
	return int(2*sender + round%2), sender < uint32(len(r.stamps)/2)
}

// note remembers the state that a sound difference led to.
func (r *recent) note(m *messages.Message, encoded []byte, state []float64) {
	if i, exists := r.slot(m.Sender, m.Iteration); exists {
		r.stamps[i], r.encoded[i] = stamp{m.Iteration, replica.Base(m)}, append(r.encoded[i][:0], encoded...)
		copy(r.states[i*len(state):], state)
	}
}

// find returns the state that these very bytes led to in a round, and the number of the one
// that they built on. The state is nil if it is not known.
func (r *recent) find(sender, round uint32, encoded []byte, dimension int) (state []float64, base uint32) {
	if i, exists := r.slot(sender, round); exists && r.stamps[i].round == round && bytes.Equal(r.encoded[i], encoded) {
		return r.states[i*dimension:][:dimension], r.stamps[i].base
	}
	return nil, 0
}
