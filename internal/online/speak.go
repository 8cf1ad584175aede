package online

import (
	"hash/crc32"
	"slices"
	"time"

	"actc/internal/vec"
	"actc/messages"
)

const (
	// relayAfter messages from one neighbour, an agent speaks whatever its rows. Each echo
	// is so a third of the last, and dies out.
	relayAfter = 3
	// maxBurst is the most messages of one neighbour that count at once.
	maxBurst = 60
	// stillShare of the noise is how far an estimate may be from what was last said of it,
	// when rows have stopped.
	stillShare = 0.01
	// maxPatience is the longest wait between two questions to a neighbour that does not answer.
	maxPatience = 5 * time.Minute
	// Never is the wait of an agent that has nothing left to do.
	Never = time.Duration(1<<63 - 1)
	// Broadcast stands for all the peers that listen.
	Broadcast = -1
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// A Sent message is for one peer, by its place in the configuration, or for Broadcast.
type Sent struct {
	Peer         int
	Kind         messages.Kind
	PayloadBytes int
	Bytes        []byte
}

// A pace is an agent's sense of time, which it takes from the calls of Speak.
type pace struct {
	rows  int  // since it last spoke
	fed   bool // it has had a row since the last call
	clock time.Time
	now   time.Duration // never runs backwards, as a caller's clock may

	fedAt, spokeAt time.Duration
	// The longest recent waits for a row, and between its last two messages.
	rowGap, messageGap time.Duration
}

func (p *pace) advance(clock time.Time) {
	if !p.clock.IsZero() {
		p.now += min(max(clock.Sub(p.clock), 0), 24*time.Hour)
	}
	if p.clock = clock; p.fed {
		p.rowGap, p.fedAt, p.fed = max(p.now-p.fedAt, p.rowGap-p.rowGap/20), p.now, false
	}
}

// Speak returns what is due to be sent, and how long the agent can wait for the next call
// if no row or message comes. The list, but not its bytes, is reused by the next call.
func (a *Agent) Speak(clock time.Time) (sent []Sent, wait time.Duration) {
	a.advance(clock)
	a.out = a.out[:0]
	for i := range a.peers {
		// What the agent has said meanwhile answers a burst as well, or echoes would multiply.
		if p := &a.peers[i]; p.news > 0 {
			p.heard, p.news, p.ahead = min(p.heard+max(p.news-relayAfter*p.ahead, 1), maxBurst), 0, 0
		}
	}
	// Rows that come once a minute have not stopped after a second.
	restAt := max(a.fedAt+max(a.config.Quiet, 3*a.rowGap), a.spokeAt+a.config.Quiet)
	switch {
	case a.filter == nil:
	case a.told != a.filter.basis:
		a.announce(a.origin.Number + 1)
	case a.rows >= a.config.Period || a.pressed() || a.now >= restAt && a.moved():
		for a.speak(); a.pressed(); {
			a.speak()
		}
	}
	restAt, wait = max(restAt, a.spokeAt+a.config.Quiet), Never
	if a.filter != nil && a.moved() {
		wait = restAt - a.now
	}
	for i := range a.peers {
		wait = min(wait, a.attend(i, restAt))
	}
	return a.out, wait
}

func (a *Agent) pressed() bool {
	for i := range a.peers {
		if a.peers[i].heard >= relayAfter {
			return true
		}
	}
	return false
}

func (a *Agent) moved() bool {
	f := a.filter
	still := stillShare * f.noise / f.basis.TargetDeviation
	return len(a.peers) > 0 && vec.Distance2(f.w, a.q) > still*still
}

// speak broadcasts the compressed difference w - q.
func (a *Agent) speak() {
	difference, voice := a.filter.u, a.config.Voice
	vec.Sub(difference, a.filter.w, a.q)
	a.protocol.Gain = float64(voice.gain())
	m := a.protocol.Advance(&a.origin, a.q, difference, a.origin.Number+1, voice.Rate)
	if m == nil { // it is beyond the codec's range
		a.announce(a.origin.Number + 1)
		return
	}
	for i := range a.peers {
		// Messages that came in a burst count as if they had come in turn, but all with the
		// news of the last. Going over the sender's old states would drag it back by their echo.
		p := &a.peers[i]
		if p.heard == 0 {
			p.ahead++
		}
		if p.heard = max(p.heard-relayAfter, 0); p.heard > 0 && a.follows(p) {
			a.move(p, slices.Clone(a.filter.w))
		}
	}
	a.spoke()
	a.send(Broadcast, m.Kind, len(m.Payload), &messages.Gossip{Message: a.protocol.Append(nil, m, 0)})
}

// announce starts q afresh from w, and owes it to everyone who listens.
func (a *Agent) announce(number uint32) {
	a.told = a.filter.basis
	a.origin.Sender = a.sender(a.config.ID, a.told.name, a.config.Voice.Codec)
	a.origin.Restart(number)
	copy(a.q, a.filter.w)
	a.spoke()
	for i := range a.peers {
		p := &a.peers[i]
		if p.heard = 0; p.Listens {
			p.repair = new(messages.CopyStatus)
		}
	}
}

func (a *Agent) spoke() {
	a.rows, a.messageGap, a.spokeAt = 0, a.now-a.spokeAt, a.now
	for i := range a.peers {
		p := &a.peers[i]
		p.confirmed = p.confirmed && !p.Listens
	}
}

// attend sends a peer what it is owed. A lost message shows by the next, so only the last
// before a rest must be confirmed. It returns the wait until the peer is next to be asked.
func (a *Agent) attend(i int, restAt time.Duration) time.Duration {
	p := &a.peers[i]
	if p.repair != nil && a.filter != nil && !a.justRepaired(p) {
		a.answer(i, p.repair)
		p.confirmed, p.askedAt, p.repairedAt, p.repairedTo = false, a.now, a.now, a.origin.Number
	}
	askAt := max(restAt+max(a.config.Quiet, min(2*a.messageGap, maxPatience)), p.askedAt+max(p.patience, a.config.Quiet))
	if a.filter == nil { // its neighbours may have a model for it
		askAt = p.askedAt + p.patience
	}
	ask := !p.confirmed && a.now >= askAt
	if ask {
		p.askedAt, p.patience = a.now, min(max(2*p.patience, a.config.Quiet), maxPatience)
		askAt = a.now + p.patience
	}
	if ask || p.owesStatus {
		status := &messages.CopyStatus{Of: p.ID, Scaling: a.scaling().encode(), Whole: p.Distrust, Ask: ask}
		if a.follows(p) {
			status.Position, status.Checksum = p.Position, vec.Checksum(0, p.copied)
		}
		a.send(i, messages.Kind_KIND_REQUEST, 0, &messages.Gossip{Status: status})
	}
	if p.repair, p.owesStatus = nil, false; p.confirmed {
		return Never
	}
	return askAt - a.now
}

// justRepaired reports whether a request has most likely crossed its answer. On a link that
// repeats, answering each such would bring ever more.
func (a *Agent) justRepaired(p *peer) bool {
	return p.repair.Scaling != nil && p.repair.Position < p.repairedTo && a.origin.Number-p.repairedTo < 2 && a.now < p.repairedAt+a.config.Quiet
}

// answer sends the differences that a copy lacks, or else q with all that is needed to follow it.
func (a *Agent) answer(i int, copied *messages.CopyStatus) {
	m := a.protocol.Answer(&a.origin, a.q, copied.Position, copied.Whole || copied.Position == 0)
	g := &messages.Gossip{Message: a.protocol.Append(nil, m, 0)}
	if voice := a.config.Voice; m.Kind == messages.Kind_KIND_STATE {
		g.Introduction = &messages.Introduction{Scaling: a.told.name.encode(), Codec: voice.Name, Gain: voice.gain(), Links: uint32(len(a.peers))}
		if a.peers[i].scaling != a.told.name {
			g.Introduction.Moments = a.told.packed
		}
	}
	a.send(i, m.Kind, 0, g)
}

func (a *Agent) send(to int, kind messages.Kind, payloadBytes int, g *messages.Gossip) {
	if len(a.peers) == 0 {
		return
	}
	if g.Sender = a.config.ID; g.Introduction != nil || g.Status != nil {
		g.Checksum = crc32.Checksum(encode(g), castagnoli)
	}
	a.out = append(a.out, Sent{Peer: to, Kind: kind, PayloadBytes: payloadBytes, Bytes: encode(g)})
}

func encode(m interface{ MarshalVT() ([]byte, error) }) []byte {
	encoded, _ := m.MarshalVT() // it fails only in a buffer too short, and makes its own
	return encoded
}
