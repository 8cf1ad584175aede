package network

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"

	"actc/internal/files"
	"actc/network/internal/host"
	"actc/network/internal/session"
	"actc/network/internal/source"
	"actc/network/internal/transport"
)

const (
	defaultWait     = 10 * time.Second
	defaultDeadline = 5 * time.Second
)

// Run carries out a scenario, with its runs spread over all cores. The same scenario
// gives the same result, whatever the cores, but for its Elapsed.
//
// A result can come with an error. If ctx ends, it holds what was finished, and the
// error is ctx's; for a followed stream that is the normal end, and no error. If a
// variant diverges the others go on, and the error wraps [ErrDiverged].
func Run(ctx context.Context, scenario *Scenario, o Options) (*Result, error) {
	started := time.Now()
	experiments, err := newExperiments(scenario, o.Codecs, o.Source != nil)
	if err != nil {
		return nil, err
	}
	if err := o.check(); err != nil {
		return nil, badInput(err)
	}
	p := newPool(scenario, experiments, &o, started)
	if err := p.keeper.read(p.warn); err != nil {
		return nil, err
	}
	store := source.NewStore(func(path string) (string, error) { return path, nil })
	defer store.Close()
	config := session.Config{
		Local: host.Config{Codec: codecFinder(o.Codecs), Source: o.Source, Store: store}, Follow: experiments[0].following(),
		Transport: o.Endpoint.config(o.Hosts), Wait: cmp.Or(o.Wait, defaultWait), Deadline: cmp.Or(o.Deadline, defaultDeadline),
	}
	system := session.NewSystem()
	defer system.Shutdown()

	// The first session reads the tables; then every core gets one.
	work, abort := context.WithCancel(ctx)
	defer abort()
	var others sync.WaitGroup
	var failed sync.Once
	var failure error // the first, even if it came while stopping, as a checkpoint's can
	serve := func(logic func(*session.Session) error) {
		if err := session.Run(work, system, config, logic); err != nil && !errors.Is(err, work.Err()) {
			failed.Do(func() { failure = classify(err) })
			abort()
		}
	}
	serve(func(s *session.Session) error {
		if err := p.prepare(work, s); err != nil {
			return err
		}
		for range p.sessions() - 1 {
			others.Go(func() { serve(func(s *session.Session) error { return p.work(work, s) }) })
		}
		return p.work(work, s)
	})
	others.Wait()
	interruption := ctx.Err()
	return p.conclude(cmp.Or(failure, interruption), interruption)
}

func (o *Options) check() error {
	for i, address := range o.Hosts {
		if err := transport.CheckAddress(address); err != nil {
			return err
		}
		if slices.Index(o.Hosts, address) < i {
			return fmt.Errorf("--hosts names %s twice; name each node once", address)
		}
	}
	switch {
	case len(o.Hosts) > session.MaxHosts:
		return fmt.Errorf("--hosts names %d nodes; the limit is %d", len(o.Hosts), session.MaxHosts)
	case len(o.Hosts) > 0 && o.Source != nil:
		return errors.New("Options.Source supplies samples in this process only; remove it, or Options.Hosts")
	case o.Deadline != 0 && o.Deadline < 100*time.Millisecond:
		return fmt.Errorf("--deadline is %s; it must be at least 100ms", o.Deadline)
	case o.Resume && o.CheckpointDir == "":
		return errors.New("--resume needs the --out folder of the run to go on with")
	case o.CheckpointDir != "":
		return files.MakeDir(o.CheckpointDir)
	}
	return nil
}

// prepare finishes the experiments, which for tables takes the hosts' help.
func (p *pool) prepare(ctx context.Context, s *session.Session) error {
	iterations, err := p.readTables(ctx, s)
	if err != nil {
		return err
	}
	for i, e := range p.experiments {
		if e.tables != nil {
			err = e.scenario.origin.locate(e.tune(p.options.Codecs, iterations))
		} else {
			err = e.scenario.origin.locate(e.place(p.options.Hosts))
		}
		if err != nil {
			return err
		}
		e.describe()
		p.predictors[i] = &predictor{experiment: e, maxSeconds: runPredictionSeconds}
		e.warnings = append(e.warnings, p.predictors[i].warnings()...)
		for _, warning := range e.warnings {
			p.warn(p.about(e, warning))
		}
	}
	if err := p.keeper.setAside(p.warn); err != nil {
		return badInput(err)
	}
	return p.begin()
}

// sessions is how many runs go on at once.
func (p *pool) sessions() int {
	if len(p.options.Hosts) > 0 {
		return 1
	}
	hosts := slices.Min(mapped(p.experiments, func(e *experiment) int { return len(e.members) }))
	return min((runtime.GOMAXPROCS(0)+hosts-1)/hosts, max(p.jobs-p.claimed, 1))
}

// conclude makes the result, and the error that goes with it.
func (p *pool) conclude(failure, interruption error) (*Result, error) {
	if !p.begun || errors.Is(failure, ErrBadInput) {
		return nil, failure
	}
	if p.merged > p.keeper.finished && !p.experiments[0].following() { // the stop fell between two runs
		failure = cmp.Or(p.keep(nil, nil), failure)
	}
	if errors.Is(failure, session.ErrHostsGone) && p.keeper.dir != "" {
		failure = fmt.Errorf("%w; start them again, and give the same command with --resume", failure)
	}
	result := p.result()
	if interruption != nil && errors.Is(failure, interruption) {
		if p.experiments[0].following() {
			result.Partial, failure = false, nil
		} else if !result.Partial {
			failure = nil
		}
	}
	for _, r := range append([]*Result{result}, result.Variants...) {
		if d := r.Diverged; d != nil && failure == nil {
			failure = fmt.Errorf("run %d %w at iteration %d, at agent %s: %s", d.Run, ErrDiverged, d.Iteration, d.Agent, d.Remedy)
			if r != result {
				failure = fmt.Errorf("variant %q: %w", r.Name, failure)
			}
		}
	}
	return result, failure
}
