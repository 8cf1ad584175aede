package host

import (
	"cmp"
	"slices"

	"actc/messages"
)

// A border is all the links to one other host. Their frames cross in one batch a round,
// in an order that both sides know, so no frame needs an address.
type border struct {
	host uint32
	out  []tap // our frames, by sender and then by listener
	in   int   // the first of as many outboxes for its frames, in its order

	absent bool
	kept   [2]*messages.Batch // the last two sent: the other host cannot lack an older one
	come   [2]*messages.Batch // not yet delivered: the other host cannot be further ahead
}

func (s *shard) findBorder(host uint32) (int, bool) {
	return slices.BinarySearchFunc(s.borders, host, func(b *border, host uint32) int { return cmp.Compare(b.host, host) })
}

// drawBorders gives each link to another host an outbox past those of the members, and returns
// the number of all outboxes.
func (s *shard) drawBorders() (outboxes int) {
	crossing := map[uint32][]*link{}
	for _, m := range s.members {
		for j := range m.links {
			l := &m.links[j]
			if l.host == s.index {
				continue
			}
			place, found := s.findBorder(l.host)
			if !found {
				s.borders = slices.Insert(s.borders, place, &border{host: l.host})
			}
			s.borders[place].out = append(s.borders[place].out, tap{m.outbox, uint32(j), l.listens})
			crossing[l.host] = append(crossing[l.host], l)
		}
	}
	outboxes = len(s.members)
	for _, b := range s.borders {
		b.in = outboxes
		slices.SortStableFunc(crossing[b.host], func(k, l *link) int { return cmp.Compare(k.peer, l.peer) })
		for _, l := range crossing[b.host] {
			l.in = tap{outbox: uint32(outboxes), listens: true}
			outboxes++
		}
	}
	return outboxes
}

// export sends each host its batch of the round under way.
func (s *shard) export() {
	turn := s.round % 2
	for _, b := range s.borders {
		if !b.absent {
			b.kept[turn] = &messages.Batch{Order: s.grant.order.Number, Round: s.round, Frames: pack(b.out, s.outboxes[turn])}
			s.post(b, b.kept[turn])
		}
	}
}

func (s *shard) post(b *border, batch *messages.Batch) {
	s.send(&messages.Packet{From: s.index, To: b.host, Body: &messages.Packet_Batch{Batch: batch}})
}

// receive takes a batch, which may be a duplicate, late or out of order.
func (s *shard) receive(from uint32, batch *messages.Batch) {
	i, found := s.findBorder(from)
	if found && s.busy() && batch.GetOrder() == s.grant.order.Number && (batch.Round == s.round || batch.Round == s.round+1) {
		s.borders[i].come[batch.Round%2] = batch
	}
}

// lacks reports whether the round under way must wait for a border.
func (s *shard) lacks(b *border) bool { return b.come[s.round%2] == nil && !b.absent }

// admit puts the round's frames from other hosts in their outboxes, if all have come. An absent
// host's are empty: the agents see the same as after an injected loss.
func (s *shard) admit() bool {
	if slices.ContainsFunc(s.borders, s.lacks) {
		return false
	}
	turn := s.round % 2
	for _, b := range s.borders {
		unpack(b.come[turn].GetFrames(), s.outboxes[turn][b.in:][:len(b.out)])
		b.come[turn] = nil
	}
	return true
}

// exclude stops waiting for hosts.
func (s *shard) exclude(absent []uint32) {
	for _, host := range absent {
		if i, found := s.findBorder(host); found {
			s.borders[i].absent, s.watchful = true, true
		}
	}
}

func (s *shard) absent(host uint32) bool {
	i, found := s.findBorder(host)
	return found && s.borders[i].absent
}

// chase asks again for the batches that are overdue.
func (s *shard) chase() {
	for _, b := range s.borders {
		if s.busy() && s.lacks(b) {
			resend := &messages.Resend{Order: s.grant.order.Number, Round: s.round}
			s.send(&messages.Packet{From: s.index, To: b.host, Body: &messages.Packet_Resend{Resend: resend}})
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
