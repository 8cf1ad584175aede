package host

import (
	"errors"
	"fmt"
	"math/bits"

	"github.com/asynkron/protoactor-go/actor"

	"actc/messages"
	"actc/network/internal/fault"
	"actc/network/internal/source"
)

// Limits that keep a host from running out of memory.
const (
	MaxDimension = 1 << 16
	// MaxNumbers bounds the estimates, states and copies: 8 GiB, or 1 GiB with 32-bit addresses.
	MaxNumbers = 1 << (24 + 3*bits.UintSize/32)
	// MaxVectorAgents bounds the paper's consensus, whose cost is N by N.
	MaxVectorAgents = 2000
)

// MaxWindow is the most iterations that may be granted at once.
func MaxWindow(period int) int { return source.MaxWindow * min(max(period, 1), 64) }

// turnSteps bounds the agent-steps of a turn, so that pings and orders to stop are not
// kept waiting.
const turnSteps = 1 << 14

// A shard is one run's agents on one host, and their links. They go through a grant in
// lockstep: all speak, and when the other hosts' batches are in, all hear and go on.
type shard struct {
	root    *actor.RootContext
	index   uint32
	send    func(*messages.Packet)
	rules   *messages.Rules
	members []*member // ascending
	workers []*worker // at least one; they share out the members
	crew    *crew
	links   []link    // agent by agent, peer by peer
	borders []*border // by ascending host

	// outboxes has one for each member, and then one for each link from another host.
	// Agents read the even round's while they write the odd's.
	outboxes [2][]outbox

	grant     grant
	round     uint32 // in which the agents have spoken and not yet heard
	watchful  bool   // some messages need a look of their own: to be traced, or lost with a host
	delivered uint64 // rounds, as a sign of progress
}

func (s *shard) at(iteration uint32) fault.Time { return fault.At(iteration, s.rules.Period) }

// each has all workers do something at once.
func (s *shard) each(do func(*worker)) { s.crew.do(func(core int) { do(s.workers[core]) }) }

// busy reports whether a grant is under way. All agents use it up in the same round, and
// the first worker has some, if any has.
func (s *shard) busy() bool { return s.grant.order != nil && !s.workers[0].finished }

// begin sets the agents to work on a window or on the consensus.
func (s *shard) begin(order *messages.Order) error {
	var task any
	if window := order.GetWindow(); window != nil {
		if err := s.tune(window); err != nil {
			return err
		}
		task = window
	} else if c := order.GetConsensus(); c.GetRounds() > 0 && (!c.Vector || s.rules.Agents <= MaxVectorAgents) {
		task = c
	} else {
		return errors.New("the order is of no known kind")
	}
	s.open(order)
	for _, b := range s.borders {
		*b = border{host: b.host, in: b.in, out: b.out}
	}
	s.round, s.watchful = 0, order.Trace
	s.exclude(order.Absent)
	if s.each(func(w *worker) { w.begin(task) }); s.busy() {
		s.export()
	}
	return nil
}

// tune prepares the agents for a window.
func (s *shard) tune(window *messages.Window) error {
	if window.First == 0 || window.Rounds == 0 || window.Rounds > uint32(MaxWindow(int(s.rules.Period))) || window.Stride == 0 {
		return fmt.Errorf("a window of %d iterations from %d is out of range", window.Rounds, window.First)
	}
	for _, w := range s.workers {
		if numbers := w.truth.Keep(int(window.Rounds)); numbers*uint64(len(s.workers)) > MaxNumbers {
			return fmt.Errorf("a window of %d iterations of a moving model is past the limits of a host", window.Rounds)
		}
	}
	for i, rate := range window.Rates {
		s.members[i].actor.Agent.SetRate(rate)
	}
	for i, scale := range window.StepScales {
		s.members[i].actor.Agent.SetStepScale(scale)
	}
	return nil
}

// work does a turn's worth of rounds, and reports whether it could go on at once.
func (s *shard) work() (more bool) {
	for steps := uint64(0); s.busy(); steps += uint64(len(s.members)) * uint64(max(s.rules.Period, 1)) {
		if steps >= turnSteps {
			return true
		}
		if !s.admit() {
			return false
		}
		if len(s.workers) == 1 { // a small network's round is too short for anything more
			s.workers[0].deliver(s.round)
		} else {
			s.each(func(w *worker) { w.deliver(s.round) })
		}
		if s.round, s.delivered = s.round+1, s.delivered+1; s.busy() {
			s.export()
		}
	}
	return false
}

// report returns what was counted in the last grant, and says how the agents stand.
func (s *shard) report(estimates bool) (*messages.Reply, error) {
	reply := &messages.Reply{Report: &messages.Report{Agents: make([]*messages.AgentStatus, len(s.members))}}
	reply.Report.Tally, reply.Trace = s.close()
	s.each(func(w *worker) {
		for i := range w.members {
			reply.Report.Agents[w.members[i].place] = w.members[i].actor.Agent.Status(estimates)
		}
	})
	return reply, nil
}

func (s *shard) stop() {
	s.each(func(w *worker) {
		for i := range w.members {
			if pid := w.members[i].pid; pid != nil { // its setup may have been cut short
				s.root.Stop(pid)
			}
		}
	})
	s.crew.dismiss()
}
