package network

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"actc/internal/files"
	"actc/network/internal/experiment"
	"actc/network/internal/host"
	"actc/network/internal/input"
	"actc/network/internal/montecarlo"
	"actc/network/internal/session"
	"actc/network/internal/source"
	"actc/network/internal/stream"
	"actc/network/internal/transport"
	"actc/network/internal/workload"
)

// Run carries out a scenario, with its runs spread over all cores. The same scenario
// gives the same result, whatever the cores, but for its Elapsed.
//
// A result can come with an error. If ctx ends, it holds what was finished, and the
// error is ctx's; for a followed stream that is the normal end, and no error. If a
// variant diverges the others go on, and the error wraps [ErrDiverged].
// A run that is still waiting on a disk some 10 s after ctx has ended is left behind, with no result.
//
// With Options.Hosts, Proto.Actor replaces the process's gRPC logger with one that discards.
// That cannot be undone.
func Run(ctx context.Context, s *Scenario, o Options) (*Result, error) {
	return stoppable(ctx, o, func(o Options) (*Result, error) { return run(ctx, s, o) })
}

func run(ctx context.Context, s *Scenario, o Options) (*Result, error) {
	started := time.Now()
	variants, err := experiment.Check(s, o.Codecs)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(variants, func(v *experiment.Variant) bool { return v.Scenario.Data.Follow && len(v.Scenario.Data.Files) > 0 }); i >= 0 {
		return follow(ctx, s, variants[i], &o, started)
	}
	checked, err := workload.Check(variants, o.Source != nil)
	if err != nil {
		return nil, err
	}
	wholeRuns, err := o.spreadsRuns(variants)
	if err == nil {
		err = o.check()
	}
	if err != nil {
		return nil, input.Bad(err)
	}
	var idler *workload.Idler
	if o.Ready != nil {
		if len(variants) > 1 || variants[0].Runs > 1 {
			return nil, input.Bad(errors.New("Options.Ready paces one run; remove runs and variants"))
		}
		idler = workload.NewIdler(ctx, o.Ready)
		o.Source = idler.Watch(o.Source)
	}
	store := source.NewStore(func(path string) (string, error) { return path, nil })
	return montecarlo.Run(ctx, s, checked, montecarlo.Config{
		Session: session.Config{
			Local:     host.Config{Codec: experiment.CodecFinder(o.Codecs), Source: o.Source, Store: store},
			Transport: o.Endpoint.config(o.Hosts), Wait: o.Wait, Deadline: o.Deadline,
		},
		Idler: idler, WholeRuns: wholeRuns, CheckpointDir: o.CheckpointDir, CheckpointEvery: o.CheckpointEvery, Resume: o.Resume,
		Trace: o.Trace, Progress: o.Progress, Observe: o.Observe, Warn: o.Warn, Started: started,
	})
}

func (o *Options) spreadsRuns(variants []*experiment.Variant) (bool, error) {
	switch spread, err := input.OneOf("--spread", o.Spread, "agents", "runs"); {
	case err != nil || spread == "agents" || len(o.Hosts) == 0:
		return false, err
	case slices.ContainsFunc(variants, func(v *experiment.Variant) bool { return len(v.Scenario.Data.Files) > 0 }):
		return false, errors.New("--spread runs takes synthetic data only, since rows never leave their host; use --spread agents")
	case o.Trace != nil:
		return false, errors.New("--trace cannot follow a run on another machine; trace it with --runs 1 and no --hosts, which is the same run")
	}
	return true, nil
}

func follow(ctx context.Context, s *Scenario, v *experiment.Variant, o *Options, started time.Time) (*Result, error) {
	checked, err := stream.Check(s, v, o.Source != nil)
	_, spreadErr := o.spreadsRuns([]*experiment.Variant{v})
	if err = cmp.Or(err, input.Bad(spreadErr), input.Bad(o.check())); err != nil {
		return nil, err
	}
	return checked.Run(ctx, stream.Config{
		Codec: experiment.CodecFinder(o.Codecs), Transport: o.Endpoint.config(o.Hosts),
		Wait: o.Wait, Deadline: o.Deadline, LeaveRunning: o.LeaveRunning,
		CheckpointDir: o.CheckpointDir, CheckpointEvery: o.CheckpointEvery, Resume: o.Resume,
		Trace: o.Trace, Progress: o.Progress, Observe: o.Observe, Warn: o.Warn, Started: started,
	})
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
	case o.Ready != nil && o.Source == nil:
		return errors.New("Options.Ready tells of the samples of Options.Source; set that, or remove it")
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
