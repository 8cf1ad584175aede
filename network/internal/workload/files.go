package workload

import (
	"cmp"
	"errors"
	"slices"

	"actc/internal/model"
	"actc/internal/table"
	"actc/internal/vec"
	"actc/messages"
	"actc/network/internal/dataset"
	"actc/network/internal/experiment"
	"actc/network/internal/input"
	"actc/network/internal/placement"
	"actc/network/topology"
)

// files is what tables and streams have in common: users' rows, from which a model is learnt.
type files struct {
	variant *experiment.Variant
	graph   *topology.Graph // the scenario's, if it gives one

	dataset    *dataset.Dataset
	deployment *placement.Deployment
}

func checkFiles(v *experiment.Variant, ownSource bool) (files, error) {
	d := v.Scenario.Data
	var err error
	switch {
	case ownSource:
		err = errors.New("data.files is set, and so is Options.Source; keep one")
	case d.Dimension != 0 || d.Drift != 0 || !d.RegressorVariance.IsZero() || !d.NoiseVariance.IsZero() ||
		len(d.RegressorCovariance)+len(d.Model)+len(d.Initial)+len(d.InitialByAgent)+len(d.Jumps) > 0:
		err = errors.New("data.files is set beside keys that describe a synthetic model; keep one kind")
	case d.Target == "":
		err = errors.New("data.target is missing; name the column to predict (--target)")
	case d.Site != "" && d.Agents != 0:
		err = errors.New("data.site and data.agents (--site and --agents) are two ways to form agents; keep one")
	case d.PerSite && !d.HasSites():
		err = errors.New("data.per_site (--per-site) needs sites; name their column with --site, or give a file for each and no --agents")
	case d.Robust && d.Follow:
		err = errors.New("data.robust (--robust) is for whole tables; leave it out, since a stream always guards against bad rows")
	default:
		err = cmp.Or(
			input.Within(v.Origin, "data.agents", d.Agents, 1, 1_000_000),
			input.Within(v.Origin, "data.holdout", d.Holdout, 0, 0.9),
			input.Within(v.Origin, "data.warmup", d.Warmup, 2, table.BufferRows),
		)
	}
	if err != nil {
		return files{}, err
	}
	graph, err := dataset.GivenGraph(v)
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

func rmse(rows *model.Moments, linear model.Linear) float64 {
	rmse, _ := rows.Score(linear)
	return rmse
}
