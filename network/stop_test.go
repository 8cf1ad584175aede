package network

import (
	"context"
	"errors"
	"io"
	"testing"
	"testing/synctest"
	"time"
)

func TestStopLeavesAStalledRunBehind(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		disk := make(chan struct{})
		options := Options{Trace: io.Discard, Warn: func(string) { t.Error("it was heard after Run had returned") }}
		_, err := stoppable(ctx, options, func(o Options) (*Result, error) {
			<-disk
			o.Warn("late")
			if _, err := o.Trace.Write([]byte("late")); err == nil {
				t.Error("it wrote its trace after Run had returned")
			}
			return nil, nil
		})
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("got %v", err)
		}
		close(disk)
		synctest.Wait()
	})
}

func TestStopWaitsForALongWindow(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 41*time.Second)
		defer cancel()
		result, _ := stoppable(ctx, Options{}, func(o Options) (*Result, error) {
			for ctx.Err() == nil {
				time.Sleep(40 * time.Second)
				o.Progress(1, 100)
			}
			return new(Result), ctx.Err()
		})
		if result == nil {
			t.Error("a run that was at work lost its result")
		}
	})
}
