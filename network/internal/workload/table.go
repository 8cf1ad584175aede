package workload

import (
	"cmp"
	"context"
	"encoding/json"
	"math"
	"slices"

	"actc/internal/lists"
	"actc/messages"
	"actc/network/internal/coordinator"
	"actc/network/internal/dataset"
	"actc/network/internal/experiment"
	"actc/network/internal/placement"
)

// tables are whole files, whose rows the agents go over again and again.
type tables struct {
	files
	stats  *dataset.Statistics
	recipe *recipe
	// state is what a checkpoint keeps, so that a resumed run chooses the columns that it had.
	state struct {
		ReadsBooleans bool `json:"reads_booleans"`
	}
}

func checkTable(v *experiment.Variant, ownSource bool) (Checked, error) {
	f, err := checkFiles(v, ownSource)
	return &tables{files: f}, err
}

func (t *tables) read(_ context.Context, hosts Hosts) (int, error) {
	named, err := dataset.NameFiles(t.variant, hosts.Addresses)
	if err != nil {
		return 0, err
	}
	surveys, err := named.Survey(hosts.Session)
	if err != nil {
		return 0, err
	}
	t.state.ReadsBooleans = hosts.Resumed == nil
	_ = json.Unmarshal(hosts.Resumed.GetFrozen(), &t.state) // a run from before booleans were read has stored nothing
	named.BooleansAreText = !t.state.ReadsBooleans
	if t.dataset, err = dataset.Open(t.variant, t.graph, named, surveys, dataset.Columns{}, hosts.Addresses); err != nil {
		return 0, err
	}
	if err := t.dataset.CheckSize(); err != nil {
		return 0, t.variant.Origin.Locate(err)
	}
	if t.stats, err = t.dataset.Measure(hosts.Session); err != nil {
		return 0, err
	}
	graph, err := t.dataset.LinkHeavyAgents(t.stats.Leverage)
	if err != nil {
		return 0, err
	}
	shape, err := shapeOf(t.variant, t.dataset, graph)
	if err != nil {
		return 0, err
	}
	shape.Notes, shape.Warnings = slices.Concat(shape.Notes, t.stats.Notes), slices.Concat(shape.Warnings, t.stats.Warnings)
	t.recipe = &recipe{Shape: shape, scenario: t.variant.Scenario, stats: t.stats, everyRow: hosts.Resumed != nil && hosts.Resumed.Period == 0}
	if !t.recipe.everyRow {
		if err := t.recipe.refine(t.variant); err != nil {
			return 0, err
		}
	}
	return t.recipe.neededIterations(), nil
}

func (t *tables) prepare(_ Hosts, iterations int) (Workload, error) {
	shape := t.recipe.Shape
	shape.Iterations = cmp.Or(t.variant.Iterations, iterations)
	shape.Period = t.recipe.period(shape.Iterations)
	shape.Step = t.recipe.step(shape.Iterations, shape.Period)
	e, err := experiment.New(t.variant, shape)
	if err != nil {
		return nil, t.variant.Origin.Locate(err)
	}
	t.deployment = placement.Deploy(e, t.dataset.Placement, &messages.Rules{
		Normalised: true, Decay: math.Log(tableDecay) / float64(e.Iterations), AverageFrom: uint32(experiment.TailStart(e.Iterations) + 1),
	})
	t.deployment.Preparation = t.dataset.Traffic
	return t, nil
}

func (t *tables) Supply(setup *messages.Setup, h int, _ *messages.Run) {
	setup.Tables = t.dataset.TrainingOrder(h, t.stats)
}

// Weights make every row count alike.
func (t *tables) Weights() []float64 {
	return lists.Map(t.stats.Rows, func(rows int) float64 { return float64(rows) })
}

// Schedule lets a lone run of unspecified length stop early. Runs that are averaged or compared must be equally long.
func (t *tables) Schedule(c *coordinator.Coordinator) coordinator.Schedule {
	c.Run.Frozen = dataset.Encode(t.state)
	fixed := coordinator.Fixed{Coordinator: c}
	if v := t.variant; v.Iterations > 0 || v.Runs > 1 || v.Compared || t.recipe.everyRow {
		return fixed
	}
	return untilFitted{Fixed: fixed, tables: t}
}

func (t *tables) ErrorUnit() float64 { return t.stats.Scaling.TargetScale() }
