package session

import (
	"slices"

	"actc/messages"
	"actc/network/internal/transport"
)

// SocketsSince returns what a transport's connections have carried since it had carried
// before, and the new totals. Each connection is counted only by the end that dialled it.
func SocketsSince(link *transport.Transport, before map[string]transport.Traffic) ([]*messages.SocketCount, map[string]transport.Traffic) {
	now := link.Traffic()
	var counts []*messages.SocketCount
	for address, total := range now {
		if total != before[address] {
			counts = append(counts, &messages.SocketCount{
				Address: address, Written: total.Written - before[address].Written, Read: total.Read - before[address].Read,
			})
		}
	}
	return counts, now
}

func (n *nodes) countSockets(dialler int, counts []*messages.SocketCount) {
	addresses := append(slices.Clone(n.config.Transport.Peers), n.link.Address())
	for _, count := range counts {
		if dialled := slices.Index(addresses, count.Address); dialled >= 0 {
			n.sockets[dialler*len(addresses)+dialled] += 8 * count.Written
			n.sockets[dialled*len(addresses)+dialler] += 8 * count.Read
		}
	}
}

// TakeSockets returns the bits that each host has written to each since the last call,
// by rows, with the coordinator last. It is nil in one process.
func (s *Session) TakeSockets() []uint64 {
	n := s.nodes
	if n == nil {
		return nil
	}
	var own []*messages.SocketCount
	own, n.dialled = SocketsSince(n.link, n.dialled)
	n.countSockets(len(n.list), own)
	taken := n.sockets
	n.sockets = make([]uint64, len(taken))
	return taken
}
