package host

// An outbox holds what one agent said in a round, for its peers to fetch. So a core writes only
// to its own agents' memory, and a broadcast costs its sender the same however many hear it.
type outbox struct {
	broadcast []byte   // the frame of each link that listens, unless
	frames    [][]byte // each link has its own
}

// A tap is where a link's frames are found.
type tap struct {
	outbox  uint32
	place   uint32 // of the link among its sender's
	listens bool
}

func (t tap) frame(outboxes []outbox) []byte {
	switch o := &outboxes[t.outbox]; {
	case o.frames != nil:
		return o.frames[t.place]
	case t.listens:
		return o.broadcast
	}
	return nil
}

// An arena holds the frames of one worker in one round.
type arena struct {
	bytes  []byte
	frames [][]byte
}
