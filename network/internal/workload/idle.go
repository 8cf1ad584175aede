package workload

import (
	"context"
	"sync/atomic"

	"actc/agent/data"
	"actc/network/internal/coordinator"
)

// spreadRounds follow a sample before the network falls idle.
const spreadRounds = 4

// An Idler lets a run on a program's own samples rest while there are none.
type Idler struct {
	ctx   context.Context
	ready <-chan struct{}
	last  atomic.Int64 // the latest iteration that had a sample, or after which there was news of one
}

// NewIdler returns one that wakes when ready receives, and ends the run when it is closed. It
// gives up waiting when ctx ends.
func NewIdler(ctx context.Context, ready <-chan struct{}) *Idler {
	return &Idler{ctx: ctx, ready: ready}
}

// Watch returns sources that tell the idler when they have a sample.
func (i *Idler) Watch(sources func(run, agent int) data.Source) func(run, agent int) data.Source {
	return func(run, agent int) data.Source {
		source := sources(run, agent)
		if source == nil {
			return nil
		}
		return data.Func(func(iteration int, u []float64) (float64, bool) {
			d, ok := source.Sample(iteration, u)
			if ok {
				i.last.Store(int64(iteration))
			}
			return d, ok
		})
	}
}

// idling is the schedule of such a run.
type idling struct {
	coordinator.Fixed
	*Idler
	closed bool
}

func (s *idling) Next() (until int, over bool, err error) {
	until, over, err = s.Fixed.Next()
	now := int(s.Run.Iteration)
	until = max(min(until, int(s.last.Load())+spreadRounds*s.Period), now)
	return until, over || s.closed && until == now, err
}

func (s *idling) Await() error {
	select {
	case _, open := <-s.ready:
		s.closed = !open
		s.last.Store(int64(s.Run.Iteration))
		return nil
	case <-s.ctx.Done():
		return nil // the run is saved, and then sees that it is to stop
	}
}
