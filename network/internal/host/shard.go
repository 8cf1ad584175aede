package host

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/asynkron/protoactor-go/actor"

	"actc/agent"
	"actc/agent/data"
	"actc/messages"
	"actc/network/internal/fault"
	"actc/network/internal/source"
)

// Limits that keep a host from running out of memory.
const (
	MaxDimension = 1 << 16
	// MaxNumbers bounds the estimates, states and copies: 8 GiB.
	MaxNumbers = 1 << 30
	// MaxVectorAgents bounds the paper's consensus, whose cost is N by N.
	MaxVectorAgents = 2000
)

// MaxWindow is the most iterations that may be granted at once.
func MaxWindow(period int) int { return source.MaxWindow * min(max(period, 1), 64) }

// A shard is one run's agents on one host, and their links.
type shard struct {
	root    *actor.RootContext
	index   uint32
	send    func(*messages.Packet)
	rules   *messages.Rules
	queue   queue
	members []member
	links   []link    // agent by agent, peer by peer
	borders []*border // by ascending host
	inlets  []inlet   // in the order of the links that they answer
	feed    *source.Feed
	truth   *source.Walk // nil if nobody knows it

	order     *messages.Order // the grant under way, or the last
	working   int             // agents that have yet to use it up
	next      uint32          // the round whose batches are awaited
	delivered uint64          // rounds of batches taken in, as a sign of progress
	books
}

func newShard(root *actor.RootContext, index uint32, setup *messages.Setup, config Config) (*shard, error) {
	s := &shard{root: root, index: index, send: config.Send, rules: setup.GetRules()}
	links := 0
	for _, own := range setup.GetAgents() {
		links += len(own.GetPeers())
	}
	m := uint64(s.rules.GetDimension())
	if m == 0 || m > MaxDimension || uint64(len(setup.Agents)+links/2)*m > MaxNumbers {
		return nil, fmt.Errorf("%d agents of dimension %d are past the limits of a host", len(setup.GetAgents()), m)
	}
	if name := s.rules.Strategy; name != "" && !slices.ContainsFunc(agent.Strategies(), func(s agent.Strategy) bool { return s.Name == name }) {
		return nil, fmt.Errorf("it knows no strategy %q; install the same actc on every host", name)
	}
	env, err := s.environment(setup, config)
	if err != nil {
		return nil, blameUser(err)
	}
	faults := fault.NewSchedule(setup.Faults, setup.Seed, setup.Run)
	s.members, s.links = make([]member, len(setup.Agents)), make([]link, links)
	first := 0
	agents := agent.New(setup, env)
	for i := range agents {
		own, m := setup.Agents[i], &s.members[i]
		*m = member{
			shard: s, id: own.Id, peers: own.Peers, codec: env.Codecs[own.Codec], faults: faults.Of(own.Id),
			firstLink: first, links: s.links[first:][:len(own.Peers)],
		}
		m.actor, m.box = agent.Actor{Agent: &agents[i], Carrier: m}, mailbox{queue: &s.queue}
		first += len(own.Peers)
	}
	s.reserveFrames()
	s.spawn()
	if err := s.wire(setup, faults); err != nil {
		s.stop()
		return nil, err
	}
	return s, nil
}

func (s *shard) environment(setup *messages.Setup, config Config) (env agent.Environment, err error) {
	env.Incidents = &s.incidents
	for _, name := range setup.Rules.Codecs {
		codec, err := config.Codec(name)
		if err != nil {
			return env, err
		}
		env.Codecs = append(env.Codecs, codec)
	}
	if setup.Truth != nil {
		s.truth = source.NewWalk(setup.Truth, setup.Seed, setup.Run)
		env.Truth = s.truth.At
	}
	switch {
	case setup.Tables.GetFollow():
		s.feed, env.Sources, err = config.Store.Follow(setup.Tables)
	case setup.Tables != nil:
		env.Sources, err = config.Store.Resampled(setup)
	case config.Source != nil:
		for _, own := range setup.Agents {
			env.Sources = append(env.Sources, config.Source(int(setup.Run), int(own.Id)))
		}
		if i := slices.Index(env.Sources, data.Source(nil)); i >= 0 {
			err = fmt.Errorf("Options.Source gave nil for agent %d; give every agent a source", setup.Agents[i].Id)
		}
	default:
		env.Sources = source.Synthetic(setup, s.truth)
	}
	return env, err
}

// reserveFrames lays the frames' buffers side by side. One that needs more grows by itself.
func (s *shard) reserveFrames() {
	const frameBytes = 48
	block := make([]byte, 2*frameBytes*len(s.links))
	for i := range 2 * len(s.links) {
		s.links[i/2].frames[i%2].Data = block[i*frameBytes:][:0:frameBytes]
	}
}

func (s *shard) spawn() {
	var next *member
	props := actor.PropsFromProducer(
		func() actor.Actor { return &next.actor },
		actor.WithMailbox(func() actor.Mailbox { return &next.box }),
	)
	for i := range s.members {
		next = &s.members[i]
		next.pid = s.root.Spawn(props)
	}
}

func (s *shard) stop() {
	for i := range s.members {
		s.root.Stop(s.members[i].pid)
	}
}

// wire points every link at the peer's actor, or at the border with the peer's host.
func (s *shard) wire(setup *messages.Setup, faults fault.Schedule) error {
	for i, own := range setup.Agents {
		if len(own.Listens) != len(own.Peers) || len(own.PeerHosts) != len(own.Peers) {
			return errors.New("the setup's lists of peers differ in length")
		}
		for j, id := range own.Peers {
			l := &s.members[i].links[j]
			l.listens, l.line = own.Listens[j], faults.Line(own.Id, id)
			if own.PeerHosts[j] != s.index {
				s.cross(own.PeerHosts[j], l, id, s.members[i].pid, uint32(j))
				continue
			}
			k, found := slices.BinarySearchFunc(setup.Agents, id, byID)
			if !found {
				return fmt.Errorf("the setup lacks agent %d", id)
			}
			place, found := slices.BinarySearch(setup.Agents[k].Peers, own.Id)
			if !found {
				return fmt.Errorf("the setup links agent %d to %d but not back", own.Id, id)
			}
			l.to, l.frames[0].Peer, l.frames[1].Peer = s.members[k].pid, uint32(place), uint32(place)
		}
	}
	s.sortInlets()
	return nil
}

func byID(a *messages.AgentSetup, id uint32) int { return cmp.Compare(a.Id, id) }

func (s *shard) at(iteration uint32) fault.Time { return fault.At(iteration, s.rules.Period) }

func (s *shard) busy() bool { return s.working > 0 }

// grant sets the agents to work on a window or on the consensus.
func (s *shard) grant(order *messages.Order) error {
	var grant any
	if window := order.GetWindow(); window != nil {
		if window.First == 0 || window.Rounds == 0 || window.Rounds > uint32(MaxWindow(int(s.rules.Period))) || window.Stride == 0 {
			return fmt.Errorf("a window of %d iterations from %d is out of range", window.Rounds, window.First)
		}
		if numbers := s.truth.Keep(int(window.Rounds)); numbers > MaxNumbers {
			return fmt.Errorf("a window of %d iterations of a moving model is past the limits of a host", window.Rounds)
		}
		for i, rate := range window.Rates {
			s.members[i].actor.Agent.SetRate(rate)
		}
		for i, scale := range window.StepScales {
			s.members[i].actor.Agent.SetStepScale(scale)
		}
		if s.feed != nil {
			s.feed.Grant(int(window.First), int(window.Rounds))
		}
		grant = window
	} else if c := order.GetConsensus(); c.GetRounds() > 0 && (!c.Vector || s.rules.Agents <= MaxVectorAgents) {
		grant = c
	} else {
		return errors.New("the order is of no known kind")
	}
	s.order, s.working, s.next = order, len(s.members), 0
	s.open(order)
	for _, b := range s.borders {
		b.reset()
	}
	for i := range s.members {
		s.root.Send(s.members[i].pid, grant)
	}
	s.exclude(order.Absent)
	return nil
}

// report closes the books on the last grant, and says how the agents stand.
func (s *shard) report(estimates bool) (*messages.Reply, error) {
	reply := &messages.Reply{Report: &messages.Report{Tally: s.close()}, Trace: s.trace}
	s.trace = nil
	reply.Report.Agents = make([]*messages.AgentStatus, len(s.members))
	for i := range s.members {
		reply.Report.Agents[i] = s.members[i].actor.Agent.Status(estimates)
	}
	if s.feed != nil {
		return reply, blameUser(s.feed.Refill(reply.Report))
	}
	return reply, nil
}
