package host

import (
	"slices"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/protobuf/encoding/protowire"

	"actc/agent"
	"actc/messages"
	"actc/network/internal/fault"
	"actc/network/internal/ledger"
)

// A member is one agent's actor and its side of its links. It is the agent's Carrier:
// every message passes here, to be counted and to meet its faults.
type member struct {
	actor  agent.Actor
	box    mailbox
	pid    *actor.PID
	worker *worker
	links  []link
	faults fault.Schedule

	id, firstLink uint32
	place, outbox uint32 // among the shard's members, and among its outboxes
	listeners     uint32
	faulty        bool   // a fault can touch one of its links
	codec, rate   uint32 // that formulaBits is for
	kind          messages.Kind
	formulaBits   uint64
	broadcasts    ledger.Row // of that kind, in this grant, each counted once
	measured      uint64     // iterations, in this grant
}

// A link joins an agent to one peer.
type link struct {
	line       *fault.Line // nil if no fault touches it
	peer, host uint32
	in         tap  // for what the peer sends
	listens    bool // the peer hears this agent
}

func (m *member) Condition(iteration uint32) agent.Condition {
	if len(m.faults) == 0 {
		return agent.Up
	}
	return m.faults.Condition(m.worker.shard.at(iteration))
}

func (m *member) Measure(step uint32, squaredError float64) {
	w := m.worker
	point := w.shard.grant.points[step]
	*m.squaredErrors(int(point)) += squaredError
	w.counts[point]++
	m.measured++
}

// squaredErrors is their sum at a point of the curve.
func (m *member) squaredErrors(point int) *float64 {
	w := m.worker
	return &w.squaredErrors[point*len(w.members)+int(m.outbox)-w.firstOutbox]
}

func (m *member) Finish() { m.worker.finished = true }

// Carry fills the agent's outbox.
func (m *member) Carry(_ actor.SenderContext, round, iteration uint32, sent []agent.Sent) {
	w := m.worker
	out := &w.shard.outboxes[round%2][m.outbox]
	var broadcast *agent.Sent
	if last := len(sent) - 1; last >= 0 && sent[last].Peer == agent.Broadcast {
		broadcast, sent = &sent[last], sent[:last]
		m.countBroadcast(broadcast, iteration)
	}
	if out.apart = len(sent) > 0 || m.faulty || w.shard.watchful; !out.apart {
		if out.bytes = out.bytes[:0]; broadcast != nil {
			out.bytes = protowire.AppendBytes(out.bytes, broadcast.Bytes)
		}
		return
	}
	table, likely := offsetBytes*(len(m.links)+1), 0
	for i := range sent {
		likely += 1 + len(sent[i].Bytes)
	}
	out.bytes = slices.Grow(out.bytes[:0], table+likely)[:table]
	for i := range m.links {
		out.mark(i)
		out.bytes, sent = m.compose(out.bytes, i, iteration, sent, broadcast)
	}
	out.mark(len(m.links))
}

// compose appends one link's own frame, and returns the messages that are for later links.
func (m *member) compose(frame []byte, i int, iteration uint32, sent []agent.Sent, broadcast *agent.Sent) ([]byte, []agent.Sent) {
	w, l := m.worker, &m.links[i]
	layer, point := w.shard.grant.place(iteration)
	if l.line != nil && w.shard.grant.learning {
		frame = l.line.Release(frame, w.shard.at(iteration))
	}
	for ; len(sent) > 0 && sent[0].Peer == i; sent = sent[1:] {
		bits := 8 * uint64(len(sent[0].Bytes))
		w.shard.grant.links.Row(int(m.firstLink)+i).Count(layer, 1, bits, 0, 0)
		w.kinds.Row(int(sent[0].Kind)).Count(layer, 1, bits, 0, 0)
		w.times.Row(point).Count(layer, 1, bits, 0, 0)
		frame = m.pass(frame, i, &sent[0], iteration)
	}
	if broadcast != nil && l.listens {
		frame = m.pass(frame, i, broadcast, iteration)
	}
	return frame, sent
}

// pass takes a message through a link's faults into a frame, and traces it.
func (m *member) pass(frame []byte, i int, message *agent.Sent, iteration uint32) []byte {
	w, s, l := m.worker, m.worker.shard, &m.links[i]
	fate := fault.Delivered
	switch learning := s.grant.learning; {
	case s.watchful && s.absent(l.host), l.line != nil && !learning && l.line.Severed(iteration):
		if fate = fault.Lost; learning {
			w.incidents.Lost++
		}
	case l.line != nil && learning:
		frame, fate = l.line.Pass(frame, message.Bytes, message.Kind, s.at(iteration), &w.incidents)
	default:
		frame = protowire.AppendBytes(frame, message.Bytes)
	}
	if s.grant.order.Trace {
		row := new(ledger.Row)
		layer, _ := s.grant.place(iteration)
		row.Count(layer, 1, 8*uint64(len(message.Bytes)), 0, 0)
		if message.Peer == agent.Broadcast && i == m.firstListener() {
			row[ledger.Formula], row[ledger.Payload] = m.payloadBits(message)
		}
		w.trace = append(w.trace, &messages.TraceLine{
			Iteration: iteration, Sender: m.id, Receiver: l.peer, Kind: message.Kind, Rate: message.Rate, Bits: row[:], Fate: fate,
		})
	}
	return frame
}

// firstListener is the link that a broadcast's formula and payload bits are counted on.
func (m *member) firstListener() int {
	return slices.IndexFunc(m.links, func(l link) bool { return l.listens })
}

func (m *member) payloadBits(broadcast *agent.Sent) (formula, payload uint64) {
	if !m.worker.shard.grant.learning {
		return 0, 0
	}
	if broadcast.Rate != m.rate {
		m.rate, m.formulaBits = broadcast.Rate, m.worker.formulaBits(m.codec, broadcast.Rate)
	}
	return m.formulaBits, 8 * uint64(broadcast.PayloadBytes)
}

// countBroadcast counts in time alone, and leaves the rest to spreadBroadcasts.
func (m *member) countBroadcast(broadcast *agent.Sent, iteration uint32) {
	if m.listeners == 0 {
		return
	}
	layer, point := m.worker.shard.grant.place(iteration)
	formula, payload := m.payloadBits(broadcast)
	bits := 8 * uint64(len(broadcast.Bytes))
	m.kind = broadcast.Kind
	m.broadcasts.Count(layer, 1, bits, formula, payload)
	m.worker.times.Row(point).Count(layer, uint64(m.listeners), bits, formula, payload)
}

// spreadBroadcasts counts a grant's broadcasts under their kind and on each link that they took.
func (m *member) spreadBroadcasts() {
	for i, l := range m.links {
		if l.listens {
			m.worker.shard.grant.links.Row(int(m.firstLink) + i).Add(&m.broadcasts)
			m.worker.kinds.Row(int(m.kind)).Add(&m.broadcasts)
			m.broadcasts[ledger.Formula], m.broadcasts[ledger.Payload] = 0, 0
		}
	}
	m.broadcasts = ledger.Row{}
}
