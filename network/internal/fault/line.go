package fault

import (
	"slices"
	"sort"

	"google.golang.org/protobuf/encoding/protowire"

	"actc/messages"
)

// What became of a message.
const (
	Delivered  = "delivered"
	Lost       = "lost"
	Corrupted  = "corrupted"
	Delayed    = "delayed"
	Duplicated = "duplicated"
)

// A Line is one direction of a link that some fault can affect.
type Line struct {
	faults   Schedule
	from, to uint32
	transit  transit
	// held are the messages in flight, in the order in which they arrive. None stays
	// longer than the delays add up to.
	held []*messages.Delayed
}

// Line returns the faults on what one agent sends another, or nil if there are none.
func (s Schedule) Line(from, to uint32) *Line {
	var faults Schedule
	for _, e := range s {
		if e.touches(from, to) {
			e.key = e.key.With(uint64(from)).With(uint64(to))
			faults = append(faults, e)
		}
	}
	if faults == nil {
		return nil
	}
	return &Line{faults: faults, from: from, to: to}
}

// Severed reports whether nothing at all can pass in an iteration.
func (l *Line) Severed(iteration uint32) bool { return l.faults.Severed(l.from, l.to, iteration) }

// Release appends to a frame the held messages that are due.
func (l *Line) Release(frame []byte, now Time) []byte {
	for len(l.held) > 0 && l.held[0].Due <= now.Round {
		frame = protowire.AppendBytes(frame, l.held[0].Message)
		l.held[0], l.held = nil, l.held[1:]
	}
	return frame
}

// Pass takes a message through the faults, appends it to the frame if it gets through
// at once, and returns its fate. A link carries one message of a kind in a round.
func (l *Line) Pass(frame, message []byte, kind messages.Kind, now Time, count *messages.Incidents) ([]byte, string) {
	t := &l.transit
	*t = transit{bytes: message, round: now.Round}
	for _, e := range l.faults {
		switch {
		case !active(e.Fault, now.Iteration):
		case e.Kind == Crash:
			t.lost = true
		default:
			t.link, t.draw = e.key, e.key.With(uint64(now.Round)).With(uint64(kind))
			e.kind.onMessage(e.Fault, t)
		}
	}
	if t.lost {
		count.Lost++
		return frame, Lost
	}
	fate := Delivered
	if t.duplicated {
		count.Duplicated++
		fate = Duplicated
		l.Hold(stamped(t.bytes, kind, now), now.Round+t.delayRounds+1)
	}
	if t.delayRounds > 0 {
		count.Delayed++
		fate = Delayed
		l.Hold(stamped(t.bytes, kind, now), now.Round+t.delayRounds)
	} else {
		frame = protowire.AppendBytes(frame, t.bytes)
	}
	if t.corrupted {
		count.Corrupted++
		fate = Corrupted
	}
	return frame, fate
}

// stamped returns a copy of a message that can leave its envelope. A difference takes its
// round from there, so one that is to come late must have it written in.
func stamped(message []byte, kind messages.Kind, now Time) []byte {
	var stamp []byte
	if kind == messages.Kind_KIND_DIFFERENCE || kind == messages.Kind_KIND_ESTIMATE {
		stamp, _ = (&messages.Message{Iteration: now.Round}).MarshalVT() // a number always encodes
	}
	return slices.Concat(message, stamp)
}

// Hold keeps a message until a round, behind all that are due by then.
func (l *Line) Hold(message []byte, due uint32) {
	place := sort.Search(len(l.held), func(i int) bool { return l.held[i].Due > due })
	l.held = slices.Insert(l.held, place, &messages.Delayed{Due: due, Message: message})
}

// Held returns the messages in flight, for a checkpoint.
func (l *Line) Held() []*messages.Delayed { return l.held }
