package workload

import (
	"cmp"
	"math"
	"slices"

	"actc/agent/compress"
	"actc/internal/lists"
	"actc/internal/model"
	"actc/network/internal/dataset"
	"actc/network/internal/experiment"
	"actc/network/scenario"
	"actc/network/topology"
)

// The recipe for real tables; docs/data.md gives the reasons.
const (
	tableDecay = 300 // the first step over the last
	// maxGain bounds the step times the dimension, which is the mean of |u|².
	maxGain = 1
	// cautiousZeta is for rates that may change.
	cautiousZeta = 0.3

	// A message is fine enough for zeta 1 if its error is within fineError of the least weight that an
	// agent gives itself; stability allows about three times that. No rate is chosen beyond finestError.
	fineError, finestError = 0.25, 1e-4
	// faultRounds leaves room for repair, and for the patience with a silent neighbour.
	faultRounds = 1000
	// tablePoints is enough for a learning curve, each of whose points every host must report.
	tablePoints = 200

	minIterations = 5000
	// Work is iterations times (agents + links) times (dimension + 30). Rows are gone over
	// many times while that costs less than spareWork; a run longer than minIterations stays within maxWork.
	spareWork, maxWork = 2e8, 2e9
)

// shapeOf settles the rates and zeta, on which the rest of the recipe depends.
func shapeOf(v *experiment.Variant, d *dataset.Dataset, graph *topology.Graph) (experiment.Shape, error) {
	shape := experiment.Shape{
		Graph: graph, Dimension: d.Dimension(), Notes: d.Notes, Warnings: d.Warnings, Step: 1,
		Compression: scenario.Compression{Rate: scenario.PerAgent[int]{quantizerRate(d.Dimension(), 0.3)}},
	}
	trial, err := experiment.New(v, shape)
	if err != nil {
		return shape, v.Origin.Locate(err)
	}
	shape.Zeta = cmp.Or(v.Scenario.Zeta, safeZeta(trial))
	return shape, nil
}

// quantizerRate is the lowest, from the paper's 2, whose error is at most the given share of its input.
func quantizerRate(dimension int, most float64) int {
	rate := 2
	for (compress.Quantizer{}).Cost(dimension, rate).Error > most {
		rate++
	}
	return rate
}

// safeZeta keeps the coarsest agent well clear of amplifying its own compression error.
func safeZeta(e *experiment.Experiment) float64 {
	zeta := 0.8 / (1 + worstError(e))
	if e.Scenario.Allocation != nil {
		return min(zeta, cautiousZeta)
	}
	return zeta
}

func worstError(e *experiment.Experiment) float64 {
	return slices.Max(lists.Map(e.Costs(e.Rates), func(c compress.Cost) float64 { return c.Error }))
}

// A recipe chooses the step, the period and the iterations for whole tables.
type recipe struct {
	experiment.Shape
	scenario *scenario.Scenario
	stats    *dataset.Statistics
	// everyRow resumes a fit that was saved before there were periods, as it was planned then:
	// coarse messages at every iteration, to the end.
	everyRow bool
	mixing   *float64 // once known
}

// refine makes the messages fine enough to be applied whole, with zeta 1. A packet costs far more than
// the bits that this adds, and a lower zeta would throw away part of each period's work.
func (r *recipe) refine(v *experiment.Variant) error {
	fine := fineError * slices.Min(r.Graph.Self)
	r.Compression.Rate = scenario.PerAgent[int]{quantizerRate(r.Dimension, max(fine, finestError))}
	trial, err := experiment.New(v, r.Shape)
	if err != nil {
		return v.Origin.Locate(err)
	}
	if r.Zeta = safeZeta(trial); worstError(trial) <= fine && r.scenario.Allocation == nil {
		r.Zeta = 1
	}
	r.Zeta, r.CurvePoints = cmp.Or(r.scenario.Zeta, r.Zeta), tablePoints
	return nil
}

// period is the longest that leaves enough rounds. Iterations beyond the needed ones add rounds.
func (r *recipe) period(iterations int) int {
	if r.scenario.Period > 0 || r.everyRow {
		return max(r.scenario.Period, 1)
	}
	period := float64(min(iterations, r.neededIterations())) / r.neededRounds()
	if len(r.scenario.Step) > 0 { // the user's step does not shrink to suit the period
		period = min(period, 0.25/slices.Max(r.scenario.Step))
	}
	return int(min(max(period, 1), experiment.MaxPeriod))
}

// neededRounds is the longer of the times that descent and agreement take, however many rows a round has.
func (r *recipe) neededRounds() float64 {
	// In one round an agent can do no more than fit its own rows, so one that knows more of some
	// direction than its links can pass on sets the pace.
	strain, rows := 2.0, r.stats.Training
	for k, weight := range degreeWeights(r.Graph) {
		strain = max(strain, min(rows.ByAgent[k].Peak()/float64(rows.Scaled.Rows), 1)/weight)
	}
	rounds := r.distance() * max(6*strain, 12*r.mixingRounds()) / r.Zeta
	if len(r.scenario.Faults) > 0 {
		rounds = max(rounds, faultRounds)
	}
	return rounds
}

// step is the first of a run of so many iterations. The least step covers the distance. A longer one
// helps where few agents know of a feature, but pulls agents apart unless the graph mixes quickly.
func (r *recipe) step(iterations, period int) float64 {
	least := r.distance() * math.Log(tableDecay) / (2 * r.Zeta * float64(iterations))
	return min(max(least, 0.5/(1+r.mixingRounds())/float64(period)), 4*least, maxGain/float64(r.Dimension))
}

// distance is how many times the error must shrink by e, from zero to well within that of least squares.
func (r *recipe) distance() float64 {
	return 5 - math.Log(max(r.stats.Training.Scaled.RMSE(model.AsLinear(r.stats.Best)), model.Exact/10))
}

func (r *recipe) iterationWork() float64 {
	return float64(len(r.Graph.Names)+r.Graph.Links()) * float64(r.Dimension+30)
}

// mixingRounds is the graph's relaxation time, as far as a run could wait for it.
func (r *recipe) mixingRounds() float64 {
	if r.mixing == nil {
		r.mixing = new(relaxation(r.Graph, int(maxWork/r.iterationWork()/100)+100))
	}
	return *r.mixing
}

// neededIterations is the longest of the times that averaging, descent and agreement take.
func (r *recipe) neededIterations() int {
	m, zeta, work := float64(r.Dimension), r.Zeta, r.iterationWork()
	afforded := max(maxWork/work, minIterations)
	// An agent's steps are normalised, so one whose rows outweigh its links sets the pace.
	strain := 0.0
	for k, weight := range degreeWeights(r.Graph) {
		strain = max(strain, r.stats.Leverage[k]/weight)
	}
	needed := max(
		minIterations, 2*float64(r.lastEvent()),
		min(float64(5*slices.Max(r.stats.Rows)), spareWork/work),
		1000*m*slices.Max(r.stats.Leverage),
		r.distance()*math.Log(tableDecay)*m*(2+strain)/zeta,
		12*r.distance()*r.mixingRounds()/zeta,
	)
	return int(math.Ceil(min(needed, max(afforded, 2*float64(r.lastEvent())), experiment.MaxIterations)/1000)) * 1000
}

// lastEvent is the last iteration that the scenario names.
func (r *recipe) lastEvent() int {
	last := 0
	if a := r.scenario.Allocation; a != nil {
		last = a.At
	}
	for _, fault := range r.scenario.Faults {
		last = max(last, fault.From, fault.Until)
	}
	return last
}
