package host

import (
	"math"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/protobuf/encoding/protowire"

	"actc/agent"
	"actc/agent/compress"
	"actc/messages"
	"actc/network/internal/fault"
	"actc/network/internal/ledger"
)

// A member is one agent's actor and its side of its links. It is the agent's Carrier:
// every message passes here, to be counted and to meet its faults.
type member struct {
	actor agent.Actor
	box   mailbox
	shard *shard
	pid   *actor.PID

	id        uint32
	peers     []uint32
	links     []link
	firstLink int
	faults    fault.Schedule

	codec       compress.Codec
	rate        uint32 // that formulaBits is for
	formulaBits uint64

	sums  []float64 // squared errors, by point of the curve
	count uint64
}

// A link takes frames to one peer.
type link struct {
	// Rounds use the two frames in turn. The peer has read one by the time it is
	// needed again, because its frame of the round between has come.
	frames  [2]agent.Frame
	to      *actor.PID // for a peer on this host
	border  *border    // for one on another
	line    *fault.Line
	listens bool
}

func (m *member) Condition(iteration uint32) agent.Condition {
	if len(m.faults) == 0 {
		return agent.Up
	}
	return m.faults.Condition(m.shard.at(iteration))
}

func (m *member) Measure(step uint32, squaredError float64) {
	point := m.shard.points[step]
	m.sums[point] += squaredError
	m.shard.counts[point]++
	m.count++
}

func (m *member) Finish() { m.shard.working-- }

func (m *member) Carry(ctx actor.SenderContext, round, iteration uint32, sent []agent.Sent) {
	var broadcast *agent.Sent
	if last := len(sent) - 1; last >= 0 && sent[last].Peer == agent.Broadcast {
		broadcast, sent = &sent[last], sent[:last]
	}
	first := true
	for i := range m.links {
		l := &m.links[i]
		frame := &l.frames[round%2]
		frame.Round, frame.Data = round, frame.Data[:0]
		if l.line != nil && m.shard.learning {
			frame.Data = l.line.Release(frame.Data, m.shard.at(iteration))
		}
		for ; len(sent) > 0 && sent[0].Peer == i; sent = sent[1:] {
			m.put(i, frame, &sent[0], iteration, false)
		}
		if broadcast != nil && l.listens {
			m.put(i, frame, broadcast, iteration, first)
			first = false
		}
		if l.border == nil {
			ctx.Send(l.to, frame)
		} else {
			m.shard.filled(l.border, round)
		}
	}
}

// put counts a message and adds it to a frame. A broadcast's formula and payload bits
// go on its first link.
func (m *member) put(peer int, frame *agent.Frame, message *agent.Sent, iteration uint32, first bool) {
	s, l := m.shard, &m.links[peer]
	layer, point := ledger.Control, 0
	if s.learning {
		layer, point = ledger.Message, int(s.points[iteration-s.first])
	}
	bits := 8 * uint64(len(message.Bytes))
	var formulaBits, payloadBits uint64
	if first && s.learning {
		if message.Rate != m.rate {
			m.rate, m.formulaBits = message.Rate, uint64(math.Round(m.codec.Cost(int(s.rules.Dimension), int(message.Rate)).FormulaBits))
		}
		formulaBits, payloadBits = m.formulaBits, 8*uint64(message.PayloadBytes)
	}
	s.linkRows.Row(m.firstLink+peer).Count(layer, bits, formulaBits, payloadBits)
	s.kinds.Row(int(message.Kind)).Count(layer, bits, formulaBits, payloadBits)
	s.times.Row(point).Count(layer, bits, formulaBits, payloadBits)

	fate := fault.Delivered
	switch {
	case l.border != nil && l.border.absent, l.line != nil && !s.learning && l.line.Severed(iteration):
		fate = fault.Lost
		if s.learning {
			s.incidents.Lost++
		}
	case l.line != nil && s.learning:
		frame.Data, fate = l.line.Pass(frame.Data, message.Bytes, message.Kind, s.at(iteration), &s.incidents)
	default:
		frame.Data = protowire.AppendBytes(frame.Data, message.Bytes)
	}
	if s.tracing {
		row := new(ledger.Row)
		row.Count(layer, bits, formulaBits, payloadBits)
		s.trace = append(s.trace, &messages.TraceLine{
			Iteration: iteration, Sender: m.id, Receiver: m.peers[peer], Kind: message.Kind, Rate: message.Rate, Bits: row[:], Fate: fate,
		})
	}
}
