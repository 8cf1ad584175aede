package host

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"actc/messages"
	"actc/network/internal/fault"
	"actc/network/topology"
)

// maxPartitioned is the most agents whose messages stay in the cores' caches. Beyond that, a
// frame costs the same wherever it comes from.
const maxPartitioned = 20_000

// A layout is a host's agents and their links, before any core has them.
type layout struct {
	agents    []*messages.AgentSetup // ascending
	firstLink []uint32               // by agent, and one beyond
	links     []link                 // those within the host tap the outbox with the peer's place among the agents
	host      uint32
}

func newLayout(host uint32, agents []*messages.AgentSetup, faults fault.Schedule) (*layout, error) {
	y, ids := &layout{host: host, agents: agents, firstLink: make([]uint32, len(agents)+1)}, make([]uint32, len(agents))
	for i, own := range agents {
		if len(own.Listens) != len(own.Peers) || len(own.PeerHosts) != len(own.Peers) {
			return nil, errors.New("the setup's lists of peers differ in length")
		}
		ids[i], y.firstLink[i+1] = own.Id, y.firstLink[i]+uint32(len(own.Peers))
	}
	y.links = make([]link, 0, y.firstLink[len(agents)])
	for _, own := range agents {
		for j, id := range own.Peers {
			y.links = append(y.links, link{peer: id, host: own.PeerHosts[j], listens: own.Listens[j], line: faults.Line(own.Id, id)})
		}
	}
	for i, id := range ids {
		for j, l := range y.linksOf(i) {
			if l.host != host {
				continue
			}
			k, found := int(l.peer), l.peer < uint32(len(ids)) && ids[l.peer] == l.peer // as when the host has every agent
			if !found {
				k, found = slices.BinarySearch(ids, l.peer)
			}
			if !found {
				return nil, fmt.Errorf("the setup lacks agent %d", l.peer)
			}
			back := y.linksOf(k)
			place, found := slices.BinarySearchFunc(back, id, func(l link, id uint32) int { return cmp.Compare(l.peer, id) })
			if !found {
				return nil, fmt.Errorf("the setup links agent %d to %d but not back", id, l.peer)
			}
			y.linksOf(i)[j].in = tap{uint32(k), uint32(place), back[place].listens}
		}
	}
	return y, nil
}

func (y *layout) linksOf(i int) []link { return y.links[y.firstLink[i]:y.firstLink[i+1]] }

// divide lists the agents of each core, by their places. Neighbours stay together, since a
// message that crosses cores is slow to fetch, and must be decoded again.
func (y *layout) divide(cores int) [][]int {
	n := len(y.agents)
	coreOf := func(i int) int { return int(int64(i) * int64(cores) / int64(n)) }
	if cores > 1 && n <= maxPartitioned {
		graph := &topology.Graph{In: make([][]topology.Link, n)}
		for i := range n {
			for _, l := range y.linksOf(i) {
				if l.host == y.host {
					graph.In[i] = append(graph.In[i], topology.Link{From: int(l.in.outbox)})
				}
			}
		}
		parts := graph.Partition(cores)
		coreOf = func(i int) int { return parts[i] }
	}
	places := make([][]int, cores)
	for i := range n {
		places[coreOf(i)] = append(places[coreOf(i)], i)
	}
	return places
}
