package coordinator

import (
	"actc/messages"
	"actc/network/internal/experiment"
	"actc/network/internal/placement"
)

// A Workload is an experiment with its samples, of whatever kind.
type Workload interface {
	Deployment() *placement.Deployment
	// Supply adds to a host's setup where its agents' samples come from.
	Supply(setup *messages.Setup, host int, run *messages.Run)
	// Weights says how much each agent's samples are to count in the model. If it is nil they count
	// by the Perron vector, as in the paper.
	Weights() []float64
	// Schedule returns that of one run.
	Schedule(*Coordinator) Schedule
}

// A Schedule says how far a run may go.
type Schedule interface {
	// Next returns the last iteration that may be granted now, or that the run is over.
	Next() (until int, over bool, err error)
	// Await waits for samples, after Next has allowed no iteration.
	Await() error
}

// Fixed is the schedule of a run whose samples are always at hand.
type Fixed struct{ *Coordinator }

// Next stops once before the last quarter, which steady-state errors cover.
func (f Fixed) Next() (until int, over bool, err error) {
	now := int(f.Run.Iteration)
	if tail := experiment.TailStart(f.Iterations); now < tail {
		return tail, false, nil
	}
	return f.Iterations, now == f.Iterations, nil
}

// Await has nothing to wait for.
func (Fixed) Await() error { return nil }
