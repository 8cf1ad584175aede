package transport

import (
	"time"

	"actc/network/internal/timing"
)

// A peer is what outlives the connections with an address. The Transport's mutex guards it.
type peer struct {
	// The latest of each kind, which may have ended.
	dialled, accepted *link
	// leads says whose connection both use, if each has dialled the other. On one connection
	// TCP's acknowledgements ride on the answers.
	leads bool

	meter    meter // of the dialled connections
	heard    time.Time
	patience time.Duration // 0 before the first handshake

	awaySince, nextDial time.Time
}

// route returns the link to send on, or nil if there is none.
func (p *peer) route() *link {
	switch {
	case p.accepted.alive() && (!p.leads || !p.dialled.ready()):
		return p.accepted
	case p.dialled.alive():
		return p.dialled
	}
	return nil
}

// lastHeard leaves out handshakes that fail, which could go on for ever.
func (p *peer) lastHeard() time.Time {
	for _, l := range []*link{p.dialled, p.accepted} {
		if status := l.status(); status.greeted && status.heard.After(p.heard) {
			p.heard = status.heard
		}
	}
	return p.heard
}

// measure takes in a handshake. One that was slow may only have met a frozen peer, so
// the patience at most doubles.
func (p *peer) measure(l *link) {
	patience := l.status().patience
	if p.patience > 0 {
		patience = min(patience, 2*p.patience)
	}
	p.patience, p.awaySince = patience, time.Time{}
}

// pause returns how long a dial must wait, so that answering each Disconnected with a Send does not spin.
func (p *peer) pause(now time.Time) time.Duration {
	p.awaySince = earliest(p.awaySince, now)
	pause := max(0, p.nextDial.Sub(now))
	p.nextDial = now.Add(pause + timing.Redial(now.Sub(p.awaySince)))
	return pause
}
