package workload

import (
	"context"

	"actc/messages"
	"actc/network/internal/coordinator"
	"actc/network/internal/experiment"
	"actc/network/internal/placement"
	"actc/network/internal/synthetic"
	"actc/network/result"
)

// syntheticSamples come from a model with known statistics, or from a program's own source.
type syntheticSamples struct {
	experiment *experiment.Experiment
	model      *synthetic.Model
	ownSource  bool
	idler      *Idler // nil if the run never rests
	deployment *placement.Deployment
}

func checkSynthetic(v *experiment.Variant, ownSource bool) (Checked, error) {
	e, model, err := synthetic.Experiment(v, ownSource)
	return &syntheticSamples{experiment: e, model: model, ownSource: ownSource}, err
}

func (*syntheticSamples) read(context.Context, Hosts) (int, error) { return 0, nil }

func (y *syntheticSamples) prepare(hosts Hosts, _ int) (Workload, error) {
	e := y.experiment
	y.idler = hosts.Idler
	var where *placement.Placement
	var err error
	if len(hosts.Addresses) == 0 {
		where = placement.Together(e.Graph)
	} else if where, err = placement.OnNodes(e.Graph, hosts.Addresses, e.Scenario.Placement, nil); err != nil {
		return nil, e.Origin.Locate(err)
	}
	y.deployment = placement.Deploy(e, where, &messages.Rules{Initial: y.model.Initial})
	if !y.ownSource {
		for k, agent := range y.deployment.Agents {
			y.model.Describe(k, agent)
		}
	}
	return y, nil
}

func (y *syntheticSamples) Deployment() *placement.Deployment { return y.deployment }

func (y *syntheticSamples) Supply(setup *messages.Setup, _ int, _ *messages.Run) {
	if truth := y.experiment.Truth; truth != nil {
		setup.Truth = truth.Walk
	}
}

func (y *syntheticSamples) Schedule(c *coordinator.Coordinator) coordinator.Schedule {
	if y.idler != nil {
		y.idler.last.Store(int64(c.Run.Iteration))
		return &idling{Fixed: coordinator.Fixed{Coordinator: c}, Idler: y.idler}
	}
	return coordinator.Fixed{Coordinator: c}
}

func (*syntheticSamples) Weights() []float64 { return nil }
func (*syntheticSamples) Identity() []byte   { return nil }
func (*syntheticSamples) ErrorUnit() float64 { return 1 }

func (y *syntheticSamples) Score(r *result.Result, _ *messages.Run, _ *messages.Tally) {
	if y.ownSource && r.Diverged != nil {
		r.Diverged.Remedy = "check that Options.Source gives finite samples, or " + r.Diverged.Remedy
	}
}
