package gateway

import (
	"slices"
	"sync"
	"time"

	"actc/messages"
	"actc/network/internal/host"
	"actc/network/internal/transport"
)

// maxPairedBytes is the largest batch that waits for the next. Beyond it, the packet that is saved
// matters less than the time for which the link stands idle.
const maxPairedBytes = 128

// A courier sends a host's packets. It repeats a reply or a batch only if a broken connection may
// have lost it: whoever asks cannot tell lost from slow, and on a thin link each needless copy
// would delay the next packet, and bring more copies of that. It is safe for concurrent use.
type courier struct {
	link        *transport.Transport
	key         tenantKey
	coordinator string
	hosts       []string

	mutex     sync.Mutex
	order     uint64 // the newest that has come
	reply     *messages.Reply
	replied   transport.Receipt
	outlets   map[uint32]*outlet
	pairsFrom uint32 // the parity of the first round of a pair
}

// An outlet is what has gone to one other host.
type outlet struct {
	paired bool
	held   *messages.Batch // waits to share a packet with the next
	sent   [2]posting      // by the parity of the round

	// The last request for one of its batches, until that host is heard.
	asked   *messages.Resend
	askedAt time.Time
	asking  transport.Receipt
}

type posting struct {
	batch    *messages.Batch
	receipt  transport.Receipt
	repeated bool // without being asked for
}

// post addresses a packet and sends it.
func (c *courier) post(to uint32, p *messages.Packet) transport.Receipt {
	p.Version, p.Address, p.Session, p.From, p.To = messages.Version, c.hosts[c.key.index], c.key.session, c.key.index, to
	if to == host.Coordinator {
		return c.link.Send(c.coordinator, p)
	}
	return c.link.Send(c.hosts[to], p)
}

// begin notes an order, and reports whether it is new.
func (c *courier) begin(order *messages.Order) bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if order.GetNumber() <= c.order {
		return false
	}
	c.order, c.reply = order.Number, nil
	for to, o := range c.outlets {
		if order.GetSetup().GetJoining() { // the others have hung up on this host, and it may not have heard
			c.link.Drop(c.hosts[to])
		}
		*o = outlet{paired: o.paired}
	}
	if setup := order.GetSetup(); setup != nil {
		clear(c.outlets)
		if c.pairsFrom = 0; setup.PairsFromOdd {
			c.pairsFrom = 1
		}
		for _, to := range setup.Paired {
			if int(to) < len(c.hosts) {
				c.outlet(to).paired = true
			}
		}
	}
	return true
}

func (c *courier) outlet(to uint32) *outlet {
	if c.outlets[to] == nil {
		c.outlets[to] = new(outlet)
	}
	return c.outlets[to]
}

// send takes a packet of the host's.
func (c *courier) send(now time.Time, p *messages.Packet) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	switch reply, batch, request := p.GetReply(), p.GetBatch(), p.GetResend(); {
	case reply != nil && reply.Order == c.order:
		for to, o := range c.outlets {
			c.flush(to, o)
		}
		c.reply, c.replied = reply, c.post(host.Coordinator, p)
	case reply != nil: // to an order that the coordinator has given up
	case p.To == host.Coordinator:
		c.post(p.To, p)
	case int(p.To) >= len(c.hosts):
	case batch != nil:
		c.sendBatch(p.To, c.outlet(p.To), batch)
	case request != nil:
		o := c.outlet(p.To)
		if !c.unanswered(p.To, o) {
			o.asked, o.askedAt, o.asking = request, now, transport.Receipt{}
		}
		if !o.asking.Safe() {
			o.asking = c.post(p.To, p)
		}
	}
}

func (c *courier) sendBatch(to uint32, o *outlet, batch *messages.Batch) {
	switch last := o.sent[batch.Round%2]; {
	case batch == o.held: // it is asked for
		c.flush(to, o)
	case batch == last.batch:
		if !last.receipt.Safe() {
			c.postBatches(to, o, batch, nil)
		}
	case o.held != nil && batch.Order == o.held.Order && batch.Round == o.held.Round+1:
		c.postBatches(to, o, o.held, batch)
		o.held = nil
	case o.paired && batch.Round%2 == c.pairsFrom && len(batch.Frames) <= maxPairedBytes:
		o.held = batch
	default:
		c.postBatches(to, o, batch, nil)
	}
}

func (c *courier) flush(to uint32, o *outlet) {
	if o.held != nil {
		c.postBatches(to, o, o.held, nil)
		o.held = nil
	}
}

// postBatches sends a batch, and in the same packet that of the next round unless it is nil.
func (c *courier) postBatches(to uint32, o *outlet, batch, next *messages.Batch) {
	p := &messages.Packet{Body: &messages.Packet_Batch{Batch: batch}}
	if next != nil {
		p.Next = [][]byte{next.Frames}
	}
	receipt := c.post(to, p)
	o.sent[batch.Round%2] = posting{batch: batch, receipt: receipt}
	if next != nil {
		o.sent[next.Round%2] = posting{batch: next, receipt: receipt}
	}
}

// mend repeats the batches that the end of a connection may have lost, without waiting to be asked.
// It does so once for each, since the other host may be dead.
func (c *courier) mend(address string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	to := uint32(slices.Index(c.hosts, address))
	o := c.outlets[to]
	if o == nil {
		return
	}
	for i, last := range o.sent {
		if last.batch != nil && c.reply == nil && !last.repeated && !last.receipt.Safe() {
			c.postBatches(to, o, last.batch, nil)
			o.sent[i].repeated = true
		}
	}
}

func (c *courier) unanswered(to uint32, o *outlet) bool {
	return o.asked != nil && c.link.Heard(c.hosts[to]).Before(o.askedAt)
}

// pong says how the order stands, and repeats its reply if that was lost.
func (c *courier) pong(ping *messages.Ping) *messages.Pong {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	pong := &messages.Pong{Order: ping.GetOrder(), Missed: ping.GetOrder() > c.order}
	if pong.Order == c.order && c.reply != nil && !c.replied.Safe() {
		c.replied = c.post(host.Coordinator, &messages.Packet{Body: &messages.Packet_Reply{Reply: c.reply}})
	}
	for to, o := range c.outlets {
		switch {
		case !c.unanswered(to, o):
		case slices.Contains(ping.GetAbsent(), to):
			o.asked = nil
			c.link.Drop(c.hosts[to])
		case c.reply == nil && (!pong.Stalled || to < pong.WaitingOn):
			pong.Stalled, pong.Round, pong.WaitingOn = true, o.asked.Round, to
		}
	}
	return pong
}

// working reports whether the newest order is still to be answered.
func (c *courier) working() bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.reply == nil
}
