package network

import (
	"context"
	"fmt"
	"io"
	"sync/atomic"
	"time"

	"actc/network/internal/timing"
)

// stoppable calls run, and returns without it if it goes on for too long after ctx has ended. Nothing
// can interrupt a call that waits on a stalled disk, so it is left behind, cut off from the caller.
func stoppable(ctx context.Context, o Options, run func(Options) (*Result, error)) (*Result, error) {
	if ctx.Done() == nil {
		return run(o)
	}
	type outcome struct {
		result *Result
		err    error
	}
	w := &stopWatch{last: time.Now()}
	done := make(chan outcome, 1)
	go func() {
		result, err := run(w.watch(o))
		done <- outcome{result, err}
	}()
	select {
	case o := <-done:
		return o.result, o.err
	case <-ctx.Done():
	}
	limit := timing.Stop(time.Duration(w.window.Load()))
	select {
	case o := <-done:
		return o.result, o.err
	case <-time.After(limit):
	}
	w.abandoned.Store(true)
	return nil, fmt.Errorf("%w, and %s later it was still waiting, as on a stalled disk; its last checkpoint stands", ctx.Err(), limit.Round(time.Second))
}

// A stopWatch stands between a run and its caller's callbacks.
type stopWatch struct {
	abandoned atomic.Bool
	window    atomic.Int64 // the longest time between two reports of progress
	last      time.Time
	trace     io.Writer
}

func (w *stopWatch) watch(o Options) Options {
	progress := o.Progress
	o.Progress = func(done, total int64) {
		if total > 0 { // a stream's pauses are no work
			w.window.Store(max(w.window.Load(), int64(time.Since(w.last))))
		}
		if w.last = time.Now(); progress != nil && !w.abandoned.Load() {
			progress(done, total)
		}
	}
	o.Observe, o.Warn = unless(&w.abandoned, o.Observe), unless(&w.abandoned, o.Warn)
	if o.Trace != nil {
		w.trace, o.Trace = o.Trace, w
	}
	return o
}

func (w *stopWatch) Write(b []byte) (int, error) {
	if w.abandoned.Load() {
		return 0, context.Canceled
	}
	return w.trace.Write(b)
}

func unless[T any](muted *atomic.Bool, callback func(T)) func(T) {
	if callback == nil {
		return nil
	}
	return func(value T) {
		if !muted.Load() {
			callback(value)
		}
	}
}
