package montecarlo

import (
	"cmp"
	"errors"
	"fmt"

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
	return summary.Whole(p.scenario, p.summaries[0].Named, results, p.totals, p.text(), p.config.Started)
}

// conclude makes the result, and the error that goes with it.
func (p *study) conclude(failure, interruption error) (*result.Result, error) {
	if p.merged > p.checkpoints.finished { // the stop fell between two runs
		failure = cmp.Or(p.keep(nil, nil), failure)
	}
	if errors.Is(failure, session.ErrHostsGone) && p.checkpoints.dir != "" {
		failure = fmt.Errorf("%w; start them again, and give the same command with --resume", failure)
	}
	top := p.result()
	if interruption != nil && errors.Is(failure, interruption) && !top.Partial {
		failure = nil
	}
	return top, cmp.Or(failure, summary.Divergence(top))
}
