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
	peers         int
	inbox         [2][]*Frame // of this round and the next: no peer can be further ahead
}

// Receive implements actor.Actor.
func (a *Actor) Receive(ctx actor.Context) {
	switch m := ctx.Message().(type) {
	case *Frame:
		a.inbox[m.Round%2] = append(a.inbox[m.Round%2], m)
	case *messages.Window:
		a.Agent.consensus = nil // it has been reported, and is no part of a checkpoint
		a.begin(ctx, nil, m.First, m.Rounds)
	case *messages.Consensus:
		a.begin(ctx, m, m.First, m.Rounds)
	default:
		return
	}
	for inbox := &a.inbox[a.round%2]; len(*inbox) == a.peers; inbox = &a.inbox[a.round%2] {
		for _, frame := range *inbox {
			a.take(frame)
		}
		*inbox = (*inbox)[:0]
		a.close()
		if a.round++; a.round == a.rounds {
			a.Carrier.Finish()
			return
		}
		a.open(ctx)
	}
}

func (a *Actor) begin(ctx actor.SenderContext, consensus *messages.Consensus, first, rounds uint32) {
	a.consensus, a.first, a.round, a.rounds, a.peers = consensus, first, 0, rounds, len(a.Agent.peers)
	if a.inbox[0] == nil {
		both := make([]*Frame, 2*a.peers)
		a.inbox = [2][]*Frame{both[:0:a.peers], both[a.peers:a.peers]}
	}
	a.open(ctx)
}

func (a *Actor) open(ctx actor.SenderContext) {
	if c := a.consensus; c != nil {
		sent := a.Agent.speakConsensus(c, a.first+a.round, a.Carrier.Condition(c.Iteration))
		a.Carrier.Carry(ctx, a.round, c.Iteration, sent)
	} else {
		iteration := a.first + a.round
		a.Carrier.Carry(ctx, a.round, iteration, a.Agent.speak(iteration, a.Carrier.Condition(iteration)))
	}
}

func (a *Actor) take(frame *Frame) {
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
