package network

import (
	"cmp"
	"math"
	"slices"

	"actc/agent/compress"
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

// tuneCodecs settles the rates and zeta, on which the rest of the recipe depends.
func (e *experiment) tuneCodecs(codecs []compress.Codec) error {
	if c := e.scenario.Compression; c.Codec == nil && c.Rate == nil && e.scenario.Allocation == nil {
		tuned := *e.scenario
		tuned.Compression.Rate, e.scenario = PerAgent[int]{quantizerRate(e.dimension)}, &tuned
	}
	if err := e.chooseCodecs(codecFinder(codecs)); err != nil {
		return err
	}
	e.zeta = cmp.Or(e.scenario.Zeta, e.safeZeta())
	return nil
}

// tune chooses the step. The iterations are for a scenario that gives none.
func (e *experiment) tune(codecs []compress.Codec, iterations int) error {
	m, zeta := float64(e.dimension), e.zeta
	if e.following() {
		return e.complete(codecs, min(streamExcess*float64(len(e.graph.Names)), maxStreamGain)/zeta/m)
	}
	e.iterations = cmp.Or(e.iterations, iterations)
	// The least step covers the distance. A longer one helps where few agents know of a
	// feature, but pulls agents apart unless the graph mixes quickly.
	least := e.tables.distance() * math.Log(tableDecay) / (2 * zeta * float64(e.iterations))
	return e.complete(codecs, min(max(least, 0.5/(1+e.mixingRounds())), 4*least, maxGain/m))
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

// distance is how many times the error must shrink by e, from zero to well within that of least squares.
func (t *tables) distance() float64 {
	return 5 - math.Log(max(rmse(t.training.scaled, asLinear(t.best)), exactRatio/10))
}

func (e *experiment) iterationWork() float64 {
	return float64(len(e.graph.Names)+e.graph.Links()) * float64(e.dimension+30)
}

// mixingRounds is the graph's relaxation time, as far as a run could wait for it.
func (e *experiment) mixingRounds() float64 {
	return relaxation(e.graph, int(maxWork/e.iterationWork()/100)+100)
}

// neededIterations is the longest of the times that averaging, descent and agreement take.
func (e *experiment) neededIterations() int {
	t, m, zeta, work := e.tables, float64(e.dimension), e.zeta, e.iterationWork()
	afforded := max(maxWork/work, minIterations)
	// An agent's steps are normalised, so one whose rows outweigh its links sets the pace.
	strain := 0.0
	for k, weight := range degreeWeights(e.graph) {
		strain = max(strain, t.leverage[k]/weight)
	}
	needed := max(
		minIterations, 2*float64(e.lastEvent()),
		min(float64(5*slices.Max(t.rows)), spareWork/work),
		1000*m*slices.Max(t.leverage),
		t.distance()*math.Log(tableDecay)*m*(2+strain)/zeta,
		12*t.distance()*e.mixingRounds()/zeta,
	)
	return int(math.Ceil(min(needed, max(afforded, 2*float64(e.lastEvent())), maxIterations)/1000)) * 1000
}

// lastEvent is the last iteration that the scenario names.
func (e *experiment) lastEvent() int {
	last := 0
	if a := e.scenario.Allocation; a != nil {
		last = a.At
	}
	for _, fault := range e.scenario.Faults {
		last = max(last, fault.From, fault.Until)
	}
	return last
}

// safeZeta keeps the coarsest agent well clear of amplifying its own compression error.
func (e *experiment) safeZeta() float64 {
	zeta := 0.8 / (1 + slices.Max(mapped(e.costs(e.rates), func(c compress.Cost) float64 { return c.Error })))
	if e.scenario.Allocation != nil {
		return min(zeta, cautiousZeta)
	}
	return zeta
}

func (e *experiment) tuneRules() {
	e.rules.Normalised, e.rules.Initial = true, e.tables.Start
	if !e.following() {
		e.rules.Decay, e.rules.AverageFrom = math.Log(tableDecay)/float64(e.iterations), uint32(tailStart(e.iterations)+1)
	}
}

// stepScales returns (n_k / n) / pi_k over the live agents. With equal steps the network
// would weigh each agent's rows by its centrality, not by their number. A stream's rows
// weigh in by arriving, so there every agent counts as one.
func (e *experiment) stepScales(perron []float64, down []bool) []float64 {
	scales, total := make([]float64, len(perron)), 0.0
	for k := range scales {
		if scales[k] = 1; !e.following() {
			scales[k] = float64(e.tables.rows[k])
		}
		if !down[k] {
			total += scales[k]
		}
	}
	for k := range scales {
		if down[k] || perron[k] < 1e-12 || total == 0 {
			scales[k] = 1
		} else {
			scales[k] /= total * perron[k]
		}
	}
	return scales
}
