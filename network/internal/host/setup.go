package host

import (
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
	y, err := newLayout(index, setup.Agents, faults)
	if err != nil {
		return nil, err
	}
	s.assign(y, max(min(config.Cores, Cores(n, int(m))), 1))
	s.crew = newCrew(len(s.workers))
	defer func() {
		if cause := recover(); cause != nil { // in a program's own codec, for instance
			s.stop()
			panic(cause)
		}
	}()
	s.each(func(w *worker) { w.spawn(setup, env, faults) })
	return s, nil
}

// assign makes the workers and their members. Each worker's outboxes lie side by side.
func (s *shard) assign(y *layout, cores int) {
	s.links, s.members = y.links, make([]*member, len(y.agents))
	outboxOf, first := make([]uint32, len(y.agents)), 0
	for _, places := range y.divide(cores) {
		w := &worker{shard: s, firstOutbox: first, members: make([]member, len(places))}
		for j, i := range places {
			outboxOf[i] = uint32(first + j)
			w.members[j] = member{worker: w, place: uint32(i), outbox: outboxOf[i], firstLink: y.firstLink[i], links: y.linksOf(i)}
			s.members[i] = &w.members[j]
		}
		s.workers, first = append(s.workers, w), first+len(places)
	}
	for i := range s.links {
		if l := &s.links[i]; l.host == s.index {
			l.in.outbox = outboxOf[l.in.outbox]
		}
	}
	outboxes := s.drawBorders()
	if cores > 1 && len(s.members) <= maxPartitioned {
		for _, w := range s.workers {
			w.listForeign()
		}
	}
	s.outboxes = [2][]outbox{make([]outbox, outboxes), make([]outbox, outboxes)}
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
