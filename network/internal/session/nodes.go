package session

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"time"

	"actc/messages"
	"actc/network/internal/host"
	"actc/network/internal/timing"
	"actc/network/internal/transport"
)

// MaxHosts is the most nodes in one session.
const MaxHosts = 1024

type tick struct{}

// nodes watches the hosts of a session across a network.
type nodes struct {
	*Session
	link *transport.Transport
	id   uint64
	list []*node

	armed    bool
	closing  bool
	age      time.Duration // of the exchange
	stopping time.Duration // waited since the context ended
	events   []*messages.HostEvent

	meter   *SocketMeter
	sockets socketTable // not yet taken
}

// deadline is how long a host may be silent.
func (n *nodes) deadline(h int) time.Duration {
	if n.config.Deadline > 0 {
		return n.config.Deadline
	}
	return timing.Deadline(n.link.Patience(n.list[h].address), n.list[h].slowest)
}

func (n *nodes) send(h int, p *messages.Packet) transport.Receipt {
	p.Version, p.Address, p.Session, p.From, p.To = messages.Version, n.link.Address(), n.id, host.Coordinator, uint32(h)
	return n.link.Send(n.list[h].address, p)
}

func (n *nodes) greet(h int) {
	hello := &messages.Hello{Hosts: n.config.Transport.Peers, DeadlineMs: uint32(min(n.deadline(h).Milliseconds(), math.MaxUint32))}
	n.list[h].last = n.send(h, &messages.Packet{Body: &messages.Packet_Hello{Hello: hello}})
}

func (n *nodes) begin() {
	n.age = 0
	for _, each := range n.list {
		each.silence, each.stall = 0, nil
	}
}

func (n *nodes) order(h int) error {
	order := n.orders[h]
	order.Absent = n.absentees()
	if size := order.SizeVT(); size > transport.MaxPacketBytes-1024 {
		return &Failure{Host: n.list[h].address, BadInput: true, Cause: fmt.Sprintf(
			"its share of the run takes %d MiB to describe, and the limit is %d MiB; use more hosts",
			size>>20, transport.MaxPacketBytes>>20)}
	}
	to := n.list[h]
	to.pinged = to.pinged && safe(to.last)
	to.ordered = n.send(h, &messages.Packet{Body: &messages.Packet_Order{Order: order}})
	to.last = to.ordered
	return nil
}

func (n *nodes) ping(h int) {
	ping := &messages.Ping{Absent: n.absentees()}
	if n.orders[h] != nil {
		ping.Order = n.number
	}
	n.list[h].ping(n.send(h, &messages.Packet{Body: &messages.Packet_Ping{Ping: ping}}))
}

func (n *nodes) absentees() []uint32 {
	var absent []uint32
	for h, each := range n.list {
		if each.absent {
			absent = append(absent, uint32(h))
		}
	}
	return absent
}

// hear reports whether a packet is a present host's, and acts on what it says of that host.
func (n *nodes) hear(p *messages.Packet) bool {
	if p.Session != n.id || int64(p.From) >= int64(len(n.list)) {
		return false
	}
	h := int(p.From)
	from := n.list[h]
	switch {
	case p.Version != messages.Version || p.GetRefusal() != "":
		if n.number == 0 {
			n.failure = &Failure{Host: from.address, Cause: refusal(p)}
		}
		from.last, from.rest = nil, timing.Ping(n.deadline(h)) // it cannot rejoin yet
		return false
	case from.absent:
		from.back = from.back || p.GetHello() != nil
		return false
	}
	from.leaving = from.leaving || p.GetLeaving()
	from.absent = n.closing && p.GetClose()
	if h < len(n.orders) && n.orders[h].GetWindow() != nil && p.GetReply().GetOrder() == n.number {
		from.cutOff = false
	}
	if pong := p.GetPong(); pong != nil {
		n.hearPong(h, pong)
	}
	return true
}

func (n *nodes) hearPong(h int, pong *messages.Pong) {
	from := n.list[h]
	switch from.answer(pong); {
	case pong.Order != n.number || h >= len(n.orders):
		from.stall = nil
	case pong.Unknown:
		n.lose(h, "it restarted, or dropped the run")
	case pong.Stuck:
		n.lose(h, "it has been reading its files for longer than their size explains; check its disk")
	case pong.Missed && n.orders[h] != nil && !safe(from.ordered):
		_ = n.order(h) // it was within the limit the first time
	case pong.Stalled && int64(pong.WaitingOn) < int64(len(n.list)):
		if other := int(pong.WaitingOn); from.stalled >= timing.Stall(max(n.deadline(h), n.deadline(other))) {
			n.part(h, other)
		}
	}
}

func refusal(p *messages.Packet) string {
	if p.Version == messages.Version {
		return p.GetRefusal()
	}
	return fmt.Sprintf("it speaks protocol version %d and this coordinator version %d; install the same actc on both",
		p.Version, messages.Version)
}

func (n *nodes) step() time.Duration {
	return timing.Tick(cmp.Or(n.config.Deadline, timing.MinPatience))
}

// arm asks for the next tick.
func (n *nodes) arm() {
	if n.armed {
		return
	}
	n.armed = true
	time.AfterFunc(n.step(), func() { n.root.Send(n.self, tick{}) })
}

func (n *nodes) tick(step time.Duration) {
	n.armed = false
	if n.age += step; n.ctx.Err() != nil {
		n.stopping += step
	}
	for h, each := range n.list {
		switch {
		case n.closing:
		case each.absent && each.rest > 0:
			each.rest -= step
		case each.absent:
			if !each.back && !safe(each.last) {
				n.greet(h)
			}
		case n.outstanding():
			each.pass(step, n.link.Heard(each.address))
			if deadline := n.deadline(h); each.silence > deadline {
				n.link.Drop(each.address)
				n.lose(h, fmt.Sprintf("it was silent for %s", deadline.Round(step)))
			} else if each.needsPing(deadline) {
				n.ping(h)
			}
		}
	}
}

// part leaves out one of two hosts that answer the coordinator but not each other: the one that
// more hosts miss, or else the one that the first misses.
func (n *nodes) part(first, missed int) {
	complaints := make([]int, len(n.list))
	for _, each := range n.list {
		if each.stall != nil && int64(each.stall.WaitingOn) < int64(len(n.list)) {
			complaints[each.stall.WaitingOn]++
		}
	}
	if n.list[missed].absent {
		return
	} else if complaints[first] > complaints[missed] {
		first, missed = missed, first
	}
	n.lose(missed, fmt.Sprintf("it and host %s could not reach each other; one of the two must be able to dial the other's address in --hosts",
		n.list[first].address))
	lost := n.list[missed]
	lost.backoff = timing.Rest(lost.backoff, n.deadline(missed))
	lost.rest, lost.cutOff = lost.backoff, true
}

// lose leaves a host out, and tells the others to stop waiting for it.
func (n *nodes) lose(h int, cause string) {
	lost := n.list[h]
	if lost.absent {
		return
	}
	*lost = node{address: lost.address, absent: true, cause: cause, slowest: lost.slowest, backoff: lost.backoff}
	n.events = append(n.events, &messages.HostEvent{Host: lost.address, Cause: cause})
	if h < len(n.orders) {
		if n.orders[h].GetSurvey() != nil && n.failure == nil { // its files would pass for missing
			n.failure = &Failure{Host: lost.address, Cause: cause}
		}
		n.orders[h] = nil
	}
	for other, order := range n.orders {
		if n.list[other].stall = nil; order != nil {
			n.ping(other)
		}
	}
}

func (n *nodes) allGone() error {
	var causes []string
	for _, each := range n.list {
		if !each.absent {
			return nil
		}
		causes = append(causes, each.address+": "+each.cause)
	}
	return fmt.Errorf("%w (%s)", ErrHostsGone, strings.Join(causes, "; "))
}

// drained reports whether a stopping coordinator has waited long enough.
func (n *nodes) drained() bool { return n != nil && n.stopping >= timing.Drain }
