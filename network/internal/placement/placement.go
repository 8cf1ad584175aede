// Package placement puts an experiment's agents on hosts, and writes down what each host must know.
package placement

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"actc/internal/lists"
	"actc/internal/text"
	"actc/network/internal/experiment"
	"actc/network/internal/host"
	"actc/network/topology"
)

const maxLocalHosts = 64

// A Placement says which host runs which agent.
type Placement struct {
	Addresses []string // empty in one process
	HostOf    []uint32
	Members   [][]int // by host, ascending
}

// Local puts the agents on hosts in this process, which can then sum their rows at once. Their number depends on the scenario alone, so
// that a result does not depend on the cores.
func Local(g *topology.Graph, dimension int) *Placement {
	hosts := min(host.Cores(len(g.Names), dimension), maxLocalHosts)
	return newPlacement(g.Partition(hosts), hosts, nil)
}

// Together puts all agents on one host in this process.
func Together(g *topology.Graph) *Placement { return newPlacement(make([]int, len(g.Names)), 1, nil) }

// A Mover may change the hosts of the agents that the scenario has not pinned.
type Mover func(hostOf []int, pinned map[int]bool) error

// OnNodes spreads the agents over nodes. It follows the scenario's placement key, and then move, if there is one.
func OnNodes(g *topology.Graph, addresses []string, wanted map[string][]string, move Mover) (*Placement, error) {
	hostOf := g.Partition(len(addresses))
	pinned, err := pin(g, wanted, hostOf, addresses)
	if err == nil && move != nil {
		err = move(hostOf, pinned)
	}
	if err != nil {
		return nil, err
	}
	return newPlacement(hostOf, len(addresses), addresses), nil
}

func newPlacement(hostOf []int, hosts int, addresses []string) *Placement {
	p := &Placement{Addresses: addresses, HostOf: lists.Convert[uint32](hostOf), Members: make([][]int, hosts)}
	for k, h := range hostOf {
		p.Members[h] = append(p.Members[h], k)
	}
	return p
}

// pin applies the scenario's own placement, and returns the agents that it names.
func pin(g *topology.Graph, wanted map[string][]string, hostOf []int, addresses []string) (map[int]bool, error) {
	pinned, find := map[int]bool{}, experiment.AgentFinder(g)
	for _, name := range slices.Sorted(maps.Keys(wanted)) {
		h := slices.Index(addresses, name)
		if number, err := strconv.Atoi(name); err == nil {
			h = number - 1
		}
		if h < 0 || h >= len(addresses) {
			return nil, fmt.Errorf("placement names the host %q; use one of %s, or its number from 1", name, text.List(addresses, 8))
		}
		for _, agent := range wanted[name] {
			k, err := find("placement", agent)
			if err != nil {
				return nil, err
			}
			if pinned[k] {
				return nil, fmt.Errorf("placement names agent %s twice; put it on one host", agent)
			}
			hostOf[k], pinned[k] = h, true
		}
	}
	return pinned, nil
}

// OnHost picks from a list by agent the entries of one host's agents.
func OnHost[T any](p *Placement, h int, values []T) []T {
	return lists.Map(p.Members[h], func(k int) T { return values[k] })
}

// HostName is a node's address, or a number in one process.
func (p *Placement) HostName(h int) string {
	if h < len(p.Addresses) {
		return p.Addresses[h]
	}
	return "host " + strconv.Itoa(h+1)
}
