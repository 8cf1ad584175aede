package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"actc/cmd/actc/internal/brief"
	"actc/cmd/actc/internal/serve"
	"actc/cmd/actc/internal/terminal"
	"actc/network"
)

// statusInterval is the least time between two lines on a stream's progress.
const statusInterval = 5 * time.Second

// A job is what run and fit share: the flags that say how to carry out a scenario, and
// the places where its result goes.
type job struct {
	console      *terminal.Console
	scenarioFile string

	options      network.Options
	seed         uint64
	iterations   int
	json         bool
	out          folder
	traceFile    string
	serveAddress string

	// These are set while it runs, if they apply.
	server     *serve.Server
	trace      *trace
	following  bool
	lastStatus time.Time
	setUp      sync.Once // the first progress means that the agents exist
}

func (j *job) addFlags(command *cobra.Command) {
	flags, o := command.Flags(), &j.options
	flags.Var(seedFlag(&j.seed), "seed", "the seed that fixes the result (default: the scenario's, or 1)")
	flags.Var(countFlag(&j.iterations), "iterations", "iterations in each run")
	flags.BoolVar(&j.json, "json", false, "print the result as JSON, in place of the summary")
	addDirFlag(command, &j.out.dir, "out", "save the result, the report, any model and checkpoints here")
	flags.BoolVar(&o.Resume, "resume", false, "go on from the newest checkpoint under --out")
	flags.Var(durationFlag(&o.CheckpointEvery), "checkpoint-every", "time between checkpoints under --out (default 2s)")
	flags.Var(textFlag(&j.traceFile, "FILE"), "trace", "write a JSON line for each message of the first run")
	flags.Var(textFlag(&j.serveAddress, "ADDRESS"), "serve", "show the report live, and metrics at /metrics")
	flags.StringSliceVar(&o.Hosts, "hosts", nil, "spread the agents over the nodes at addresses `A,B`")
	addSecurityFlags(command, &o.Endpoint)
	flags.Var(textFlag(&o.Endpoint.Listen, "ADDRESS"), "listen", "where to listen for the nodes (default: a free port)")
	flags.Var(textFlag(&o.Endpoint.Advertise, "ADDRESS"), "advertise", "the address that the nodes dial, if it is not --listen")
	flags.Var(durationFlag(&o.Wait), "wait", "how long the nodes may take to come up (default 10s)")
	flags.Var(durationFlag(&o.Deadline), "deadline", "how long a node may be silent before it is left out (default 5s, and up to 2m on a slow link)")
}

func (j *job) checkFlags(command *cobra.Command) error {
	given := command.Flags().Changed
	if j.out.dir == "" && (j.options.Resume || given("checkpoint-every")) {
		return errors.New("--resume and --checkpoint-every need --out DIR, where the checkpoints are kept")
	}
	for i, host := range j.options.Hosts {
		j.options.Hosts[i] = strings.TrimSpace(host)
	}
	if given("hosts") && (len(j.options.Hosts) == 0 || slices.Contains(j.options.Hosts, "")) {
		return errors.New("--hosts has an empty address; write a list such as a:7000,b:7000")
	}
	for _, name := range []string{"tls", "insecure", "listen", "advertise", "wait", "deadline", "spread"} {
		if given(name) && !given("hosts") {
			j.console.Warn("--" + name + " has no effect without --hosts")
		}
	}
	return nil
}

// run carries out s, then saves and prints whatever came of it.
func (j *job) run(command *cobra.Command, s *network.Scenario) error {
	if err := j.checkFlags(command); err != nil {
		return err
	}
	if command.Flags().Changed("seed") {
		s.Seed = j.seed
	}
	s.Iterations = cmp.Or(j.iterations, s.Iterations)
	defer j.close()
	if err := j.open(command, s); err != nil {
		return err
	}

	ctx, release := interruptible(command.Context())
	defer release()
	result, err := network.Run(ctx, s, j.options)
	defer exitIfStuck(ctx)()
	j.console.EndProgress()
	if errors.Is(err, context.Canceled) {
		_, detail, _ := strings.Cut(err.Error(), context.Canceled.Error())
		err = fmt.Errorf("%w%s", context.Cause(ctx), detail)
		if result != nil && j.out.dir != "" {
			err = fmt.Errorf("%w; to go on, give the same command with --resume", err)
		}
	}
	if j.trace != nil {
		// The run may have failed of the same cause, and said so.
		if flushErr := j.trace.flush(); flushErr != nil && !errors.Is(err, errors.Unwrap(flushErr)) {
			err = errors.Join(err, flushErr)
		}
	}
	if result != nil {
		err = errors.Join(err, j.deliver(command, result))
	}
	return failed(err)
}

// open claims every output, so that one that cannot be had is refused before the run.
func (j *job) open(command *cobra.Command, s *network.Scenario) (err error) {
	settings, err := s.Settings()
	if err != nil {
		return err
	}
	inputs := []string{j.scenarioFile}
	for _, each := range settings {
		inputs = append(append(inputs, each.Scenario.Graph.File), each.Scenario.Data.Files...)
		j.following = j.following || each.Scenario.Data.Follow
	}
	if j.serveAddress != "" {
		if j.server, err = serve.Start(j.serveAddress); err != nil {
			return err
		}
	}
	if j.out.dir != "" {
		if err := j.out.open(j.console, inputs); err != nil {
			return err
		}
		j.options.CheckpointDir = filepath.Join(j.out.dir, "checkpoints")
	}
	if j.traceFile != "" {
		if j.trace, err = openTrace(j.traceFile, j.options.Resume, command.OutOrStdout(), inputs); err != nil {
			return err
		}
		j.options.Trace = j.trace
	}
	if j.server != nil {
		j.console.Say("serving the live report at %s", j.server.URL())
	}
	j.options.Warn, j.options.Progress = j.console.Warn, j.progress
	if j.server != nil || j.following {
		j.options.Observe = j.observe
	}
	return nil
}

func (j *job) close() {
	if j.server != nil {
		_ = j.server.Close()
	}
	if j.trace != nil {
		j.trace.close()
	}
	j.out.close()
}

func (j *job) progress(done, total int64) {
	j.setUp.Do(spareMemory)
	j.console.Progress(done, total)
	if j.server != nil {
		j.server.Progress(done, total)
	}
}

func (j *job) observe(result *network.Result) {
	if j.server != nil {
		j.server.Publish(result)
	}
	if !j.following {
		return
	}
	// A stream outlives a full disk: the next attempt may succeed.
	if j.out.dir != "" {
		if err := j.out.saveModels(result); err != nil {
			j.console.Warn(err.Error())
		}
	}
	if j.trace != nil {
		if err := j.trace.flush(); err != nil {
			j.console.Warn(err.Error())
		}
	}
	if hasModel(result) && time.Since(j.lastStatus) >= statusInterval {
		j.lastStatus = time.Now()
		j.console.Say("%s", brief.Status(result))
	}
}

// deliver saves before it prints, since a closed pipe ends the process.
func (j *job) deliver(command *cobra.Command, result *network.Result) error {
	if j.server != nil {
		j.server.Publish(result)
	}
	for _, warning := range result.Warnings {
		j.console.Warn(warning)
	}
	var err error
	saving := j.out.dir != "" && !j.out.holdsMoreThan(result)
	if saving {
		err = j.out.save(result)
	}
	if j.json {
		return errors.Join(err, showJSON(command, result))
	}
	summary := terminal.Summary(result)
	if j.trace != nil && j.trace.file == nil {
		command.SetOut(command.ErrOrStderr()) // standard output holds JSON lines
	}
	if saving && err == nil {
		defer j.console.Say("saved in %s; open %s", j.out.dir, filepath.Join(j.out.dir, "report.html"))
	}
	return errors.Join(err, show(command, summary))
}
