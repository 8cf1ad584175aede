package network

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"actc/messages"
	"actc/network/internal/checkpoint"
	"actc/network/internal/session"
)

// A pool hands runs to sessions, and adds them up in their order, so that the sums do
// not depend on which core finished first. A job is one run of one variant; variants
// take turns, so that an interrupted comparison is still a fair one.
type pool struct {
	scenario    *Scenario
	experiments []*experiment
	predictors  []*predictor
	options     *Options
	started     time.Time
	jobs        int
	text        func() string // the scenario as YAML

	mu       sync.Mutex // guards all below, and the callbacks
	keeper   keeper
	begun    bool
	claimed  int
	merged   int
	totals   []*messages.Total
	waiting  map[int]*messages.Run // finished, and ahead of their turn
	current  *messages.Run         // the next to be merged, once it has stopped short
	resumed  *messages.Checkpoint  // until its run is claimed
	steps    int64
	observer pacer
	warned   []string
}

func newPool(scenario *Scenario, experiments []*experiment, o *Options, started time.Time) *pool {
	return &pool{
		scenario: scenario, experiments: experiments, predictors: make([]*predictor, len(experiments)), options: o, started: started,
		jobs: experiments[0].runs * len(experiments), keeper: newKeeper(o), waiting: map[int]*messages.Run{},
		observer: pacer{every: time.Second / 2}, text: sync.OnceValue(scenario.text),
	}
}

// begin starts from the newest checkpoint left, if the run is resumed.
func (p *pool) begin() error {
	from, err := p.keeper.take(p.fingerprint(), len(p.experiments))
	if err != nil {
		return err
	}
	p.begun, p.resumed, p.totals = true, from, from.Totals
	p.claimed, p.merged, p.steps = int(from.Finished), int(from.Finished), 0
	for i, e := range p.experiments {
		p.steps += e.agentSteps(e.iterations) * int64(p.totals[i].Runs)
	}
	if p.options.Trace != nil && (from.Finished > 0 || from.Current != nil) {
		p.warn("the trace holds only what the first run does after resuming")
	}
	return nil
}

// agentSteps is the unit of progress.
func (e *experiment) agentSteps(iterations int) int64 {
	return int64(len(e.agents)) * int64(iterations)
}

// work carries out jobs in one session until none is left.
func (p *pool) work(ctx context.Context, s *session.Session) error {
	for ctx.Err() == nil {
		job, c, saved := p.claim(s)
		if c == nil {
			return p.release(s)
		}
		err := c.start(saved)
		if errors.Is(err, errRestore) && len(p.options.Hosts) > 0 && p.keeper.hasSpare() { // a node's part is damaged
			if c.following() { // its scaling is chosen and its files are open, both as that checkpoint had them
				newest := checkpoint.Path(p.keeper.dir, p.keeper.name(job, c.run.Iteration))
				return fmt.Errorf("%w; to go on from the checkpoint before it, delete %s and give the same command again", err, newest)
			}
			p.warn(err.Error() + "; using the checkpoint before it")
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

func (p *pool) claim(s *session.Session) (job int, c *coordinator, saved []*messages.Saved) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for p.claimed < p.jobs && p.totals[p.claimed%len(p.totals)].Diverged != nil {
		p.claimed++
		p.finish(p.claimed-1, nil)
	}
	if p.claimed >= p.jobs {
		return 0, nil, nil
	}
	job = p.claimed
	p.claimed++
	e := p.experiments[job%len(p.experiments)]
	c = &coordinator{experiment: e, session: s, warn: func(warning string) { p.warn(p.about(e, warning)) }}
	if c.run, saved = p.resumed.GetCurrent(), p.resumed.GetHosts(); c.run == nil || job != int(p.resumed.Finished) {
		c.run, saved = e.newRun(job/len(p.experiments)), nil
	}
	p.resumed = nil
	if job == 0 && p.options.Trace != nil {
		c.trace = newTracer(p.options.Trace, e)
	}
	return job, c, saved
}

// drive takes a job to its end, or as far as it gets.
func (p *pool) drive(ctx context.Context, job int, c *coordinator) error {
	counted := 0
	count := func() {
		p.progress(c.agentSteps(int(c.run.Iteration) - counted))
		counted = int(c.run.Iteration)
	}
	err := c.drive(ctx, func(idle bool) error {
		count()
		return p.pause(job, c, idle, false)
	})
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) || err == nil && c.following() && c.run.DivergedAt == 0 {
		err = cmp.Or(p.pause(job, c, false, true), err)
	}
	if err == nil {
		err = c.collect(booked)
	}
	if err == nil {
		c.closeSockets()
		c.seal()
		count()
	}
	if flushErr := c.trace.flush(); flushErr != nil && (err == nil || errors.Is(err, ctx.Err())) {
		err = flushErr
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if err == nil {
		p.finish(job, c.run)
	} else if job == p.merged {
		p.current = c.run
	}
	return err
}

// pause saves and shows the run that is next to be merged, when the clock or a signal asks.
func (p *pool) pause(job int, c *coordinator, idle, stopping bool) error {
	leaving := c.session.Leaving()
	p.mu.Lock()
	next := job == p.merged
	save := next && p.keeper.dir != "" && (stopping || len(leaving) > 0 || p.keeper.due())
	show := next && p.options.Observe != nil && (idle || p.observer.due())
	p.mu.Unlock()
	if show && c.tables != nil || next && stopping {
		if err := c.collect(unbooked); err != nil {
			return err
		}
	}
	if save {
		began := time.Now()
		saved, err := c.save(p.keeper.name(job, c.run.Iteration))
		p.mu.Lock()
		if err == nil {
			err = p.keep(c.run, saved)
		}
		p.keeper.did(began)
		p.mu.Unlock()
		if err != nil {
			return err
		}
	}
	for _, h := range leaving {
		c.session.Dismiss(h)
	}
	if show {
		p.mu.Lock()
		defer p.mu.Unlock()
		began := time.Now()
		p.current = c.run
		p.options.Observe(p.result())
		p.current = nil
		p.observer.did(began)
	}
	return nil
}

// finish merges a run, and any that waited for it. A nil run was skipped.
func (p *pool) finish(job int, run *messages.Run) {
	p.waiting[job] = run
	for run, ok := p.waiting[p.merged]; ok; run, ok = p.waiting[p.merged] {
		if total := p.totals[p.merged%len(p.totals)]; total.Diverged == nil {
			merge(total, run)
		}
		delete(p.waiting, p.merged)
		p.merged++
	}
}

func (p *pool) progress(steps int64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.steps += steps; p.options.Progress != nil {
		var total int64
		for _, e := range p.experiments {
			total += e.agentSteps(e.iterations) * int64(e.runs)
		}
		p.options.Progress(p.steps, total)
	}
}

// warn passes each warning on once.
func (p *pool) warn(warning string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	before := len(p.warned)
	if p.warned = appendOnce(p.warned, warning); p.options.Warn != nil && (len(p.warned) > before || before == maxRecorded) {
		p.options.Warn(warning)
	}
}

func (p *pool) about(e *experiment, message string) string {
	if len(p.scenario.Variants) == 0 {
		return message
	}
	return fmt.Sprintf("variant %q: %s", e.scenario.Name, message)
}
