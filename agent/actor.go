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
	Round uint32 // among those of the grant, from 0
	Data  []byte // the encoded messages, each after its length as a varint
}

// Frames are the Data of all that an agent's peers send it in the round under way, peer by
// peer. A host that has them all hands them over as one *Frames.
type Frames [][]byte

// A Carrier is an agent's view of its host.
type Carrier interface {
	// Condition tells the agent's lot in an iteration.
	Condition(iteration uint32) Condition
	// Carry sends one frame to each peer.
	Carry(ctx actor.SenderContext, round, iteration uint32, sent []Sent)
	// Measure records the agent's squared error in an iteration of the grant, counted from 0.
	Measure(step uint32, squaredError float64)
	// Finish says that the grant is used up.
	Finish()
}

// An Actor receives a grant, which is a *messages.Window or a *messages.Consensus, and
// then that grant's frames. It steps its agent up to the next round at once, and past
// that as soon as every peer's frame is in.
type Actor struct {
	Agent   *Agent
	Carrier Carrier

	consensus   *messages.Consensus // nil while learning
	first       uint32
	step, steps uint32 // of the grant: its iterations, or the rounds of a consensus
	round       uint32
	inbox       *[2][]*Frame // that came singly, of this round and the next: no peer can be further ahead
}

// Receive implements actor.Actor.
func (a *Actor) Receive(ctx actor.Context) {
	switch m := ctx.Message().(type) {
	case *Frames:
		for peer, frame := range *m {
			a.take(peer, frame)
		}
		a.close(ctx)
	case *Frame:
		if a.inbox == nil {
			a.inbox = new([2][]*Frame)
		}
		a.inbox[m.Round%2] = append(a.inbox[m.Round%2], m)
		a.drain(ctx)
	case *messages.Window:
		a.Agent.consensus = nil // it has been reported, and is no part of a checkpoint
		a.begin(ctx, nil, m.First, m.Rounds)
	case *messages.Consensus:
		a.begin(ctx, m, m.First, m.Rounds)
	}
}

func (a *Actor) begin(ctx actor.SenderContext, consensus *messages.Consensus, first, steps uint32) {
	a.consensus, a.first, a.step, a.steps, a.round = consensus, first, 0, steps, 0
	a.advance(ctx)
}

// drain closes every round whose frames have all come.
func (a *Actor) drain(ctx actor.SenderContext) {
	for inbox := &a.inbox[a.round%2]; len(*inbox) == len(a.Agent.peers) && a.step < a.steps; inbox = &a.inbox[a.round%2] {
		for _, frame := range *inbox {
			a.take(int(frame.Peer), frame.Data)
		}
		*inbox = (*inbox)[:0]
		a.close(ctx)
	}
}

func (a *Actor) close(ctx actor.SenderContext) {
	if a.consensus != nil {
		a.Agent.settleConsensus()
	} else {
		a.Agent.settle()
		a.measure()
	}
	a.round, a.step = a.round+1, a.step+1
	a.advance(ctx)
}

// advance goes on until the agent has spoken in a round, or the grant is used up.
func (a *Actor) advance(ctx actor.SenderContext) {
	for ; a.step < a.steps; a.step++ {
		now := a.first + a.step
		if c := a.consensus; c != nil {
			a.Carrier.Carry(ctx, a.round, c.Iteration, a.Agent.speakConsensus(c, now, a.Carrier.Condition(c.Iteration)))
			return
		}
		if a.Agent.learn(now, a.Carrier.Condition(now)) {
			a.Carrier.Carry(ctx, a.round, now, a.Agent.speak())
			return
		}
		a.measure()
	}
	a.Carrier.Finish()
}

func (a *Actor) take(peer int, data []byte) {
	for len(data) > 0 {
		message, n := protowire.ConsumeBytes(data)
		if n < 0 {
			a.Agent.incidents.Rejected++
			return
		}
		a.Agent.hear(peer, message)
		data = data[n:]
	}
}

func (a *Actor) measure() {
	if squaredError := a.Agent.measure(); squaredError >= 0 {
		a.Carrier.Measure(a.step, squaredError)
	}
}
