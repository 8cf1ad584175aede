// Package fault injects faults into links and agents. Every draw is keyed by the seed,
// the run, the directed link and the round, and delay is counted in rounds, so a
// faulty run replays exactly and never waits on a clock.
package fault

import (
	"slices"

	"actc/agent"
	"actc/internal/random"
	"actc/messages"
)

// A Kind is one sort of fault. It either acts on each message of a link, or sets the
// condition of an agent.
type Kind struct {
	Name string
	// Probability is the default, or negative if the scenario must give one, or 0 if
	// the kind takes none. Rounds is the default, or 0 if the kind takes none.
	Probability float64
	Rounds      uint32
	// Holds says that it keeps messages in memory for up to its rounds.
	Holds bool

	severs    bool // nothing passes if it strikes every message
	onMessage func(f *messages.Fault, t *transit)
	onAgent   func(f *messages.Fault, now Time) agent.Condition
}

// The kinds that a scenario treats specially.
const (
	LinkDown  = "link-down"
	Partition = "partition"
	Crash     = "crash"
)

// Kinds lists every sort of fault.
var Kinds = []Kind{
	{Name: "loss", Probability: -1, severs: true, onMessage: lose},
	{Name: "burst", Probability: -1, Rounds: 10, severs: true, onMessage: loseBurst},
	{Name: "delay", Probability: 1, Rounds: 2, Holds: true, onMessage: delay},
	{Name: "duplicate", Probability: -1, onMessage: duplicate},
	{Name: "reorder", Probability: -1, Rounds: 3, Holds: true, onMessage: reorder},
	{Name: "corrupt", Probability: -1, onMessage: corrupt},
	{Name: LinkDown, severs: true, onMessage: cut},
	{Name: Partition, severs: true, onMessage: cut},
	{Name: Crash, severs: true, onAgent: crash},
	{Name: "slow", Rounds: 2, onAgent: slow},
}

// Named finds a kind.
func Named(name string) (Kind, bool) {
	i := slices.IndexFunc(Kinds, func(k Kind) bool { return k.Name == name })
	if i < 0 {
		return Kind{}, false
	}
	return Kinds[i], true
}

// OnAgent reports whether the kind afflicts an agent rather than links.
func (k Kind) OnAgent() bool { return k.onAgent != nil }

// A Time is when a fault acts. Its From and Until count iterations, and its Rounds count
// rounds, of which there is one in each period.
type Time struct{ Iteration, Round uint32 }

// At returns the time of an iteration, which belongs to the round that ends its period.
func At(iteration, period uint32) Time {
	if period <= 1 {
		return Time{iteration, iteration}
	}
	return Time{iteration, (iteration-1)/period + 1}
}

// A Schedule is the faults of one run.
type Schedule []entry

type entry struct {
	*messages.Fault
	kind Kind
	key  random.Key
}

// NewSchedule prepares faults, and ignores any of an unknown kind.
func NewSchedule(faults []*messages.Fault, seed uint64, run uint32) Schedule {
	root := random.Root(seed, run, random.ForFaults)
	var s Schedule
	for i, f := range faults {
		if kind, ok := Named(f.Kind); ok {
			s = append(s, entry{f, kind, root.With(uint64(i))})
		}
	}
	return s
}

func active(f *messages.Fault, iteration uint32) bool {
	return iteration >= f.From && (f.Until == 0 || iteration < f.Until)
}

func (e entry) names(id uint32) bool {
	_, found := slices.BinarySearch(e.Agents, id)
	return found
}

// touches reports whether the fault can affect messages between two agents, in either
// direction. A crash does: what is sent to a dead agent is lost.
func (e entry) touches(a, b uint32) bool {
	switch {
	case e.kind.OnAgent() && e.Kind != Crash:
		return false
	case len(e.Agents) == 0:
		return true
	case e.Kind == Partition:
		return e.names(a) != e.names(b)
	case e.Link:
		return e.names(a) && e.names(b)
	}
	return e.names(a) || e.names(b)
}

// Severed reports whether nothing at all can pass between two agents in an iteration.
func (s Schedule) Severed(a, b, iteration uint32) bool {
	return slices.ContainsFunc(s, func(e entry) bool {
		certain := e.kind.Probability == 0 || e.Probability == 1
		return e.kind.severs && certain && active(e.Fault, iteration) && e.touches(a, b)
	})
}
