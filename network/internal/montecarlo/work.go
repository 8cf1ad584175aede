package montecarlo

import (
	"cmp"
	"context"
	"errors"
	"time"

	"actc/messages"
	"actc/network/internal/coordinator"
	"actc/network/internal/session"
)

// work carries out jobs in one session until none is left.
func (p *study) work(ctx context.Context, s *session.Session) error {
	for ctx.Err() == nil {
		job, c, saved := p.claim(s)
		if c == nil {
			return p.release(s)
		}
		err := c.Start(saved)
		if errors.Is(err, coordinator.ErrRestore) && len(p.config.Session.Transport.Peers) > 0 && p.checkpoints.hasSpare() { // a node's part is damaged
			p.audience.warnOnce(err.Error() + "; using the checkpoint before it")
			if err := p.begin(); err != nil {
				return err
			}
			continue
		}
		if err == nil {
			err = p.drive(ctx, job, c)
		}
		if err != nil {
			return err
		}
	}
	return ctx.Err()
}

// drive takes a job to its end, or as far as it gets.
func (p *study) drive(ctx context.Context, job int, c *coordinator.Coordinator) error {
	counted := 0
	count := func() {
		p.audience.advance(agentSteps(c.Deployment, int(c.Run.Iteration)-counted))
		counted = int(c.Run.Iteration)
	}
	err := c.Drive(ctx, func(idle bool) error {
		count()
		return p.pause(job, c, idle, false)
	})
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		err = cmp.Or(p.pause(job, c, false, true), err)
	}
	if err == nil {
		err = c.Finish()
	}
	if err == nil {
		count()
	}
	if flushErr := c.FlushTrace(); flushErr != nil && (err == nil || errors.Is(err, ctx.Err())) {
		err = flushErr
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if err == nil {
		p.finish(job, c.Run)
	} else if job == p.merged {
		p.current = c.Run
	}
	return err
}

// pause saves and shows the run that is next to be merged, when the clock or a signal asks.
func (p *study) pause(job int, c *coordinator.Coordinator, idle, stopping bool) error {
	leaving := c.Session.Leaving()
	p.mu.Lock()
	next := job == p.merged
	save := next && p.checkpoints.dir != "" && (stopping || len(leaving) > 0 || p.checkpoints.due())
	show := next && p.config.Observe != nil && (idle || p.observer.due())
	p.mu.Unlock()
	if show && (c.Truth == nil || c.Truth.Guessed) || next && stopping {
		if err := c.Collect(coordinator.Unbooked); err != nil {
			return err
		}
	}
	if save {
		began := time.Now()
		saved, err := c.Save(p.checkpoints.name(job, c.Run.Iteration))
		p.mu.Lock()
		if err == nil {
			err = p.keep(c.Run, saved)
		}
		p.checkpoints.did(began)
		p.mu.Unlock()
		if err != nil {
			return err
		}
	}
	for _, h := range leaving {
		c.Session.Dismiss(h)
	}
	if show {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.show(c.Run)
	}
	return nil
}

// show gives the audience the result so far, with the run that is under way, if any.
func (p *study) show(current *messages.Run) {
	defer p.observer.did(time.Now())
	p.current = current
	p.audience.show(p.result())
	p.current = nil
}
