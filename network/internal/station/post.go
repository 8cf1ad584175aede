package station

import (
	"slices"
	"time"

	"actc/messages"
	"actc/network/internal/clocked"
	"actc/network/internal/host"
	"actc/network/internal/transport"
)

// The longest waits before a station that could not be reached, or the coordinator, is dialled
// again. Either announces itself when it is back, so these only matter after a broken link.
const stationBackoff, coordinatorBackoff = 30 * time.Second, 5 * time.Minute

// packetGap is the least time between two packets to a station, so that a burst travels as one.
const packetGap = 20 * time.Millisecond

// A post is a station's side of its links to other machines. It holds nothing for one that is
// slow or away: the agents repair what was lost, and reports are totals.
type post struct {
	link   Link
	stream uint64
	place  uint32
	peers  []destination // by place; its own is unused

	coordinator string // empty once it has said farewell
	attended    bool   // it has been heard since its connection last broke
	broke       bool   // a report may have been lost
	backoff     clocked.Backoff

	dialled map[string]transport.Traffic
}

type destination struct {
	address string
	backoff clocked.Backoff
	parcels []*messages.Parcel
	sentAt  time.Time
}

func (p *post) list(plan *messages.StreamPlan) {
	p.peers, p.place = make([]destination, len(plan.Addresses)), plan.Place
	for h, address := range plan.Addresses {
		p.peers[h].address = address
	}
}

// attend notes a packet of the coordinator, and reports whether that is a new one.
func (p *post) attend(from *messages.Packet) (arrived bool) {
	if p.dialled == nil {
		p.dialled = p.link.Traffic()
	}
	arrived = p.coordinator != from.Address
	p.coordinator, p.attended, p.backoff = from.Address, true, clocked.Backoff{}
	if p.peers == nil || from.GetStream().Poll != nil {
		p.place = from.To
	}
	return arrived
}

func (p *post) disconnected(address string, now time.Time) {
	if address == p.coordinator {
		p.attended, p.broke = false, true
		p.backoff.Fail(now, coordinatorBackoff)
	}
	for h := range p.peers {
		if p.peers[h].address == address {
			p.peers[h].backoff.Fail(now, stationBackoff)
		}
	}
}

func (p *post) heard(h uint32) {
	if int64(h) < int64(len(p.peers)) {
		p.peers[h].backoff = clocked.Backoff{}
	}
}

// open reports whether a station is worth sending to.
func (p *post) open(h uint32, now time.Time) bool {
	to := &p.peers[h]
	return !now.Before(to.backoff.Until) && (len(to.parcels) > 0 || !p.link.Busy(to.address))
}

func (p *post) add(h uint32, parcel *messages.Parcel) {
	p.peers[h].parcels = append(p.peers[h].parcels, parcel)
}

func (p *post) flush(clock *clocked.Alarm) {
	for h := range p.peers {
		if to := &p.peers[h]; len(to.parcels) > 0 && clock.Due(to.sentAt.Add(packetGap)) {
			p.send(to.address, uint32(h), &messages.StreamPacket{Parcels: to.parcels})
			to.parcels, to.sentAt = nil, clock.Now
		}
	}
}

// tell sends to the coordinator.
func (p *post) tell(body *messages.StreamPacket) {
	if p.coordinator != "" {
		p.send(p.coordinator, host.Coordinator, body)
	}
}

func (p *post) send(address string, to uint32, body *messages.StreamPacket) {
	packet := &messages.Packet{Version: messages.Version, Session: p.stream, From: p.place, To: to, Body: &messages.Packet_Stream{Stream: body}}
	if int64(p.place) < int64(len(p.peers)) {
		packet.Address = p.peers[p.place].address
	}
	p.link.Send(address, packet)
}

// count adds to own what the station's connections have carried since the last call, and returns it in bits.
func (p *post) count(own *messages.Standing) uint64 {
	now := p.link.Traffic()
	bits := CountDialled(own, now, p.dialled, func(address string) (string, bool) {
		if address == p.coordinator {
			return "", true
		}
		return address, slices.ContainsFunc(p.peers, func(to destination) bool { return to.address == address })
	})
	p.dialled = now
	return bits
}

// CountDialled adds to own what connections have carried between two readings, under the names
// that it is given for their addresses. It returns the sum in bits.
func CountDialled(own *messages.Standing, now, before map[string]transport.Traffic, name func(address string) (string, bool)) (bits uint64) {
	for address, total := range now {
		if name, ok := name(address); ok && total != before[address] {
			i := slices.IndexFunc(own.Dialled, func(d *messages.Dialled) bool { return d.Address == name })
			if i < 0 {
				i, own.Dialled = len(own.Dialled), append(own.Dialled, &messages.Dialled{Address: name})
			}
			written, read := total.Written-before[address].Written, total.Read-before[address].Read
			own.Dialled[i].Written += written
			own.Dialled[i].Read += read
			bits += 8 * (written + read)
		}
	}
	return bits
}
