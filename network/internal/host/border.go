package host

import (
	"cmp"
	"slices"

	"github.com/asynkron/protoactor-go/actor"

	"actc/agent"
	"actc/messages"
)

// A border is all the links to one other host. Their frames cross in one batch a round,
// in an order that both sides know, so no frame needs an address.
type border struct {
	host uint32
	out  []*link
	in   []uint32 // places among the shard's inlets

	absent bool
	filled [2]int             // frames ready, for the even round and the odd
	sent   uint32             // rounds whose batch has gone
	kept   [2]*messages.Batch // the last two sent: the other host cannot lack an older one
	come   [2]*messages.Batch // not yet delivered: the other host cannot be further ahead
}

// An inlet takes the frames of one link from another host.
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

// cross leads a link, and the one that answers it, over the border with a host.
func (s *shard) cross(host uint32, out *link, peer uint32, own *actor.PID, place uint32) {
	b := s.borderWith(host)
	out.border, b.out, b.in = b, append(b.out, out), append(b.in, uint32(len(s.inlets)))
	s.inlets = append(s.inlets, inlet{frames: [2]agent.Frame{{Peer: place}, {Peer: place}}, from: peer, to: own})
}

// sortInlets puts each border's in the order in which the other host added its links.
func (s *shard) sortInlets() {
	for _, b := range s.borders {
		slices.SortStableFunc(b.in, func(x, y uint32) int { return cmp.Compare(s.inlets[x].from, s.inlets[y].from) })
	}
}

func (b *border) reset() { *b = border{host: b.host, out: b.out, in: b.in} }

// filled notes that one more frame is ready, and sends the batch when all are.
func (s *shard) filled(b *border, round uint32) {
	if b.filled[round%2]++; b.filled[round%2] < len(b.out) {
		return
	}
	b.filled[round%2], b.sent = 0, round+1
	if b.absent {
		s.deliver()
		return
	}
	frames := pack(len(b.out), func(i int) []byte { return b.out[i].frames[round%2].Data })
	b.kept[round%2] = &messages.Batch{Order: s.order.Number, Round: round, Frames: frames}
	s.post(b, b.kept[round%2])
}

func (s *shard) post(b *border, batch *messages.Batch) {
	s.send(&messages.Packet{From: s.index, To: b.host, Body: &messages.Packet_Batch{Batch: batch}})
}

// receive takes a batch, which may be a duplicate, late or out of order.
func (s *shard) receive(from uint32, batch *messages.Batch) {
	i, found := s.findBorder(from)
	if found && s.busy() && batch.GetOrder() == s.order.Number && (batch.Round == s.next || batch.Round == s.next+1) {
		s.borders[i].come[batch.Round%2] = batch
		s.deliver()
	}
}

// lacks reports whether the next round must wait for a border.
func (s *shard) lacks(b *border) bool {
	return b.come[s.next%2] == nil && (!b.absent || b.sent <= s.next)
}

// deliver hands out a round's frames once every border has given its batch. They go in the
// agents' order, so that a large network walks its memory once a round, and not at random.
// An absent host's frames are empty: the agents see the same as after an injected loss.
func (s *shard) deliver() {
	for len(s.borders) > 0 && !slices.ContainsFunc(s.borders, s.lacks) {
		turn := s.next % 2
		for _, b := range s.borders {
			frames := unpacker{rest: b.come[turn].GetFrames()}
			for _, i := range b.in {
				s.inlets[i].frames[turn].Round, s.inlets[i].frames[turn].Data = s.next, frames.next(len(b.in) == 1)
			}
			b.come[turn] = nil
		}
		for i := range s.inlets {
			s.root.Send(s.inlets[i].to, &s.inlets[i].frames[turn])
		}
		s.next++
		s.delivered++
	}
}

// exclude stops waiting for hosts.
func (s *shard) exclude(absent []uint32) {
	for _, host := range absent {
		if i, found := s.findBorder(host); found {
			s.borders[i].absent = true
		}
	}
	s.deliver()
}

// chase asks again for the batches that are overdue, and names one in pong.
func (s *shard) chase(pong *messages.Pong) {
	for _, b := range s.borders {
		if s.lacks(b) && b.sent > s.next {
			resend := &messages.Resend{Order: s.order.Number, Round: s.next}
			s.send(&messages.Packet{From: s.index, To: b.host, Body: &messages.Packet_Resend{Resend: resend}})
			pong.Stalled, pong.Round, pong.WaitingOn = true, s.next, b.host
		}
	}
}

func (s *shard) resend(to uint32, request *messages.Resend) {
	i, found := s.findBorder(to)
	if !found {
		return
	}
	batch := s.borders[i].kept[request.GetRound()%2]
	if batch != nil && batch.Order == request.GetOrder() && batch.Round == request.GetRound() {
		s.post(s.borders[i], batch)
	}
}
