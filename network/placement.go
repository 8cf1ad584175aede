package network

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"actc/internal/text"
	"actc/messages"
	"actc/network/internal/source"
	"actc/network/topology"
)

const (
	maxLocalHosts = 64
	// hostWork is the agents times dimension, with 30 for each agent's own overhead,
	// that make a host worth the cost of its batches.
	hostWork = 15_000
)

// A placement says which host runs which agent.
type placement struct {
	addresses []string // empty in one process
	hostOf    []uint32
	members   [][]int                // by host, ascending
	agents    []*messages.AgentSetup // by agent
	firstLink []int                  // by agent, and one beyond: its first row in the ledger
	rules     *messages.Rules
}

// localHosts depends on the scenario alone, so that a result does not depend on the cores.
func (e *experiment) localHosts() int {
	if e.following() {
		return 1
	}
	n := len(e.graph.Names)
	return min(max(n*(e.dimension+30)/hostWork, 1), n, maxLocalHosts)
}

// window is the most iterations to grant at once: enough to make the reports cheap,
// and few enough that a large network still answers Ctrl-C.
func (e *experiment) window() int {
	size := max(len(e.graph.Names), e.graph.Links()/8) // on a dense graph the links are the work
	return min(max(200_000_000/(size*(e.dimension+30)), 10), source.MaxWindow-6)
}

// place puts the agents on the given nodes, or on hosts in this process if there are none.
func (e *experiment) place(addresses []string) error {
	hosts := len(addresses)
	if hosts == 0 {
		hosts = e.localHosts()
	}
	hostOf := e.graph.Partition(hosts)
	if len(addresses) > 0 {
		pinned, err := e.pin(hostOf, addresses)
		if err == nil && e.tables != nil {
			err = e.tables.nearRows(hostOf, pinned, e.graph.Names, addresses)
		}
		if err != nil {
			return err
		}
	}
	e.placement = newPlacement(hostOf, hosts, addresses)
	return nil
}

func newPlacement(hostOf []int, hosts int, addresses []string) *placement {
	p := &placement{addresses: addresses, hostOf: convert[uint32](hostOf), members: make([][]int, hosts)}
	for k, h := range hostOf {
		p.members[h] = append(p.members[h], k)
	}
	return p
}

// pin applies the scenario's own placement, and returns the agents that it names.
func (e *experiment) pin(hostOf []int, addresses []string) (map[int]bool, error) {
	pinned, find := map[int]bool{}, agentFinder(e.graph)
	for _, name := range slices.Sorted(maps.Keys(e.scenario.Placement)) {
		h := slices.Index(addresses, name)
		if number, err := strconv.Atoi(name); err == nil {
			h = number - 1
		}
		if h < 0 || h >= len(addresses) {
			return nil, fmt.Errorf("placement names the host %q; use one of %s, or its number from 1", name, text.List(addresses, 8))
		}
		for _, agent := range e.scenario.Placement[name] {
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

// describe writes down what the hosts must know of the rules and of each agent.
func (e *experiment) describe() {
	n := len(e.graph.Names)
	e.rules = &messages.Rules{
		Agents: uint32(n), Dimension: uint32(e.dimension), Zeta: e.zeta, Atc: e.atc, Bare: e.bare,
		Patience: uint32(e.patience), History: len(e.faults) > 0 && !e.bare && !e.atc, ErrorLimit: e.errorLimit(),
	}
	if e.tables != nil {
		e.tuneRules()
	} else {
		e.rules.Initial = e.synthetic.initial
	}
	codecOf := make([]uint32, n)
	for k, codec := range e.codecs {
		if !slices.Contains(e.rules.Codecs, codec.Name()) {
			e.rules.Codecs = append(e.rules.Codecs, codec.Name())
		}
		codecOf[k] = uint32(slices.Index(e.rules.Codecs, codec.Name()))
	}
	e.agents, e.firstLink = make([]*messages.AgentSetup, n), make([]int, n+1)
	for k, listeners := range e.graph.Out() {
		a := &messages.AgentSetup{
			Id: uint32(k), Step: e.steps[k], Smoothing: e.smoothing[k], Codec: codecOf[k], Rate: uint32(e.rates[k]), SelfWeight: e.graph.Self[k],
		}
		setPeers(a, e.graph.In[k], listeners)
		a.PeerHosts = mapped(a.Peers, func(l uint32) uint32 { return e.hostOf[l] })
		a.PeerCodecs = mapped(a.Peers, func(l uint32) uint32 { return codecOf[l] })
		if y := e.synthetic; y != nil && !y.ownSource {
			a.Spread, a.Full, a.NoiseDeviation = y.spreads[k], y.covariances != nil, math.Sqrt(y.noise[k])
		}
		e.agents[k], e.firstLink[k+1] = a, e.firstLink[k]+len(a.Peers)
	}
}

// setPeers merges the two ascending lists of whom an agent hears and who hears it.
func setPeers(a *messages.AgentSetup, heard []topology.Link, listeners []int) {
	for len(heard)+len(listeners) > 0 {
		peer, weight := math.MaxInt, 0.0
		if len(listeners) > 0 {
			peer = listeners[0]
		}
		if len(heard) > 0 && heard[0].From <= peer {
			peer, weight, heard = heard[0].From, heard[0].Weight, heard[1:]
		}
		listens := len(listeners) > 0 && listeners[0] == peer
		if listens {
			listeners = listeners[1:]
		}
		a.Peers, a.Weights, a.Listens = append(a.Peers, uint32(peer)), append(a.Weights, weight), append(a.Listens, listens)
	}
}

// setup is one host's part of a run.
func (e *experiment) setup(h int, run *messages.Run, joining bool) *messages.Setup {
	setup := &messages.Setup{
		Seed: e.seed, Run: run.Number, Rules: e.rules, Faults: e.faults, Joining: joining, Agents: onHost(e.placement, h, e.agents),
	}
	if e.tables != nil {
		setup.Tables = e.tables.order(h, onHost(e.placement, h, e.tables.shares), run.Positions)
	} else {
		setup.Truth = e.synthetic.truth
	}
	return setup
}

// onHost picks from a list by agent the entries of one host's agents.
func onHost[T any](p *placement, h int, values []T) []T {
	return mapped(p.members[h], func(k int) T { return values[k] })
}

func (p *placement) hostName(h int) string {
	if h < len(p.addresses) {
		return p.addresses[h]
	}
	return "host " + strconv.Itoa(h+1)
}
