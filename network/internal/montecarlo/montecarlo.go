// Package montecarlo carries out all the runs of a scenario, on all cores, and keeps their checkpoints.
package montecarlo

import (
	"cmp"
	"context"
	"errors"
	"io"
	"sync"
	"time"

	"actc/network/internal/actors"
	"actc/network/internal/input"
	"actc/network/internal/session"
	"actc/network/internal/workload"
	"actc/network/result"
	"actc/network/scenario"
)

// Config says how to carry out the runs; network.Options explains it.
type Config struct {
	Session session.Config
	Idler   *workload.Idler
	// WholeRuns gives the session's nodes whole runs, and not a share of the agents.
	WholeRuns bool

	CheckpointDir   string
	CheckpointEvery time.Duration
	Resume          bool

	Trace    io.Writer
	Progress func(done, total int64)
	Observe  func(*result.Result)
	Warn     func(message string)

	Started time.Time
}

// Run prepares the checked variants of a scenario, runs them, and sums them up. A result can come with an error.
func Run(ctx context.Context, top *scenario.Scenario, checked []workload.Checked, config Config) (*result.Result, error) {
	audience := &audience{progress: config.Progress, observe: config.Observe, warn: config.Warn}
	saves := newCheckpoints(&config)
	if err := saves.read(audience.warnOnce); err != nil {
		return nil, err
	}
	system := actors.NewSystem()

	// The first session prepares the workloads; then every core gets one.
	work, abort := context.WithCancel(ctx)
	defer abort()
	var others sync.WaitGroup
	var failed sync.Once
	var failure error // the first, even if it came while stopping, as a checkpoint's can
	serve := func(logic func(*session.Session) error) {
		if err := session.Run(work, system, config.Session, logic); err != nil && !errors.Is(err, work.Err()) {
			failed.Do(func() { failure = classify(err) })
			abort()
		}
	}
	var p *study
	serve(func(s *session.Session) error {
		hosts := workload.Hosts{Session: s, Addresses: config.Session.Transport.Peers, Resumed: saves.lastRun(), Idler: config.Idler, Warn: audience.warnOnce}
		if config.WholeRuns {
			hosts.Addresses = nil // each run is placed as in one process
		}
		workloads, err := workload.Prepare(work, checked, hosts)
		if err == nil {
			p, err = newStudy(work, top, workloads, &config, saves, audience)
		}
		if err != nil {
			return err
		}
		if config.WholeRuns {
			return spreadRuns(work, s, p)
		}
		for range p.sessions() - 1 {
			others.Go(func() { serve(func(s *session.Session) error { return p.work(work, s) }) })
		}
		return p.work(work, s)
	})
	others.Wait()
	if failure = cmp.Or(failure, ctx.Err()); p == nil || errors.Is(failure, input.ErrBad) {
		return nil, failure
	}
	return p.conclude(failure, ctx.Err())
}

// classify marks a host's failure as bad input if the host said that it was.
func classify(err error) error {
	if failure, ok := errors.AsType[*session.Failure](err); ok && failure.BadInput {
		return input.Bad(err)
	}
	return err
}
