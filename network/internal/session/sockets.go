package session

import (
	"actc/messages"
	"actc/network/internal/transport"
)

// A SocketMeter reads off what one host's connections with the others carry. Each connection is
// counted only by the end that dialled it.
type SocketMeter struct {
	link      *transport.Transport
	addresses []string
	taken     map[string]transport.Traffic
}

// NewSocketMeter counts from now on. The addresses are those of a session's hosts, the coordinator's last.
func NewSocketMeter(link *transport.Transport, addresses []string) *SocketMeter {
	return &SocketMeter{link, addresses, link.Traffic()}
}

// Take returns the bytes since the last call.
func (m *SocketMeter) Take() []*messages.SocketCount {
	now := m.link.Traffic()
	var counts []*messages.SocketCount
	for h, address := range m.addresses {
		if total, before := now[address], m.taken[address]; total != before {
			counts = append(counts, &messages.SocketCount{Host: uint32(h), Written: total.Written - before.Written, Read: total.Read - before.Read})
		}
	}
	m.taken = now
	return counts
}

// A socketTable holds the bits from each host to each, by rows, with the coordinator last.
type socketTable struct {
	hosts int
	bits  []uint64
}

func newSocketTable(hosts int) socketTable { return socketTable{hosts, make([]uint64, hosts*hosts)} }

func (t socketTable) add(dialler int, counts []*messages.SocketCount) {
	for _, count := range counts {
		if dialled := int(count.Host); count.Host < uint32(t.hosts) {
			t.bits[dialler*t.hosts+dialled] += 8 * count.Written
			t.bits[dialled*t.hosts+dialler] += 8 * count.Read
		}
	}
}
