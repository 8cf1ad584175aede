package montecarlo

import (
	"cmp"
	"errors"
	"fmt"
	"runtime/metrics"
	"time"

	"actc/messages"
	"actc/network/internal/session"
	"actc/network/internal/summary"
	"actc/network/result"
)

// result sums up the finished runs, or with none the run that is under way.
func (p *study) result() *result.Result {
	results := make([]*result.Result, len(p.workloads))
	for i := range p.workloads {
		var current *messages.Run
		if p.merged%len(results) == i {
			current = p.current
		}
		results[i] = p.summaries[i].Result(p.totals[i], current)
	}
	top := results[0]
	if s := p.scenario; p.summaries[0].Named {
		top = &result.Result{Version: result.Version, Name: s.Name, Description: s.Description, Seed: s.Seed, Swept: s.Sweep.Keys(), Variants: results}
		summary.Compare(top, p.totals)
		for _, r := range results {
			top.Runs, top.Iterations, top.Partial = max(top.Runs, r.Runs), max(top.Iterations, r.Iterations), top.Partial || r.Partial
		}
	}
	memory := []metrics.Sample{{Name: "/memory/classes/total:bytes"}}
	metrics.Read(memory)
	top.Scenario, top.Elapsed = p.text(), &result.Elapsed{Seconds: time.Since(p.config.Started).Seconds(), MemoryBytes: memory[0].Value.Uint64()}
	return top
}

// conclude makes the result, and the error that goes with it.
func (p *study) conclude(failure, interruption error) (*result.Result, error) {
	if p.merged > p.checkpoints.finished && !p.endless { // the stop fell between two runs
		failure = cmp.Or(p.keep(nil, nil), failure)
	}
	if errors.Is(failure, session.ErrHostsGone) && p.checkpoints.dir != "" {
		failure = fmt.Errorf("%w; start them again, and give the same command with --resume", failure)
	}
	top := p.result()
	if interruption != nil && errors.Is(failure, interruption) {
		if p.endless {
			top.Partial, failure = false, nil
		} else if !top.Partial {
			failure = nil
		}
	}
	for _, r := range append([]*result.Result{top}, top.Variants...) {
		if d := r.Diverged; d != nil && failure == nil {
			failure = fmt.Errorf("run %d %w at iteration %d, at agent %s: %s", d.Run, ErrDiverged, d.Iteration, d.Agent, d.Remedy)
			if r != top {
				failure = fmt.Errorf("variant %q: %w", r.Name, failure)
			}
		}
	}
	return top, failure
}
