package montecarlo

import (
	"context"
	"time"

	"actc/internal/lists"
	"actc/messages"
	"actc/network/internal/session"
	"actc/network/internal/spread"
	"actc/network/internal/workload"
)

// spreadRuns has the nodes of a session carry out the study's jobs whole. A run that a checkpoint
// holds in part is done again from its start.
func spreadRuns(ctx context.Context, s *session.Session, p *study) error {
	variants := len(p.workloads)
	return spread.Dispatch(ctx, s, spread.Study{
		Variants: lists.Map(p.workloads, workload.Workload.Deployment), Warn: p.audience.warnOnce,
		Claim: func() (spread.Job, bool) {
			p.mu.Lock()
			defer p.mu.Unlock()
			job, ok := p.nextJob()
			return spread.Job{Variant: job % variants, Run: job / variants}, ok
		},
		Finish: func(job spread.Job, run *messages.Run) error {
			d := p.workloads[job.Variant].Deployment()
			for _, warning := range run.Warnings {
				p.audience.warnOnce(d.About(warning))
			}
			p.audience.advance(agentSteps(d, int(run.Iteration)))
			p.mu.Lock()
			defer p.mu.Unlock()
			p.finish(job.Run*variants+job.Variant, run)
			if p.config.Observe != nil && p.merged > 0 && p.observer.due() {
				p.show(nil)
			}
			if p.merged == p.checkpoints.finished || !p.checkpoints.due() {
				return nil
			}
			defer p.checkpoints.did(time.Now())
			return p.keep(nil, nil)
		},
	})
}
