package placement

import (
	"math"
	"slices"

	"google.golang.org/protobuf/proto"

	"actc/internal/lists"
	"actc/messages"
	"actc/network/internal/experiment"
	"actc/network/internal/ledger"
	"actc/network/topology"
)

// A Deployment is an experiment on its hosts. Once it is made it is only read.
type Deployment struct {
	*experiment.Experiment
	*Placement
	Rules     *messages.Rules
	Agents    []*messages.AgentSetup // by agent
	FirstLink []int                  // by agent, and one beyond: its first row in the ledger
	// Preparation is what it took to survey and measure the tables, which each run is charged for.
	Preparation []ledger.Packet

	pairing pairing
}

// Deploy writes down what the hosts must know of each agent, and adds the experiment's rules to those
// that its kind of data has set.
func Deploy(e *experiment.Experiment, p *Placement, rules *messages.Rules) *Deployment {
	n := len(e.Graph.Names)
	proto.Merge(rules, &messages.Rules{
		Agents: uint32(n), Dimension: uint32(e.Dimension), Zeta: e.Zeta, Strategy: e.Strategy.Name, Bare: e.Bare,
		Patience: uint32(e.Patience), History: len(e.Faults) > 0 && !e.Bare && e.Strategy.Compresses(), ErrorLimit: e.ErrorLimit(),
	})
	if e.Period > 1 {
		rules.Period = uint32(e.Period)
	}
	codecOf := make([]uint32, n)
	for k, codec := range e.Codecs {
		if !slices.Contains(rules.Codecs, codec.Name()) {
			rules.Codecs = append(rules.Codecs, codec.Name())
		}
		codecOf[k] = uint32(slices.Index(rules.Codecs, codec.Name()))
	}
	d := &Deployment{Experiment: e, Placement: p, Rules: rules, Agents: make([]*messages.AgentSetup, n), FirstLink: make([]int, n+1)}
	for k, listeners := range e.Graph.Out() {
		a := &messages.AgentSetup{
			Id: uint32(k), Step: e.Steps[k], Smoothing: e.Smoothing[k], Codec: codecOf[k], Rate: uint32(e.Rates[k]), SelfWeight: e.Graph.Self[k],
		}
		setPeers(a, e.Graph.In[k], listeners)
		a.PeerHosts = lists.Map(a.Peers, func(l uint32) uint32 { return p.HostOf[l] })
		a.PeerCodecs = lists.Map(a.Peers, func(l uint32) uint32 { return codecOf[l] })
		d.Agents[k], d.FirstLink[k+1] = a, d.FirstLink[k]+len(a.Peers)
	}
	d.pairing = pair(d)
	return d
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

// Setup is one host's part of a run, but for where its samples come from.
func (d *Deployment) Setup(h int, run uint32) *messages.Setup {
	setup := &messages.Setup{Seed: d.Seed, Run: run, Rules: d.Rules, Faults: d.Faults, Agents: OnHost(d.Placement, h, d.Agents)}
	if h < len(d.pairing.odd) {
		setup.Paired, setup.PairsFromOdd = d.pairing.partners[h], d.pairing.odd[h]
	}
	return setup
}
