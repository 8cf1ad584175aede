// Package stream is the coordinator of followed files. It chooses the columns from the first
// rows, gives each station its plan, and from then on only watches: it sums up the reports,
// moves the rates, and plans anew when a node, a file or a site is added. No learning waits for it.
package stream

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"actc/agent/compress"
	"actc/messages"
	"actc/network/internal/actors"
	"actc/network/internal/clocked"
	"actc/network/internal/dataset"
	"actc/network/internal/experiment"
	"actc/network/internal/input"
	"actc/network/internal/station"
	"actc/network/internal/timing"
	"actc/network/internal/transport"
	"actc/network/result"
	"actc/network/scenario"
)

// probeEvery is the pause between two attempts to reach a node at the start.
const probeEvery = 100 * time.Millisecond

// Config says how to carry out a stream; network.Options explains it.
type Config struct {
	Codec          func(name string) (compress.Codec, error)
	Transport      transport.Config
	Wait, Deadline time.Duration
	LeaveRunning   bool

	CheckpointDir   string
	CheckpointEvery time.Duration
	Resume          bool

	Trace    io.Writer
	Progress func(done, total int64)
	Observe  func(*result.Result)
	Warn     func(message string)

	Started time.Time
}

// A Stream is a scenario with followed files, checked as far as it can be without reading them.
type Stream struct {
	top     *scenario.Scenario
	variant *experiment.Variant
}

// Check refuses what a stream cannot do. With ownSource, a program supplies samples as well.
func Check(top *scenario.Scenario, v *experiment.Variant, ownSource bool) (*Stream, error) {
	_, err := dataset.Check(v, ownSource)
	switch {
	case err != nil:
	case v.Runs > 1 || v.Compared || v.Scenario.Data.Holdout > 0:
		err = errors.New("data.follow takes each row once, and scores it before learning from it; remove runs, variants and holdout")
	case v.Strategy.TakesBias:
		err = fmt.Errorf("strategy %s needs rounds, and the agents of a stream (data.follow) have none; use actc, atc or alone", v.Strategy.Name)
	}
	return &Stream{top, v}, v.Blame(err)
}

// Run follows the files until all have ended, or ctx has. A result can come with an error.
func (s *Stream) Run(ctx context.Context, config Config) (*result.Result, error) {
	if config.Warn == nil {
		config.Warn = func(string) {}
	}
	config.Wait = cmp.Or(config.Wait, timing.Wait)
	c, err := newCoordinator(s, config)
	if err != nil {
		return nil, err
	}
	system := actors.NewSystem()
	root := system.Root
	self := root.Spawn(clocked.Props(func(func()) clocked.Machine { return c }))
	defer root.Stop(self)

	var ready begin
	if addresses := config.Transport.Peers; len(addresses) == 0 {
		node := station.NewNode(station.Config{Resolve: func(path string) (string, error) { return path, nil }, Codec: config.Codec, Local: true})
		pid := root.Spawn(node.Props(mailbox{root, self}, func(string) {}))
		defer func() { _ = root.StopFuture(pid).Wait() }() // it fails only if a program's own codec hangs
		ready = begin{link: mailbox{root, pid}, address: "this process", absences: []error{nil}}
	} else {
		end := time.Now().Add(config.Wait)
		var link *transport.Transport
		if err := retry(ctx, end, func() (err error) { link, err = transport.Start(system, config.Transport, self); return err }); err != nil {
			return nil, err
		}
		defer link.Close()
		ready = begin{link: link, address: link.Address()}
		if ready.absences, err = reach(ctx, link, &config, end); err != nil {
			return nil, err
		}
	}
	root.Send(self, ready)
	defer context.AfterFunc(ctx, func() { root.Send(self, interruption{ctx.Err()}) })()
	end := <-c.done
	return end.result, end.err
}

// reach shakes hands with the nodes, so that a wrong address or certificate is named at the start. It
// returns why each one is absent, or nil for one that is there, and fails if none is.
func reach(ctx context.Context, link *transport.Transport, config *Config, end time.Time) ([]error, error) {
	waiting, refuse := context.WithCancelCause(ctx)
	defer refuse(nil)
	absences := make([]error, len(config.Transport.Peers))
	var probes sync.WaitGroup
	for h, address := range config.Transport.Peers {
		probes.Go(func() {
			absences[h] = retry(waiting, end, func() error { return link.Probe(waiting, address) })
			if errors.Is(absences[h], input.ErrBad) {
				refuse(absences[h])
			}
		})
	}
	if probes.Wait(); waiting.Err() != nil {
		return nil, cmp.Or(ctx.Err(), context.Cause(waiting))
	}
	for _, absence := range absences {
		if absence == nil {
			return absences, nil
		}
	}
	return nil, fmt.Errorf("%w (waited %s; --wait allows longer)", absences[0], config.Wait)
}

// retry repeats what fails for want of a host, since nodes may start after the coordinator.
func retry(ctx context.Context, end time.Time, attempt func() error) error {
	for {
		switch err := attempt(); {
		case ctx.Err() != nil:
			return ctx.Err()
		case err != nil && !errors.Is(err, transport.ErrUnreachable):
			return input.Bad(err)
		case err == nil || time.Now().After(end):
			return err
		}
		time.Sleep(probeEvery)
	}
}

// A link is a [transport.Transport], or a mailbox.
type link interface {
	station.Link
	Heard(address string) time.Time
	Patience(address string) time.Duration
	Drop(address string)
}

// A mailbox is the link between a coordinator and a station in one process.
type mailbox struct {
	root *actor.RootContext
	to   *actor.PID
}

func (m mailbox) Send(_ string, p *messages.Packet) transport.Receipt {
	m.root.Send(m.to, p)
	return transport.Receipt{}
}

func (mailbox) Heard(string) time.Time                { return time.Time{} }
func (mailbox) Patience(string) time.Duration         { return time.Hour } // its station cannot be lost, only busy
func (mailbox) Drop(string)                           {}
func (mailbox) Busy(string) bool                      { return false }
func (mailbox) Traffic() map[string]transport.Traffic { return nil }
