package lists

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// MapParallel is [Map] on all cores. A panic of f reaches the caller.
func MapParallel[From, To any](values []From, f func(From) To) []To {
	out := make([]To, len(values))
	var next atomic.Int64
	var cause atomic.Pointer[any]
	work := func() {
		for i := int(next.Add(1) - 1); i < len(values); i = int(next.Add(1) - 1) {
			out[i] = f(values[i])
		}
	}
	var others sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(values)) - 1 {
		others.Go(func() {
			defer func() {
				if c := recover(); c != nil {
					cause.Store(&c)
				}
			}()
			work()
		})
	}
	work()
	if others.Wait(); cause.Load() != nil {
		panic(*cause.Load())
	}
	return out
}
