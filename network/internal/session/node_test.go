package session

import (
	"testing"
	"time"

	"actc/messages"
	"actc/network/internal/timing"
)

const (
	step     = 250 * time.Millisecond
	deadline = 5 * time.Second
)

// A parcel is safe while it is true.
type parcel bool

func (p *parcel) Safe() bool { return bool(*p) }

// watch lets time pass, and counts the pings that the node is sent.
func watch(n *node, steps int, heard func(step int) time.Time, sent *parcel) (pings int) {
	for i := range steps {
		if n.pass(step, heard(i)); n.needsPing(deadline) {
			n.ping(sent)
			pings++
		}
	}
	return pings
}

func never(int) time.Time { return time.Time{} }

func TestNodeWhoseBytesKeepComingIsNeverAsked(t *testing.T) {
	sent := new(parcel(true))
	n := &node{last: sent}
	everySecond := func(i int) time.Time { return time.Unix(int64(i/4), 0) }
	if pings := watch(n, 4000, everySecond, sent); pings > 0 || n.silence > time.Second {
		t.Errorf("%d pings, and a silence of %s", pings, n.silence)
	}
}

func TestPingIsRepeatedOnlyIfItMayBeLost(t *testing.T) {
	first := new(parcel(true))
	n := &node{last: first}
	if pings := watch(n, 100, never, first); pings != 1 || n.silence != 100*step {
		t.Fatalf("%d pings in a silence of %s", pings, n.silence)
	}
	*first = false
	if pings := watch(n, 100, never, new(parcel(true))); pings != 1 {
		t.Errorf("%d pings after the connection broke", pings)
	}
}

func TestSlowAnswerStretchesTheDeadlineForAWhile(t *testing.T) {
	sent := new(parcel(true))
	n := new(node)
	n.ping(sent)
	watch(n, 12, never, sent)
	n.answer(new(messages.Pong))
	if got := timing.Deadline(deadline, n.slowest); got != 12*time.Second {
		t.Errorf("after an answer in 3 s the deadline is %s", got)
	}
	watch(n, int(2*time.Minute/step), never, sent)
	if got := timing.Deadline(deadline, n.slowest); got != deadline {
		t.Errorf("two minutes later it is %s", got)
	}
}
