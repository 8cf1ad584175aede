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
type recent []decoded

type decoded struct {
	round, base uint32
	encoded     []byte
	state       []float64
}

func newRecent(agents, dimension int) recent {
	const overheadBytes = 96
	if agents > recentBytes/2/(8*dimension+overheadBytes) {
		return nil
	}
	return make(recent, 2*agents)
}

func (r recent) slot(sender, round uint32) *decoded {
	if sender >= uint32(len(r)/2) {
		return nil
	}
	return &r[2*sender+round%2]
}

// note remembers the state that a sound difference led to.
func (r recent) note(m *messages.Message, encoded []byte, state []float64) {
	if d := r.slot(m.Sender, m.Iteration); d != nil {
		d.round, d.base = m.Iteration, replica.Base(m)
		d.encoded, d.state = append(d.encoded[:0], encoded...), append(d.state[:0], state...)
	}
}

// find returns what these very bytes led to in a round, or nil.
func (r recent) find(sender, round uint32, encoded []byte) *decoded {
	if d := r.slot(sender, round); d != nil && d.round == round && bytes.Equal(d.encoded, encoded) {
		return d
	}
	return nil
}
