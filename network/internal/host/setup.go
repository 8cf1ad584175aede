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
	cores := max(min(config.Cores, Cores(n, int(m))), 1)
	s.divide(cores)
	s.crew = newCrew(cores)
	defer func() {
		if cause := recover(); cause != nil { // in a program's own codec, for instance
			s.stop()
			panic(cause)
		}
	}()
	s.each(func(w *worker) {
		first, end := w.first, w.first+len(w.members)
		part := &messages.Setup{
			Seed: setup.Seed, Run: setup.Run, Rules: setup.Rules, Truth: setup.Truth, Joining: setup.Joining, Agents: setup.Agents[first:end],
		}
		own := env
		if env.Sources != nil {
			own.Sources = env.Sources[first:end]
		}
		w.hire(part, own, faults)
	})
	return s, nil
}

// divide gives each core a stretch of members with about the same work.
func (s *shard) divide(cores int) {
	const stepLinks = 3 // an agent's own step costs about as much as to hear this many
	total := int64(stepLinks*len(s.members) + len(s.links))
	for first, end := 0, 0; len(s.workers) < cores; first = end {
		for goal := total * int64(len(s.workers)+1) / int64(cores); end < len(s.members) && int64(stepLinks*end)+int64(s.members[end].firstLink) <= goal; {
			end++
		}
		s.workers = append(s.workers, &worker{shard: s, first: first, members: s.members[first:end]})
	}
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

// wire points every link at its peer's outbox, or at one for the peer's host.
func (s *shard) wire(setup *messages.Setup, faults fault.Schedule) error {
	ids, first := make([]uint32, len(s.members)), 0
	for i, own := range setup.Agents {
		if len(own.Listens) != len(own.Peers) || len(own.PeerHosts) != len(own.Peers) {
			return errors.New("the setup's lists of peers differ in length")
		}
		m := &s.members[i]
		ids[i], m.id, m.index, m.firstLink, m.links = own.Id, own.Id, uint32(i), uint32(first), s.links[first:][:len(own.Peers)]
		for j, id := range own.Peers {
			m.links[j] = link{peer: id, host: own.PeerHosts[j], listens: own.Listens[j], line: faults.Line(own.Id, id)}
			if m.faulty = m.faulty || m.links[j].line != nil; own.Listens[j] {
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
			k, found := int(l.peer), l.peer < uint32(len(ids)) && ids[l.peer] == l.peer // as when the host has every agent
			if !found {
				k, found = slices.BinarySearch(ids, l.peer)
			}
			if !found {
				return fmt.Errorf("the setup lacks agent %d", l.peer)
			}
			back := s.members[k].links
			place, found := slices.BinarySearchFunc(back, id, func(l link, id uint32) int { return cmp.Compare(l.peer, id) })
			if !found {
				return fmt.Errorf("the setup links agent %d to %d but not back", id, l.peer)
			}
			s.members[i].links[j].in = tap{uint32(k), uint32(place), back[place].listens}
		}
	}
	outboxes := s.drawBorders()
	s.outboxes = [2][]outbox{make([]outbox, outboxes), make([]outbox, outboxes)}
	return nil
}
