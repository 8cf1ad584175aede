package host

import "encoding/binary"

// An outbox holds what one agent said in a round, for its peers to fetch. So a core writes only
// to its own agents' memory, and a broadcast costs its sender the same however many hear it.
type outbox struct {
	// bytes is the frame of every link that listens. If apart is set, it is a table of where
	// each link's own frame starts and the last one ends, and then those frames.
	bytes []byte
	apart bool
	room  [39]byte // for a short frame, which then shares one cache line with all the rest
}

const offsetBytes = 4

// A tap is where a link's frames are found.
type tap struct {
	outbox  uint32
	place   uint32 // of the link among its sender's
	listens bool
}

func (t tap) frame(outboxes []outbox) []byte {
	switch o := &outboxes[t.outbox]; {
	case o.apart:
		offsets := o.bytes[offsetBytes*t.place:]
		return o.bytes[binary.LittleEndian.Uint32(offsets):binary.LittleEndian.Uint32(offsets[offsetBytes:])]
	case t.listens:
		return o.bytes
	}
	return nil
}

// mark notes that a link's frame starts at the end of what is written, and the one before ends there.
func (o *outbox) mark(place int) {
	binary.LittleEndian.PutUint32(o.bytes[offsetBytes*place:], uint32(len(o.bytes)))
}
