package station

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"google.golang.org/protobuf/encoding/protowire"

	"actc/internal/online"
	"actc/messages"
	"actc/network/internal/clocked"
	"actc/network/internal/fault"
	"actc/network/internal/ledger"
	"actc/network/internal/progress"
)

const (
	// settleTurns is how often each agent may still speak when a stream in one process ends.
	settleTurns = 20
	// maxTraceLines wait for the coordinator. Any more are lost.
	maxTraceLines = 100_000
)

// A crew is a station's agents under one plan, and the carrier of what they say. Every
// message passes here, to be counted and to meet its faults.
type crew struct {
	own     *messages.Standing
	post    *post
	stats   *Stats
	start   *online.Basis
	members []*member
	byID    map[uint32]*member
	rates   []uint32 // the coordinator's; empty for the plan's

	// In one process, the rows wait at holdAt for the coordinator's next rates.
	holdAt, busiest uint64

	now     time.Time
	queue   []delivery // to its own agents
	touched progress.Changes
	changed bool

	tracing bool
	trace   []*messages.TraceLine
}

type delivery struct {
	to     *member
	gossip []byte
}

func newCrew(s *station, plan *messages.StreamPlan, known []*messages.AgentProgress) (*crew, error) {
	basis := online.UnpackBasis(s.own.Epoch, s.own.Scaling, int(plan.Setup.Rules.Dimension)-1)
	if basis == nil {
		return nil, errors.New("the scaling is damaged; start again without --resume")
	}
	c := &crew{own: s.own, post: s.post, stats: &s.node.counted, start: basis, byID: map[uint32]*member{}}
	byName := map[string]*messages.AgentProgress{}
	for _, a := range slices.Backward(known) {
		byName[a.Name] = a
	}
	for _, setup := range plan.Setup.Agents {
		m, err := newMember(plan, setup, &s.node.config, basis, byName[plan.Names[setup.Id]], s.own.Tally.Incidents)
		if err != nil {
			return nil, err
		}
		c.members, c.byID[setup.Id], c.busiest = append(c.members, m), m, max(c.busiest, m.account.Rows)
	}
	return c, nil
}

// basis is the latest scaling of its agents.
func (c *crew) basis() *online.Basis {
	latest := c.start
	for _, m := range c.members {
		if b := m.agent.Basis(); b.After(latest) {
			latest = b
		}
	}
	return latest
}

// tune gives the agents other rates.
func (c *crew) tune(rates []uint32) error {
	if len(rates) != 0 && len(rates) != len(c.members) {
		return fmt.Errorf("it was given %d rates for %d agents", len(rates), len(c.members))
	}
	for i, rate := range rates {
		if err := c.members[i].setRate(rate); err != nil {
			return err
		}
	}
	c.rates = rates
	return nil
}

// give hands an agent a row of its own, and carries all that comes of it.
func (c *crew) give(m *member, r row) (wild bool) {
	c.stats.Rows++
	squaredError, scored, wild := m.take(r, c.now)
	c.busiest = max(c.busiest, m.account.Rows)
	if point := c.point(m); scored {
		c.own.Tally.CurveSums[point] += squaredError
		c.own.Tally.CurveCounts[point]++
	}
	c.speak(m)
	c.deliver()
	return wild
}

// receive takes what the agents of another station have said.
func (c *crew) receive(from uint32, parcels []*messages.Parcel) {
	c.post.heard(from)
	for _, parcel := range parcels {
		if m := c.byID[parcel.Receiver]; m != nil {
			c.queue = append(c.queue, delivery{m, parcel.Gossip})
		}
	}
}

// attend delivers what has arrived, and lets the agents speak whose time has come.
func (c *crew) attend(clock *clocked.Alarm) {
	c.deliver()
	for _, m := range c.members {
		if m.due(c.now) {
			c.speak(m)
			c.deliver()
		}
	}
	for _, m := range c.members {
		clock.Set(m.wakeAt)
	}
}

// settle skips the waits between the agents' last words, so that they end in agreement.
func (c *crew) settle() {
	for range settleTurns {
		next := clocked.Alarm{Now: c.now}
		if c.attend(&next); next.At.IsZero() {
			return
		}
		c.now = next.At.Add(localQuiet)
	}
}

// deliver has the agents hear all that is waiting before any answers, until nothing is.
func (c *crew) deliver() {
	for len(c.queue) > 0 {
		wave := c.queue
		c.queue = nil
		for _, d := range wave {
			d.to.score.Fix(d.to.agent)
			if d.to.overhear(d.gossip); d.to.account.Down {
				c.own.Tally.Incidents.Lost++
			} else if d.to.agent.Hear(d.gossip) != nil {
				c.stats.Rejected++
			}
		}
		for _, d := range wave {
			c.speak(d.to)
		}
	}
}

func (c *crew) speak(m *member) {
	c.changed, m.changed = true, true
	for _, sent := range m.speak(c.now) {
		row := ledger.Row{ledger.Messages: 1, ledger.Message: 8 * uint64(len(sent.Bytes))}
		if sent.Peer != online.Broadcast {
			c.carry(m, sent.Peer, sent, &row)
			continue
		}
		row[ledger.Formula], row[ledger.Payload] = m.formulaBits, 8*uint64(sent.PayloadBytes)
		for i, listens := range m.setup.Listens {
			if listens {
				c.carry(m, i, sent, &row)
				row[ledger.Formula], row[ledger.Payload] = 0, 0 // a broadcast pays those once
			}
		}
	}
}

// carry takes a message over one of an agent's links.
func (c *crew) carry(m *member, i int, sent online.Sent, row *ledger.Row) {
	l, peer, h, incidents := &m.links[i], m.setup.Peers[i], m.setup.PeerHosts[i], c.own.Tally.Incidents
	pass := func(gossip []byte) { c.post.add(h, &messages.Parcel{Receiver: peer, Gossip: gossip}) }
	if to := c.byID[peer]; to != nil {
		pass = func(gossip []byte) { c.queue = append(c.queue, delivery{to, gossip}) }
	} else if !c.post.open(h, c.now) {
		incidents.Lost++
		return
	}
	l.bits.Add(row)
	c.stats.Traffic.Add(row)
	ledger.CountUnlinked(c.own.Tally, sent.Kind, c.point(m), row)
	fate := fault.Delivered
	if l.line == nil {
		pass(sent.Bytes)
	} else {
		// A link's rounds are its messages. Gossip carries its own number, as a state does.
		now := fault.Time{Iteration: m.iteration(), Round: uint32(l.bits[ledger.Messages])}
		var frame []byte
		frame, fate = l.line.Pass(l.line.Release(nil, now), sent.Bytes, messages.Kind_KIND_STATE, now, incidents)
		for len(frame) > 0 {
			gossip, length := protowire.ConsumeBytes(frame)
			pass(gossip)
			frame = frame[length:]
		}
	}
	if c.tracing && len(c.trace) < maxTraceLines {
		c.trace = append(c.trace, &messages.TraceLine{
			Iteration: m.iteration(), Sender: m.setup.Id, Receiver: peer, Kind: sent.Kind, Rate: m.voice.Rate, Bits: slices.Clone(row[:]), Fate: fate,
		})
	}
}

// point is the point of the curve that an agent has come to, which is about to change.
func (c *crew) point(m *member) int { return c.touched.Touch(c.own, m.account.Rows) }
