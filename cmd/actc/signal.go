package main

import (
	"context"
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
