package agent

import (
	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/protobuf/encoding/protowire"

	"actc/messages"
)

// A Frame is all that one peer sends another in one round. Every link carries one each
// way, empty if need be, so that no agent ever waits on a clock.
type Frame struct {
	Peer  uint32 // the sender's place among the receiver's peers
	Round uint32 // within the grant, from 0
	Data  []byte // the encoded messages, each after its length as a varint
}

// A Carrier is an agent's view of its host.
type Carrier interface {
	// Condition tells the agent's lot in an iteration.
	Condition(iteration uint32) Condition
	// Carry sends one frame to each peer.
	Carry(ctx actor.SenderContext, round, iteration uint32, sent []Sent)
	// Measure records the agent's squared error.
	Measure(round uint32, squaredError float64)
	// Finish says that the grant is used up.
	Finish()
}

// An Actor steps its agent as soon as every peer's frame is in. It receives a grant,
// which is a *messages.Window or a *messages.Consensus, and then that grant's frames.
type Actor struct {
	Agent   *Agent
	Carrier Carrier

	consensus     *messages.Consensus // nil while learning
	first         uint32
	round, rounds uint32
	awaited       int      // frames of this round that are still to come
	early         []*Frame // of the next round: no peer can be further ahead
}

// Receive implements actor.Actor.
func (a *Actor) Receive(ctx actor.Context) {
	switch m := ctx.Message().(type) {
	case *Frame:
		if m.Round != a.round {
			a.early = append(a.early, m)
			return
		}
		a.take(m)
	case *messages.Window:
		a.consensus, a.first, a.round, a.rounds = nil, m.First, 0, m.Rounds
		a.Agent.consensus = nil // it has been reported, and is no part of a checkpoint
		a.open(ctx)
	case *messages.Consensus:
		a.consensus, a.first, a.round, a.rounds = m, m.First, 0, m.Rounds
		a.open(ctx)
	default:
		return
	}
	for a.awaited == 0 {
		a.close()
		if a.round++; a.round == a.rounds {
			a.Carrier.Finish()
			return
		}
		a.open(ctx)
	}
}

func (a *Actor) open(ctx actor.SenderContext) {
	if c := a.consensus; c != nil {
		sent := a.Agent.speakConsensus(c, a.first+a.round, a.Carrier.Condition(c.Iteration))
		a.Carrier.Carry(ctx, a.round, c.Iteration, sent)
	} else {
		iteration := a.first + a.round
		a.Carrier.Carry(ctx, a.round, iteration, a.Agent.speak(iteration, a.Carrier.Condition(iteration)))
	}
	a.awaited = len(a.Agent.peers)
	for _, frame := range a.early {
		a.take(frame)
	}
	a.early = a.early[:0]
}

func (a *Actor) take(frame *Frame) {
	a.awaited--
	for data := frame.Data; len(data) > 0; {
		message, n := protowire.ConsumeBytes(data)
		if n < 0 {
			a.Agent.incidents.Rejected++
			return
		}
		a.Agent.hear(int(frame.Peer), message)
		data = data[n:]
	}
}

func (a *Actor) close() {
	if a.consensus != nil {
		a.Agent.settleConsensus()
	} else if squaredError := a.Agent.settle(); squaredError >= 0 {
		a.Carrier.Measure(a.round, squaredError)
	}
}
