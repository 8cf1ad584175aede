// Package spread gives whole Monte Carlo runs to nodes.
//
// The coordinator polls: each order lists the runs that a node should hold, and the node answers at once
// with those that it has finished. A node runs each with the coordinator and the hosts that one process
// would use, and every draw is keyed by the run. So a run is the same wherever it is done, and as often.
package spread

import (
	"context"
	"fmt"
	"slices"
	"time"

	"actc/messages"
	"actc/network/internal/ledger"
	"actc/network/internal/placement"
	"actc/network/internal/session"
)

// Polls come a hundredth of the time so far apart, within these bounds, so that the last adds little to the whole.
const minPoll, maxPoll = 20 * time.Millisecond, 500 * time.Millisecond

// A Study has jobs to give out.
type Study struct {
	Variants []*placement.Deployment
	// Claim returns the next job, if any is left, and Finish takes each claimed job's run once.
	Claim  func() (Job, bool)
	Finish func(Job, *messages.Run) error
	Warn   func(string)
}

type dispatcher struct {
	Study
	session  *session.Session
	schedule schedule
	briefs   map[int]*messages.Brief
	briefed  []map[int]bool // by node: the variants that it knows
}

// Dispatch has the nodes of a session carry out all of a study's jobs.
func Dispatch(ctx context.Context, s *session.Session, study Study) error {
	d := &dispatcher{
		Study: study, session: s, schedule: schedule{claim: study.Claim, nodes: make([]queue, s.Hosts())},
		briefs: map[int]*messages.Brief{}, briefed: make([]map[int]bool, s.Hosts()),
	}
	began := time.Now()
	for first := true; ; first = false { // the first poll only asks for the nodes' cores
		if err := d.poll(); err != nil {
			return err
		}
		if d.schedule.fill(); d.schedule.done() {
			return nil
		}
		if first {
			continue
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(min(max(time.Since(began)/100, minPoll), maxPoll)):
		}
	}
}

func (d *dispatcher) poll() error {
	for _, h := range d.session.Leaving() {
		d.session.Dismiss(h)
	}
	d.session.Readmit()
	replies, err := d.session.Exchange(d.order)
	for _, event := range d.session.TakeEvents() {
		if event.Rejoined {
			d.Warn(fmt.Sprintf("host %s has rejoined", event.Host))
		} else if err == nil {
			d.Warn(fmt.Sprintf("host %s is left out, and others will do its runs: %s", event.Host, event.Cause))
		}
	}
	if err != nil {
		return err
	}
	for h, reply := range replies {
		if reply == nil || d.session.Absent(h) {
			d.schedule.lose(h)
			d.briefed[h] = nil
		} else if err := d.take(h, reply.GetRuns()); err != nil {
			return err
		}
	}
	return nil
}

// order lists a node's jobs, as far as the briefs of their variants fit in it.
func (d *dispatcher) order(h int) *messages.Order {
	if d.briefed[h] == nil {
		d.briefed[h] = map[int]bool{}
	}
	a, size := new(messages.Assignment), 0
	for _, t := range d.schedule.nodes[h].held {
		if !d.briefed[h][t.Variant] {
			if size > packetBytes {
				continue
			}
			if d.briefs[t.Variant] == nil {
				d.briefs[t.Variant] = newBrief(t.Variant, d.Variants[t.Variant])
			}
			a.Briefs, d.briefed[h][t.Variant] = append(a.Briefs, d.briefs[t.Variant]), true
			size += d.briefs[t.Variant].SizeVT()
		}
		a.Jobs = append(a.Jobs, &messages.Job{Variant: uint32(t.Variant), Run: uint32(t.Run)})
	}
	return &messages.Order{Task: &messages.Order_Runs{Runs: a}}
}

func (d *dispatcher) take(h int, progress *messages.Progress) error {
	misfit := fmt.Errorf("the answer of host %s does not fit the scenario; install the same actc on every host", d.session.Address(h))
	if progress == nil {
		return misfit
	}
	d.schedule.heard(h, int(min(progress.Cores, maxHeld)), len(progress.Finished))
	for _, each := range progress.Finished {
		job := Job{int(each.Variant), int(each.Run.GetNumber())}
		if !d.schedule.finish(job) { // another node was first
			continue
		}
		if !sound(each.Run, d.Variants[job.Variant]) {
			return misfit
		}
		if err := d.Finish(job, each.Run); err != nil {
			return err
		}
	}
	return nil
}

// sound reports whether a run has the shape that summing it up relies on.
func sound(run *messages.Run, d *placement.Deployment) bool {
	n, tally := len(d.Agents), run.GetTally()
	if tally == nil {
		return false
	}
	byAgent := []int{len(run.Rates), len(run.Perron), len(run.Distortions), len(run.Down), len(tally.AgentSums), len(tally.AgentCounts)}
	if slices.Min(byAgent) != n || slices.Max(byAgent) != n {
		return false
	}
	for k, rate := range run.Rates {
		if lowest, highest := d.Codecs[k].Rates(d.Dimension); int(rate) < lowest || int(rate) > highest {
			return false
		}
	}
	return len(tally.Links) == d.FirstLink[n]*ledger.Columns && len(tally.Kinds) == ledger.Kinds*ledger.Columns &&
		(len(run.Estimates) == 0 || len(run.Estimates) == n*d.Dimension) && (d.Allocation != nil || len(run.ReallocatedAt) == 0) &&
		int(run.Stride) == d.Stride() && run.DivergedAgent < uint32(n) && (int(run.Iteration) == d.Iterations || run.DivergedAt > 0)
}
