package host

import (
	"cmp"
	"slices"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/protobuf/encoding/protowire"

	"actc/agent"
	"actc/messages"
)

// A border is all the links to one other host. Their frames cross in one batch a round,
// in an order that both sides know, so no frame needs an address.
type border struct {
	host uint32
	out  []*link
	in   []inlet

	absent bool
	filled [2]int             // frames ready, for the even round and the odd
	sent   uint32             // rounds whose batch has gone
	next   uint32             // the round whose batch is awaited
	kept   [2]*messages.Batch // the last two sent: the other host cannot lack an older one
	ahead  *messages.Batch    // one that overtook the batch before it
}

// An inlet takes the frames of one link from the other host.
type inlet struct {
	frames [2]agent.Frame
	from   uint32
	to     *actor.PID
}

func (s *shard) findBorder(host uint32) (int, bool) {
	return slices.BinarySearchFunc(s.borders, host, func(b *border, host uint32) int { return cmp.Compare(b.host, host) })
}

func (s *shard) borderWith(host uint32) *border {
	i, found := s.findBorder(host)
	if !found {
		s.borders = slices.Insert(s.borders, i, &border{host: host})
	}
	return s.borders[i]
}

func (b *border) add(out *link, peer uint32, own *actor.PID, place uint32) {
	b.out = append(b.out, out)
	b.in = append(b.in, inlet{frames: [2]agent.Frame{{Peer: place}, {Peer: place}}, from: peer, to: own})
}

// sort puts the inlets in the order in which the other host added its links.
func (b *border) sort() {
	slices.SortStableFunc(b.in, func(x, y inlet) int { return cmp.Compare(x.from, y.from) })
}

func (b *border) reset() { *b = border{host: b.host, out: b.out, in: b.in} }

// filled notes that one more frame is ready, and sends the batch when all are.
func (s *shard) filled(b *border, round uint32) {
	if b.filled[round%2]++; b.filled[round%2] < len(b.out) {
		return
	}
	b.filled[round%2], b.sent = 0, round+1
	if b.absent {
		s.standIn(b)
		return
	}
	size := 0
	for _, l := range b.out {
		size += protowire.SizeBytes(len(l.frames[round%2].Data))
	}
	frames := make([]byte, 0, size) // never reused: it is serialised after Send returns
	for _, l := range b.out {
		frames = protowire.AppendBytes(frames, l.frames[round%2].Data)
	}
	b.kept[round%2] = &messages.Batch{Order: s.order.Number, Round: round, Frames: frames}
	s.post(b, b.kept[round%2])
}

func (s *shard) post(b *border, batch *messages.Batch) {
	s.send(&messages.Packet{From: s.index, To: b.host, Body: &messages.Packet_Batch{Batch: batch}})
}

// receive takes a batch, which may be a duplicate, late or out of order.
func (s *shard) receive(from uint32, batch *messages.Batch) {
	i, found := s.findBorder(from)
	if !found || !s.busy() || batch.GetOrder() != s.order.Number || s.borders[i].absent {
		return
	}
	b := s.borders[i]
	switch batch.Round {
	case b.next + 1:
		b.ahead = batch
	case b.next:
		s.deliver(b, batch.Frames)
		if b.ahead != nil && b.ahead.Round == b.next {
			s.deliver(b, b.ahead.Frames)
		}
		b.ahead = nil
	}
}

// deliver hands out the next round's frames. Those that the bytes lack are empty.
func (s *shard) deliver(b *border, frames []byte) {
	for i := range b.in {
		data, n := protowire.ConsumeBytes(frames)
		frames = frames[max(n, 0):]
		frame := &b.in[i].frames[b.next%2]
		frame.Round, frame.Data = b.next, data
		s.root.Send(b.in[i].to, frame)
	}
	b.next++
	s.delivered++
}

// exclude stops waiting for hosts.
func (s *shard) exclude(absent []uint32) {
	for _, host := range absent {
		if i, found := s.findBorder(host); found {
			s.borders[i].absent = true
			s.standIn(s.borders[i])
		}
	}
}

// standIn gives the agents an absent host's empty frames: the same event as an injected loss.
func (s *shard) standIn(b *border) {
	for b.next < b.sent {
		s.deliver(b, nil)
	}
}

// chase asks again for the batches that are overdue, and names the oldest in pong.
func (s *shard) chase(pong *messages.Pong) {
	for _, b := range s.borders {
		if b.next >= b.sent {
			continue
		}
		resend := &messages.Resend{Order: s.order.Number, Round: b.next}
		s.send(&messages.Packet{From: s.index, To: b.host, Body: &messages.Packet_Resend{Resend: resend}})
		if !pong.Stalled || b.next < pong.Round {
			pong.Stalled, pong.Round, pong.WaitingOn = true, b.next, b.host
		}
	}
}

func (s *shard) resend(to uint32, request *messages.Resend) {
	if i, found := s.findBorder(to); found {
		if batch := s.borders[i].kept[request.GetRound()%2]; batch != nil && batch.Order == request.GetOrder() && batch.Round == request.GetRound() {
			s.post(s.borders[i], batch)
		}
	}
}
