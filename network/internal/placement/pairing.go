package placement

import "slices"

// maxPairedWork is the agents times dimension times period of a host that pairs its rounds. Paired
// hosts compute in turn, so a round must take less time than a packet does.
const maxPairedWork = 20_000

// A pairing lets nodes send two rounds in one packet, which halves the packets at no cost in time.
//
// A host that has its neighbours' rounds r and r+1 can make r+1 and r+2 at once. So if even hosts hold
// each even round back for the next, and odd hosts each odd one, a link between the two kinds carries
// one packet each way in a round trip, and still two rounds. Hosts of one kind would wait for each other
// for ever, so their links carry each round by itself.
type pairing struct {
	odd      []bool     // by host
	partners [][]uint32 // by host, ascending
}

// pair takes the parity of each node's distance from the first, which pairs every link of a tree.
func pair(d *Deployment) pairing {
	hosts := len(d.Addresses)
	p := pairing{make([]bool, hosts), make([][]uint32, hosts)}
	light := func(h uint32) bool { return len(d.Members[h])*d.Dimension <= maxPairedWork/max(d.Period, 1) }
	seen := make([]bool, hosts)
	for first := range hosts {
		var queue []uint32
		if !seen[first] {
			seen[first], queue = true, []uint32{uint32(first)}
		}
		for ; len(queue) > 0; queue = queue[1:] {
			h := queue[0]
			for _, other := range d.neighbours(h) {
				if !seen[other] {
					seen[other], p.odd[other], queue = true, !p.odd[h], append(queue, other)
				}
				if p.odd[other] != p.odd[h] && light(h) && light(other) {
					p.partners[h] = append(p.partners[h], other)
				}
			}
		}
	}
	return p
}

// neighbours lists the hosts of the peers of a host's agents, ascending.
func (d *Deployment) neighbours(h uint32) []uint32 {
	var hosts []uint32
	for _, k := range d.Members[h] {
		hosts = append(hosts, d.Agents[k].PeerHosts...)
	}
	slices.Sort(hosts)
	return slices.Compact(hosts)
}
