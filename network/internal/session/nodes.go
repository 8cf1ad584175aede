package session

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"actc/messages"
	"actc/network/internal/host"
	"actc/network/internal/transport"
)

// Time is counted in ticks that the coordinator has itself handled, so that its own
// pauses are never held against a host.
const (
	deadlineTicks = 20
	// A stall spreads from a dead host to its neighbours, so silence must be judged first.
	stallTicks      = 2 * deadlineTicks
	closeTicks      = 4
	maxBackoffTicks = 12 * deadlineTicks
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

	armed   bool
	closing bool
	age     int // ticks since the exchange began
	events  []*messages.HostEvent

	sockets []uint64 // bits from each host to each, the coordinator last, not yet taken
	dialled map[string]transport.Traffic
}

type node struct {
	address string
	absent  bool
	back    bool // though absent, it has answered a greeting
	leaving bool
	cause   string // of its absence

	silentTicks  int
	stall        *messages.Pong // what it last said that it waits for
	stalledTicks int
	// A host that only some can reach would hold up every window, so each such loss
	// doubles the wait before it is greeted again.
	backoffTicks, restTicks int
}

func (n *nodes) send(h int, p *messages.Packet) {
	p.Version, p.Address, p.Session, p.From, p.To = messages.Version, n.link.Address(), n.id, host.Coordinator, uint32(h)
	n.link.Send(n.list[h].address, p)
}

func (n *nodes) greet(h int) {
	hello := &messages.Hello{Hosts: n.config.Transport.Peers, DeadlineMs: uint32(min(n.config.Deadline.Milliseconds(), math.MaxUint32))}
	n.send(h, &messages.Packet{Body: &messages.Packet_Hello{Hello: hello}})
}

func (n *nodes) begin() {
	n.age = 0
	for _, each := range n.list {
		each.silentTicks, each.stall, each.stalledTicks = 0, nil, 0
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
	n.send(h, &messages.Packet{Body: &messages.Packet_Order{Order: order}})
	return nil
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

// hear notes a sign of life, and reports whether the packet is a present host's.
func (n *nodes) hear(p *messages.Packet) bool {
	h := int(p.From)
	if p.Session != n.id || h >= len(n.list) {
		return false
	}
	from := n.list[h]
	switch {
	case p.Version != messages.Version || p.GetRefusal() != "":
		if n.number == 0 { // later on, it is a host that cannot rejoin
			n.failure = &Failure{Host: from.address, Cause: refusal(p)}
		}
		return false
	case from.absent:
		from.back = from.back || p.GetHello() != nil
		return false
	}
	from.silentTicks = 0
	from.leaving = from.leaving || p.GetLeaving()
	from.absent = n.closing && p.GetClose()
	switch pong := p.GetPong(); {
	case pong == nil || pong.Order != n.number || h >= len(n.orders):
	case pong.Unknown:
		n.lose(h, "it restarted, or dropped the run")
	case pong.Missed && n.orders[h] != nil:
		_ = n.order(h) // it was within the limit the first time
	case pong.Stalled:
		if from.stall.GetRound() != pong.Round {
			from.stalledTicks = 0
		}
		from.stall = pong
		from.stalledTicks++
	default:
		from.stall, from.stalledTicks = nil, 0
	}
	return true
}

func refusal(p *messages.Packet) string {
	if p.Version == messages.Version {
		return p.GetRefusal()
	}
	return fmt.Sprintf("it speaks protocol version %d and this coordinator version %d; install the same actc on both",
		p.Version, messages.Version)
}

// arm asks for the next tick, unless there is nothing to watch.
func (n *nodes) arm() {
	if n.armed || n.idle && len(n.absentees()) == 0 {
		return
	}
	n.armed = true
	time.AfterFunc(n.config.Deadline/deadlineTicks, func() { n.root.Send(n.self, tick{}) })
}

func (n *nodes) tick() {
	n.armed = false
	n.age++
	overdue := n.age > 1 && n.outstanding()
	for h, each := range n.list {
		switch {
		case n.closing:
		case each.absent && each.restTicks > 0:
			each.restTicks--
		case each.absent && !each.back:
			n.greet(h)
		case each.absent || !overdue:
		case each.silentTicks >= deadlineTicks:
			n.lose(h, fmt.Sprintf("it was silent for %s", n.config.Deadline))
		default:
			each.silentTicks++
			n.ping(h)
		}
	}
	if overdue {
		n.breakStall()
	}
}

func (n *nodes) ping(h int) {
	ping := &messages.Ping{Absent: n.absentees()}
	if n.orders[h] != nil {
		ping.Order = n.number
	}
	n.send(h, &messages.Packet{Body: &messages.Packet_Ping{Ping: ping}})
}

// breakStall leaves out a host that answers the coordinator but whose batches do not
// arrive. The one waited on for the oldest round is the cause; the rest only follow.
func (n *nodes) breakStall() {
	var first *node
	for h, each := range n.list {
		if n.orders[h] != nil && each.stalledTicks >= deadlineTicks && (first == nil || each.stall.Round < first.stall.Round) {
			first = each
		}
	}
	if first == nil || first.stalledTicks < stallTicks || int(first.stall.WaitingOn) >= len(n.list) {
		return
	}
	h := int(first.stall.WaitingOn)
	n.lose(h, fmt.Sprintf("it and host %s could not reach each other; every node must be able to dial every address in --hosts",
		first.address))
	lost := n.list[h]
	lost.backoffTicks = min(max(2*lost.backoffTicks, stallTicks), maxBackoffTicks)
	lost.restTicks = lost.backoffTicks
}

// lose leaves a host out, and tells the others to stop waiting for it.
func (n *nodes) lose(h int, cause string) {
	lost := n.list[h]
	if lost.absent {
		return
	}
	lost.absent, lost.back, lost.leaving, lost.cause = true, false, false, cause
	n.events = append(n.events, &messages.HostEvent{Host: lost.address, Cause: cause})
	if h < len(n.orders) {
		n.orders[h] = nil
	}
	for other, order := range n.orders {
		n.list[other].stall, n.list[other].stalledTicks = nil, 0
		if order != nil {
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

func (n *nodes) present(address string) bool {
	return slices.ContainsFunc(n.list, func(each *node) bool { return each.address == address && !each.absent })
}

func (n *nodes) anyBack() bool {
	return n != nil && slices.ContainsFunc(n.list, func(each *node) bool { return each.back })
}
