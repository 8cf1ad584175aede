package transport

import (
	"time"

	"actc/network/internal/timing"
)

// Bytes of a socket. An acknowledgement is the count of those read.
const (
	// rideBytes are acknowledged on the next packet that leaves anyway, for five bytes more.
	rideBytes = 1 << 10
	// promptBytes are worth a packet of their own. They take 2 s at 9.6 kbit/s.
	promptBytes = 2 << 10
	// busyBytes may be on their way before a link counts as full.
	busyBytes = 2 * promptBytes
)

// A pulse decides when one end of a connection acknowledges, and when it gives the other up.
// Any bytes are a sign of life, so two ends that both talk add nothing, and nor do two that
// are both idle. Its caller brings the clock.
type pulse struct {
	patience time.Duration
	greeted  bool

	heard   time.Time // the last bytes, or the start
	waiting time.Time // the first packet sent since; zero if there is none
	ackDue  time.Time // zero if none is owed

	read, told uint64 // bytes that came, and of those, that the other end knows of
	arrived    uint64 // bytes that it has acknowledged
}

// greet ends the handshake, whose bytes need no acknowledgement.
func (p *pulse) greet(now time.Time, handshake time.Duration, read, written uint64) {
	*p = pulse{patience: timing.Patience(handshake), greeted: true, heard: now, waiting: p.waiting, read: read, told: read, arrived: written}
}

// hear notes bytes, which need not make a whole packet.
func (p *pulse) hear(now time.Time, read uint64) {
	p.heard, p.waiting, p.read = now, time.Time{}, read
	if p.greeted && p.read-p.told >= promptBytes {
		p.ackDue = earliest(p.ackDue, now.Add(timing.PromptAck))
	}
}

// receive notes a packet that is more than an acknowledgement.
func (p *pulse) receive(now time.Time) { p.ackDue = earliest(p.ackDue, now.Add(timing.LazyAck)) }

// send notes a packet, and returns the acknowledgement that is to ride on it, or 0.
func (p *pulse) send(now time.Time) uint64 {
	p.waiting, p.ackDue = earliest(p.waiting, now), time.Time{}
	if p.read-p.told < rideBytes {
		return 0
	}
	p.told = p.read
	return p.told
}

// ack returns the acknowledgement that must now go by itself, or 0.
func (p *pulse) ack(now time.Time) uint64 {
	if p.ackDue.IsZero() || now.Before(p.ackDue) {
		return 0
	}
	p.ackDue, p.told = time.Time{}, p.read
	return p.told
}

// inFlight is how many of the bytes written are not known to have arrived.
func (p *pulse) inFlight(written uint64) uint64 {
	if !p.greeted {
		return 0
	}
	return written - min(p.arrived, written)
}

// deadline is when the other end is to be given up. It is zero while that end owes nothing.
func (p *pulse) deadline(written uint64) time.Time {
	since := p.waiting
	if !p.greeted || p.inFlight(written) > busyBytes && since.IsZero() {
		since = p.heard
	}
	if since.IsZero() {
		return since
	}
	return since.Add(timing.LazyAck + p.patience)
}

// earliest takes the zero time for never.
func earliest(a, b time.Time) time.Time {
	if a.IsZero() || !b.IsZero() && b.Before(a) {
		return b
	}
	return a
}
