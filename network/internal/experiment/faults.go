package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"actc/internal/lists"
	"actc/internal/text"
	"actc/messages"
	"actc/network/internal/fault"
	"actc/network/internal/input"
	"actc/network/result"
	"actc/network/scenario"
	"actc/network/topology"
)

const (
	maxFaults      = 1000
	maxFaultRounds = 10_000
)

func (e *Experiment) checkFaults() error {
	s := e.Scenario
	if len(s.Faults) > maxFaults {
		return fmt.Errorf("faults has %d entries, and the limit is %d; leave out agent and link to cover the whole network",
			len(s.Faults), maxFaults)
	}
	find := AgentFinder(e.Graph)
	for i, f := range s.Faults {
		compiled, err := e.checkFault(f, find)
		if err != nil {
			return fmt.Errorf("faults[%d]%w", i, err)
		}
		if e.Iterations > 0 && f.From > e.Iterations {
			e.Warnings = append(e.Warnings, fmt.Sprintf("faults[%d] starts at iteration %d, after the run has ended", i, f.From))
		} else if e.missesEveryRound(compiled) {
			e.Warnings = append(e.Warnings, fmt.Sprintf("faults[%d] strikes no message: from and until count iterations, "+
				"and agents speak only at multiples of the period, %d", i, e.Period))
		}
		e.Faults = append(e.Faults, compiled)
		e.Events = append(e.Events, result.Event{Kind: compiled.Kind, Label: label(f, compiled), From: f.From, Until: f.Until})
	}
	for _, jump := range s.Data.Jumps {
		e.Events = append(e.Events, result.Event{Kind: "jump", Label: "jump of the model", From: jump.At})
	}
	return nil
}

// missesEveryRound reports a fault of links that begins and ends between two messages.
func (e *Experiment) missesEveryRound(f *messages.Fault) bool {
	kind, _ := fault.Named(f.Kind)
	firstRound := int(fault.At(max(f.From, 1), uint32(e.Period)).Round)
	return !kind.OnAgent() && f.Until > 0 && firstRound*e.Period >= int(f.Until)
}

// checkFault's errors start with the rest of the key.
func (e *Experiment) checkFault(f scenario.Fault, find func(key, name string) (int, error)) (*messages.Fault, error) {
	kinds := lists.Map(fault.Kinds, func(k fault.Kind) string { return k.Name })
	if f.Kind == "" {
		return nil, fmt.Errorf(" has no kind; give one of %s", strings.Join(kinds, ", "))
	}
	name, kindErr := input.OneOf(".kind", strings.NewReplacer("_", "-", " ", "-").Replace(f.Kind), kinds...)
	state, stateErr := input.OneOf(".state", f.State, "keep", "lose")
	err := cmp.Or(kindErr, stateErr,
		input.Within(input.Origin{}, ".from", f.From, 0, MaxIterations),
		input.Within(input.Origin{}, ".until", f.Until, max(f.From, 1)+1, MaxIterations),
		input.Within(input.Origin{}, ".rounds", f.Rounds, 1, maxFaultRounds),
	)
	kind, _ := fault.Named(name)
	switch {
	case err != nil:
		return nil, err
	case f.Probability == nil && kind.Probability < 0:
		return nil, fmt.Errorf(" has no probability; %s needs one from 0 to 1", name)
	case f.Probability != nil && kind.Probability == 0:
		return nil, fmt.Errorf(".probability does not apply to %s; remove it", name)
	case f.Rounds != 0 && kind.Rounds == 0:
		return nil, fmt.Errorf(".rounds does not apply to %s; remove it", name)
	case f.State != "" && (name != fault.Crash || f.Until == 0):
		return nil, errors.New(".state is for a crash that ends; set until, or remove it")
	}
	compiled := &messages.Fault{
		Kind: name, From: uint32(f.From), Until: uint32(f.Until), Probability: *cmp.Or(f.Probability, &kind.Probability),
		Rounds: cmp.Or(uint32(f.Rounds), kind.Rounds), Link: f.Link != nil, LoseState: state == "lose",
	}
	if err := input.AllWithin(".probability", []float64{compiled.Probability}, 0, 1); err != nil {
		return nil, err
	}
	compiled.Agents, err = e.faultAgents(f, kind, find)
	return compiled, err
}

func (e *Experiment) faultAgents(f scenario.Fault, kind fault.Kind, find func(key, name string) (int, error)) ([]uint32, error) {
	key, names := ".agents", f.Agents
	if f.Agent != "" {
		key, names = ".agent", []string{f.Agent}
	} else if f.Link != nil {
		key, names = ".link", f.Link
	}
	switch {
	case len(f.Agents)+len(f.Link)+min(len(f.Agent), 1) != len(names):
		return nil, errors.New(" has more than one of agent, agents and link; keep one")
	case f.Link != nil && len(f.Link) != 2:
		return nil, fmt.Errorf(".link is %v; name its two ends, as in [1, 2]", f.Link)
	case (kind.OnAgent() || kind.Name == fault.Partition) && (len(names) == 0 || f.Link != nil):
		return nil, fmt.Errorf(" is a %s, which needs agent or agents to say whom it strikes", kind.Name)
	}
	var ids []int
	for _, name := range names {
		id, err := find(key, name)
		if err != nil {
			return nil, err
		}
		ids = append(ids, id)
	}
	if f.Link != nil && !e.hears(ids[0], ids[1]) && !e.hears(ids[1], ids[0]) {
		return nil, fmt.Errorf(".link is %v, but the graph has no such link; name two neighbours", f.Link)
	}
	slices.Sort(ids)
	ids = slices.Compact(ids)
	if kind.Name == fault.Partition && len(ids) == len(e.Graph.Names) {
		return nil, fmt.Errorf("%s names every agent; name only one side of the partition", key)
	}
	return lists.Convert[uint32](ids), nil
}

func (e *Experiment) hears(k, l int) bool {
	return slices.ContainsFunc(e.Graph.In[k], func(link topology.Link) bool { return link.From == l })
}

// AgentFinder finds agents by name, and indexes the names only when first asked.
func AgentFinder(g *topology.Graph) func(key, name string) (int, error) {
	var ids map[string]int
	return func(key, name string) (int, error) {
		if ids == nil {
			ids = make(map[string]int, len(g.Names))
			for k, each := range g.Names {
				ids[each] = k
			}
		}
		if k, ok := ids[name]; ok {
			return k, nil
		}
		return 0, fmt.Errorf("%s names %q, but there is no such agent; the agents are %s", key, name, text.List(g.Names, 12))
	}
}

func label(f scenario.Fault, compiled *messages.Fault) string {
	label := compiled.Kind
	if f.Probability != nil {
		label = fmt.Sprintf("%.3g%% %s", 100**f.Probability, label)
	}
	switch {
	case f.Link != nil:
		return fmt.Sprintf("%s on link %s–%s", label, f.Link[0], f.Link[1])
	case f.Agent != "":
		return fmt.Sprintf("%s of agent %s", label, f.Agent)
	case len(f.Agents) > 0:
		return fmt.Sprintf("%s of agents %s", label, text.List(f.Agents, 3))
	}
	return label
}
