package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// An interruption is the cause of a context that a signal cancelled.
type interruption struct{ signal os.Signal }

func (i interruption) Error() string { return "interrupted" }

func (i interruption) Unwrap() error { return context.Canceled }

// status follows the shell: 128 and the signal's number.
func (i interruption) status() int {
	if i.signal == syscall.SIGTERM {
		return 143
	}
	return 130
}

// echoTime is how long a repeated signal counts as the same one: timeout(1), for one,
// signals both the process and its group.
const echoTime = 100 * time.Millisecond

// interruptible returns a context that Ctrl-C or SIGTERM cancels. Until release is
// called, a second signal ends the process at once.
func interruptible(parent context.Context) (ctx context.Context, release func()) {
	ctx, cancel := context.WithCancelCause(parent)
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		var first time.Time
		for received := range signals {
			stop := interruption{received}
			if first.IsZero() {
				first = time.Now()
				cancel(stop)
			} else if time.Since(first) > echoTime {
				os.Exit(stop.status())
			}
		}
	}()
	return ctx, func() {
		signal.Stop(signals)
		close(signals)
		cancel(nil)
	}
}

// outputTime is how long the outputs may take to write once the program has been told to stop.
const outputTime = 15 * time.Second

// exitIfStuck ends the process if it is told to stop and done is not called soon after, since a
// write to a stalled disk or a full pipe cannot be interrupted. Files are replaced whole, so none is damaged.
func exitIfStuck(ctx context.Context) (done func()) {
	finished := make(chan struct{})
	forget := context.AfterFunc(ctx, func() {
		select {
		case <-finished:
		case <-time.After(outputTime):
			if stop, ok := errors.AsType[interruption](context.Cause(ctx)); ok {
				time.AfterFunc(echoTime, func() { os.Exit(stop.status()) }) // standard error may be what is stuck
				fmt.Fprintln(os.Stderr, "actc: gave up waiting for its outputs to be written; check the disk")
			}
		}
	})
	return func() {
		forget()
		close(finished)
	}
}
