package agent

import (
	"bytes"
	"math/bits"

	"actc/internal/replica"
	"actc/messages"
)

// recentBytes keeps the table of recent differences in a core's cache.
const recentBytes = 512 << 10

// recent remembers what the latest differences led to. Exact copies are all alike, so the
// agents of a host need to decode and check a broadcast only once between them: whoever
// gets the same bytes for the same state takes the result. A miss costs only time.
type recent []decoded

type decoded struct {
	sender, round, base uint32
	encoded             []byte
	state               []float64
}

// newRecent has room for two rounds, since a sender can be one ahead of its listeners.
func newRecent(agents, dimension int) recent {
	const overheadBytes = 128
	fit := max(recentBytes/(8*dimension+overheadBytes), 1)
	return make(recent, min(1<<bits.Len(uint(max(2*agents-1, 0))), 1<<bits.Len(uint(fit))))
}

func (r recent) slot(sender, round uint32) *decoded { return &r[(2*sender+round%2)&uint32(len(r)-1)] }

// note remembers the state that a sound difference led to.
func (r recent) note(m *messages.Message, encoded []byte, state []float64) {
	d := r.slot(m.Sender, m.Iteration)
	d.sender, d.round, d.base = m.Sender, m.Iteration, replica.Base(m)
	d.encoded, d.state = append(d.encoded[:0], encoded...), append(d.state[:0], state...)
}

// find returns what these very bytes led to in a round, or nil.
func (r recent) find(sender, round uint32, encoded []byte) *decoded {
	if d := r.slot(sender, round); d.sender == sender && d.round == round && bytes.Equal(d.encoded, encoded) {
		return d
	}
	return nil
}
