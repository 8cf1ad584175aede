package host

import (
	"errors"
	"fmt"
	"slices"

	"github.com/asynkron/protoactor-go/actor"

	"actc/agent"
	"actc/agent/data"
	"actc/messages"
	"actc/network/internal/fault"
)

func newShard(root *actor.RootContext, index uint32, setup *messages.Setup, config Config) (*shard, error) {
	s := &shard{root: root, index: index, send: config.Send, rules: setup.GetRules()}
	n, links := len(setup.GetAgents()), 0
	for _, own := range setup.GetAgents() {
		links += len(own.GetPeers())
	}
	m := uint64(s.rules.GetDimension())
	if m == 0 || m > MaxDimension || uint64(n+links/2)*m > MaxNumbers {
		return nil, fmt.Errorf("%d agents of dimension %d are past the limits of a host", n, m)
	}
	if name := s.rules.Strategy; name != "" && !slices.ContainsFunc(agent.Strategies(), func(s agent.Strategy) bool { return s.Name == name }) {
		return nil, fmt.Errorf("it knows no strategy %q; install the same actc on every host", name)
	}
	env, err := s.environment(setup, config)
	if err != nil {
		return nil, blameUser(err)
	}
	faults := fault.NewSchedule(setup.Faults, setup.Seed, setup.Run)
	s.members, s.links = make([]member, n), make([]link, links)
	if err := s.wire(setup, faults); err != nil {
		return nil, err
	}
	workers := max(min(config.Cores, n, int(uint64(n)*(m+30)/CoreWork)), 1)
	for i := range workers {
		first, end := i*n/workers, (i+1)*n/workers
		part := &messages.Setup{
			Seed: setup.Seed, Run: setup.Run, Rules: setup.Rules, Truth: setup.Truth, Joining: setup.Joining, Agents: setup.Agents[first:end],
		}
		w, own := &worker{shard: s, members: s.members[first:end]}, env
		if env.Sources != nil {
			own.Sources = env.Sources[first:end]
		}
		w.hire(part, own, faults)
		s.workers = append(s.workers, w)
	}
	return s, nil
}

// environment finds the codecs, and the sources unless they are synthetic.
func (s *shard) environment(setup *messages.Setup, config Config) (env agent.Environment, err error) {
	for _, name := range setup.Rules.Codecs {
		codec, err := config.Codec(name)
		if err != nil {
			return env, err
		}
		env.Codecs = append(env.Codecs, codec)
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
	}
	return env, err
}

// wire points every link at the slot that its peer reads, or at one for the peer's host.
func (s *shard) wire(setup *messages.Setup, faults fault.Schedule) error {
	ids, first := make([]uint32, len(s.members)), 0
	for i, own := range setup.Agents {
		if len(own.Listens) != len(own.Peers) || len(own.PeerHosts) != len(own.Peers) {
			return errors.New("the setup's lists of peers differ in length")
		}
		m := &s.members[i]
		ids[i], m.id, m.firstLink, m.links = own.Id, own.Id, uint32(first), s.links[first:][:len(own.Peers)]
		for j, id := range own.Peers {
			m.links[j] = link{peer: id, host: own.PeerHosts[j], listens: own.Listens[j], line: faults.Line(own.Id, id)}
			if own.Listens[j] {
				m.listeners++
			}
		}
		first += len(own.Peers)
	}
	for i, id := range ids {
		for j, l := range s.members[i].links {
			if l.host != s.index {
				continue
			}
			k, found := slices.BinarySearch(ids, l.peer)
			if !found {
				return fmt.Errorf("the setup lacks agent %d", l.peer)
			}
			place, found := slices.BinarySearch(setup.Agents[k].Peers, id)
			if !found {
				return fmt.Errorf("the setup links agent %d to %d but not back", id, l.peer)
			}
			s.members[i].links[j].slot = s.members[k].firstLink + uint32(place)
		}
	}
	slots := s.drawBorders()
	s.frames = [2][][]byte{make([][]byte, slots), make([][]byte, slots)}
	return nil
}
