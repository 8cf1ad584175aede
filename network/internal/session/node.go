package session

import (
	"time"

	"actc/messages"
	"actc/network/internal/timing"
)

// A receipt is a transport.Receipt.
type receipt interface{ Safe() bool }

func safe(r receipt) bool { return r != nil && r.Safe() }

// A node is what the coordinator knows of one host across the network. Its time passes in
// the steps that it is given, so that the coordinator's own pauses are never held against it.
type node struct {
	address string
	absent  bool
	back    bool // though absent, it has answered a greeting
	leaving bool
	cause   string // of its absence

	ordered receipt
	last    receipt // of the last order, ping or greeting

	heard   time.Time // only compared with the next
	silence time.Duration
	pinged  bool
	waited  time.Duration // for the answer to the ping
	slowest time.Duration // of its recent answers

	stall   *messages.Pong // in which it last said that another host does not answer
	stalled time.Duration

	// After it could not reach another node it rests, for longer each time, before it is greeted again.
	cutOff        bool // and it has finished no window since
	backoff, rest time.Duration
}

// pass lets time pass for a host that owes an answer, and whose bytes last came at heard.
func (n *node) pass(step time.Duration, heard time.Time) {
	if n.silence += step; !heard.Equal(n.heard) {
		n.heard, n.silence = heard, 0
	}
	if n.pinged {
		n.waited += step
	}
	if n.stall != nil {
		n.stalled += step
	}
	n.slowest = timing.Fade(n.slowest, step)
}

// needsPing reports whether to ask after the host: it is quiet and has not been asked, or what it was
// last sent may be lost.
func (n *node) needsPing(deadline time.Duration) bool {
	return !safe(n.last) || !n.pinged && n.silence >= timing.Ping(deadline)
}

func (n *node) ping(sent receipt) {
	if !n.pinged || !safe(n.last) {
		n.waited = 0
	}
	n.last, n.pinged = sent, true
}

func (n *node) answer(pong *messages.Pong) {
	if n.pinged {
		n.slowest = max(n.slowest, n.waited)
	}
	if !pong.Stalled || n.stall == nil || n.stall.WaitingOn != pong.WaitingOn {
		n.stalled = 0
	}
	if n.pinged, n.stall = false, nil; pong.Stalled {
		n.stall = pong
	}
}
