package online

import (
	"errors"
	"hash/crc32"
	"math"
	"slices"

	"actc/internal/replica"
	"actc/internal/vec"
	"actc/messages"
)

const (
	// maxEarly differences are kept while one before them is awaited.
	maxEarly = 4
	// askEvery so many useless messages, a repair that has not come is asked for again.
	askEvery = 4
)

// Why a message is rejected.
var (
	ErrDamaged      = errors.New("the message is damaged")
	ErrIncompatible = errors.New("the message is from a learner with another number of features, or an unknown codec")
)

// Hear takes bytes from a link. Messages of strangers, or meant for others, are passed
// over, so that all may share one channel. No bytes can harm the agent.
func (a *Agent) Hear(encoded []byte) error {
	err := a.hear(encoded)
	if err != nil {
		a.config.Incidents.Rejected++
	}
	return err
}

func (a *Agent) hear(encoded []byte) error {
	var g messages.Gossip
	if g.UnmarshalVT(encoded) != nil {
		return ErrDamaged
	}
	if claimed := g.Checksum; g.Introduction != nil || g.Status != nil {
		if g.Checksum = 0; crc32.Checksum(encode(&g), castagnoli) != claimed {
			return ErrDamaged
		}
	}
	i := slices.IndexFunc(a.config.Peers, func(p Peer) bool { return p.ID == g.Sender })
	switch {
	case i < 0:
	case g.Status != nil:
		if g.Status.Of == a.config.ID {
			a.hearStatus(&a.peers[i], g.Status)
		}
	case g.Introduction != nil:
		return a.hearState(&a.peers[i], g.Introduction, g.Message)
	case a.peers[i].Weight > 0:
		return a.hearDifference(&a.peers[i], g.Message)
	}
	return nil
}

func (a *Agent) hearStatus(p *peer, status *messages.CopyStatus) {
	p.scaling, p.owesStatus = nameOf(status.Scaling), p.owesStatus || status.Ask
	switch order := p.scaling.compare(a.scaling()); {
	case order > 0:
		p.owesStatus, p.confirmed = true, false
	case order < 0:
		p.repair = new(messages.CopyStatus)
	case a.filter == nil || !p.Listens || status.Position == a.origin.Number && status.Checksum == vec.Checksum(0, a.q):
		p.confirmed, p.patience = true, 0
	case status.Position >= a.origin.Number: // it said more than it remembers, before a restart
		a.announce(status.Position + max(a.origin.Number-a.restoredAt, 1))
		a.restoredAt = a.origin.Number
	default:
		p.repair = status
	}
}

// hearState takes a whole state, and with it perhaps a later scaling.
func (a *Agent) hearState(p *peer, intro *messages.Introduction, encoded []byte) error {
	m, scaling := &a.in, nameOf(intro.Scaling)
	codec, err := a.config.Codec(intro.Codec)
	sender := a.sender(p.ID, scaling, codec)
	switch {
	case !a.protocol.Parse(m, encoded, sender.ID, 0) || !replica.Sealed(m, m.Values) || !sound(m.Values) || m.Iteration == 0 || scaling.epoch == 0:
		return ErrDamaged
	case err != nil || len(m.Values) != len(a.q):
		return ErrIncompatible
	}
	if p.scaling = scaling; scaling.compare(a.scaling()) > 0 {
		if len(intro.Moments) == 0 {
			p.owesStatus = true
			return nil
		}
		b := UnpackBasis(scaling.epoch, intro.Moments, a.config.Features)
		switch {
		case b == nil || b.name != scaling:
			return ErrDamaged
		case a.filter == nil:
			a.start(b, b.Linear(m.Values))
		default:
			a.filter.adopt(b, m.Values)
		}
	}
	switch known := a.follows(p); {
	case scaling != a.scaling():
		p.repair = new(messages.CopyStatus)
	case p.Weight == 0:
	case known && m.Iteration <= p.Position:
		p.owesStatus = true // the sender may have restarted
	default:
		if a.config.Metropolis {
			p.Weight = 1 / (1 + max(float64(len(a.peers)), float64(intro.Links)))
		}
		if known {
			a.config.Incidents.Repaired++
		} else {
			p.heard, p.news = 0, 0 // there is no copy before this one
		}
		before, position := slices.Clone(p.copied), p.Position
		p.Sender, p.gain = sender, float64(intro.Gain)
		p.Adopt(p.copied, m.Values, m.Iteration)
		a.combine(p, before, position)
	}
	return nil
}

// hearDifference takes a difference or a catch-up.
func (a *Agent) hearDifference(p *peer, encoded []byte) error {
	m := &a.in
	if !a.protocol.Parse(m, encoded, p.Sender.ID, 0) || m.Kind == messages.Kind_KIND_STATE {
		return ErrDamaged
	}
	outcome, before, position := replica.Behind, slices.Clone(p.copied), p.Position
	if a.protocol.Gain = p.gain; a.follows(p) {
		outcome = a.protocol.Update(&p.Copy, p.copied, m)
	}
	switch outcome {
	case replica.Old:
		a.miss(p, false)
	case replica.Behind:
		p.early = append(p.early[max(len(p.early)+1-maxEarly, 0):], encoded)
		a.miss(p, true)
	case replica.Unsound:
		p.Distrust, p.owesStatus = true, true
		return ErrDamaged
	case replica.Repaired:
		a.config.Incidents.Repaired++
		fallthrough
	case replica.Advanced:
		a.combine(p, before, position)
	}
	return nil
}

// miss notes a message that was of no use. One that is old is most likely a duplicate,
// but many are the sign of a sender that has restarted.
func (a *Agent) miss(p *peer, gap bool) {
	p.misses++
	p.owesStatus = p.owesStatus || gap && len(p.early) == 1 || p.misses%askEvery == 0
}

// combine moves w by a copy that has just advanced from a position, and tries the differences that
// came early. A repair counts for all the messages that it stands for.
func (a *Agent) combine(p *peer, before []float64, position uint32) {
	if p.heard == 0 && p.news == 0 {
		copy(before, a.filter.w)
	}
	a.move(p, before)
	p.news, p.misses = p.news+max(int64(p.Position)-int64(position), 1), 0
	early := p.early
	p.early = nil
	for _, encoded := range early {
		if a.protocol.Parse(&a.in, encoded, p.Sender.ID, 0) && a.in.Iteration > p.Position {
			_ = a.hearDifference(p, encoded) // it may be of an earlier scaling, which is no fault
		}
	}
}

// move adds to w the peer's weight times its copy less from, which it overwrites.
func (a *Agent) move(p *peer, from []float64) {
	vec.Sub(from, p.copied, from)
	if vec.AddScaled(from, a.filter.w, p.Weight, from); sound(from) {
		copy(a.filter.w, from)
	}
}

// sound reports whether an estimate is far from overflowing.
func sound(w []float64) bool {
	return !slices.ContainsFunc(w, func(v float64) bool { return !(math.Abs(v) <= 1e30) })
}
