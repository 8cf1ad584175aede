package workload

import (
	"slices"

	"actc/internal/vec"
	"actc/messages"
	"actc/network/internal/dataset"
	"actc/network/internal/experiment"
	"actc/network/internal/placement"
	"actc/network/topology"
)

// files are users' rows, from which a model is learnt.
type files struct {
	variant *experiment.Variant
	graph   *topology.Graph // the scenario's, if it gives one

	dataset    *dataset.Dataset
	deployment *placement.Deployment
}

func checkFiles(v *experiment.Variant, ownSource bool) (files, error) {
	graph, err := dataset.Check(v, ownSource)
	return files{variant: v, graph: graph}, err
}

func (f *files) Deployment() *placement.Deployment { return f.deployment }
func (f *files) Identity() []byte                  { return dataset.Encode(f.dataset.Hashes) }

// meanEstimate is over the live agents. It is nil if there is no model to speak of: the run has
// diverged, no agent is left, or the estimates were never fetched.
func meanEstimate(run *messages.Run) []float64 {
	if run.Estimates == nil || run.DivergedAt > 0 || !slices.Contains(run.Down, false) {
		return nil
	}
	dimension := len(run.Estimates) / len(run.Down)
	mean, live := make([]float64, dimension), 0.0
	for k, down := range run.Down {
		if !down {
			vec.AddScaled(mean, mean, 1, run.Estimates[k*dimension:][:dimension])
			live++
		}
	}
	vec.Scale(mean, 1/live, mean)
	return mean
}
