package summary

import (
	"errors"
	"fmt"
	"runtime/metrics"
	"time"

	"actc/messages"
	"actc/network/result"
	"actc/network/scenario"
)

// ErrDiverged is wrapped by the error of a run whose error blew up.
var ErrDiverged = errors.New("diverged")

// Whole makes a scenario's result from those of its variants, which it may have named.
func Whole(s *scenario.Scenario, named bool, results []*result.Result, totals []*messages.Total, yaml string, started time.Time) *result.Result {
	top := results[0]
	if named {
		top = &result.Result{Version: result.Version, Name: s.Name, Description: s.Description, Seed: s.Seed, Swept: s.Sweep.Keys(), Variants: results}
		Compare(top, totals)
		for _, r := range results {
			top.Runs, top.Iterations, top.Partial = max(top.Runs, r.Runs), max(top.Iterations, r.Iterations), top.Partial || r.Partial
		}
	}
	memory := []metrics.Sample{{Name: "/memory/classes/total:bytes"}}
	metrics.Read(memory)
	top.Scenario, top.Elapsed = yaml, &result.Elapsed{Seconds: time.Since(started).Seconds(), MemoryBytes: memory[0].Value.Uint64()}
	return top
}

// Divergence is the error that goes with a result in which a run has diverged, or else nil.
func Divergence(top *result.Result) (failure error) {
	for _, r := range append([]*result.Result{top}, top.Variants...) {
		if d := r.Diverged; d != nil && failure == nil {
			failure = fmt.Errorf("run %d %w at iteration %d, at agent %s: %s", d.Run, ErrDiverged, d.Iteration, d.Agent, d.Remedy)
			if r != top {
				failure = fmt.Errorf("variant %q: %w", r.Name, failure)
			}
		}
	}
	return failure
}
