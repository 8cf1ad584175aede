package workload

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"actc/agent/compress"
	"actc/internal/lists"
	"actc/internal/random"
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

	minIterations = 5000
	// Work is iterations times (agents + links) times (dimension + 30). Rows are gone over
	// many times while that costs less than spareWork; a run longer than minIterations stays within maxWork.
	spareWork, maxWork = 2e8, 2e9

	// streamExcess is what a stream pays for following drift: a share of the mean square error.
	streamExcess, maxStreamGain = 0.02, 0.15
)

// shapeOf settles the rates and zeta, on which the rest of the recipe depends.
func shapeOf(v *experiment.Variant, d *dataset.Dataset, graph *topology.Graph) (experiment.Shape, error) {
	shape := experiment.Shape{
		Graph: graph, Dimension: d.Dimension(), Notes: d.Notes, Warnings: d.Warnings, Step: 1,
		Compression: scenario.Compression{Rate: scenario.PerAgent[int]{quantizerRate(d.Dimension())}},
	}
	trial, err := experiment.New(v, shape)
	if err != nil {
		return shape, v.Origin.Locate(err)
	}
	shape.Zeta = cmp.Or(v.Scenario.Zeta, safeZeta(trial))
	return shape, nil
}

// quantizerRate is the paper's 2 for up to a dozen or so features. With more, it would force
// so small a zeta that a finer rate spends fewer bits in all.
func quantizerRate(dimension int) int {
	rate := 2
	for (compress.Quantizer{}).Cost(dimension, rate).Error > 0.3 {
		rate++
	}
	return rate
}

// safeZeta keeps the coarsest agent well clear of amplifying its own compression error.
func safeZeta(e *experiment.Experiment) float64 {
	zeta := 0.8 / (1 + slices.Max(lists.Map(e.Costs(e.Rates), func(c compress.Cost) float64 { return c.Error })))
	if e.Scenario.Allocation != nil {
		return min(zeta, cautiousZeta)
	}
	return zeta
}

// A recipe chooses the step and the iterations for whole tables.
type recipe struct {
	experiment.Shape
	scenario *scenario.Scenario
	sums     *dataset.Sums
}

// step is the first of a run of so many iterations. The least step covers the distance. A longer one
// helps where few agents know of a feature, but pulls agents apart unless the graph mixes quickly.
func (r *recipe) step(iterations int) float64 {
	least := r.distance() * math.Log(tableDecay) / (2 * r.Zeta * float64(iterations))
	return min(max(least, 0.5/(1+r.mixingRounds())), 4*least, maxGain/float64(r.Dimension))
}

// distance is how many times the error must shrink by e, from zero to well within that of least squares.
func (r *recipe) distance() float64 {
	return 5 - math.Log(max(rmse(r.sums.Training.Scaled, asLinear(r.sums.Best)), exactRatio/10))
}

func (r *recipe) iterationWork() float64 {
	return float64(len(r.Graph.Names)+r.Graph.Links()) * float64(r.Dimension+30)
}

// mixingRounds is the graph's relaxation time, as far as a run could wait for it.
func (r *recipe) mixingRounds() float64 {
	return relaxation(r.Graph, int(maxWork/r.iterationWork()/100)+100)
}

// neededIterations is the longest of the times that averaging, descent and agreement take.
func (r *recipe) neededIterations() int {
	m, zeta, work := float64(r.Dimension), r.Zeta, r.iterationWork()
	afforded := max(maxWork/work, minIterations)
	// An agent's steps are normalised, so one whose rows outweigh its links sets the pace.
	strain := 0.0
	for k, weight := range degreeWeights(r.Graph) {
		strain = max(strain, r.sums.Leverage[k]/weight)
	}
	needed := max(
		minIterations, 2*float64(r.lastEvent()),
		min(float64(5*slices.Max(r.sums.Rows)), spareWork/work),
		1000*m*slices.Max(r.sums.Leverage),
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

// degreeWeights is the Perron vector under the uniform rule, and a rough guide under others.
func degreeWeights(g *topology.Graph) []float64 {
	total := float64(len(g.In) + g.Links())
	return lists.Map(g.In, func(heard []topology.Link) float64 { return float64(len(heard)+1) / total })
}

// relaxation estimates the rounds in which combining shrinks a disagreement by e, or returns
// about limit if it takes longer.
func relaxation(g *topology.Graph, limit int) float64 {
	const shrinkings = 4
	values, next := make([]float64, len(g.In)), make([]float64, len(g.In))
	for k := range values {
		values[k] = random.Key(0).With(uint64(k)).Float()
	}
	rounds := 0
	for range 2 { // the first time only lets the quick modes die
		goal := (floats.Max(values) - floats.Min(values)) * math.Exp(-shrinkings)
		for rounds = 0; rounds < shrinkings*limit && floats.Max(values)-floats.Min(values) > max(goal, 1e-12); rounds++ {
			for k, heard := range g.In {
				next[k] = g.Self[k] * values[k]
				for _, link := range heard {
					next[k] += link.Weight * values[link.From]
				}
			}
			values, next = next, values
		}
	}
	return float64(rounds) / shrinkings
}
