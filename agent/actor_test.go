package agent

import (
	"slices"
	"testing"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/protobuf/encoding/protowire"

	"actc/agent/compress"
	"actc/messages"
)

type delivery struct {
	actor.Context
	message any
}

func (d delivery) Message() any { return d.message }

// A recorder is a carrier that keeps its agent's frames for the one peer.
type recorder struct {
	listens  bool
	frames   []*Frame
	errors   []float64
	finished bool
}

func (*recorder) Condition(uint32) Condition { return Up }
func (r *recorder) Finish()                  { r.finished = true }
func (r *recorder) Measure(_ uint32, squaredError float64) {
	r.errors = append(r.errors, squaredError)
}

func (r *recorder) Carry(_ actor.SenderContext, round, _ uint32, sent []Sent) {
	frame := &Frame{Round: round}
	if r.listens {
		frame.Data = protowire.AppendBytes(nil, sent[0].Bytes)
	}
	r.frames = append(r.frames, frame)
}

func TestFramesMayComeSinglyAndARoundEarly(t *testing.T) {
	const rounds = 6
	window := delivery{message: &messages.Window{First: 1, Rounds: rounds}}
	together, singly := newPair(t, compress.Quantizer{}, 4), newPair(t, compress.Quantizer{}, 4)
	var said, want, got recorder
	said.listens = true
	sender, listener := Actor{Agent: together.a, Carrier: &said}, Actor{Agent: together.b, Carrier: &want}
	sender.Receive(window)
	listener.Receive(window)
	for round := range rounds {
		listener.Receive(delivery{message: &Frames{said.frames[round].Data}})
		sender.Receive(delivery{message: &Frames{nil}})
	}
	listener = Actor{Agent: singly.b, Carrier: &got}
	listener.Receive(window)
	for round := range rounds {
		listener.Receive(delivery{message: said.frames[round^1]})
	}
	if !got.finished || len(got.errors) != rounds || !slices.Equal(got.errors, want.errors) || singly.b.peers[0].Position != rounds {
		t.Errorf("the errors are %v, want %v, with the copy at %d", got.errors, want.errors, singly.b.peers[0].Position)
	}
}
