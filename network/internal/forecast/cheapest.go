package forecast

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"actc/agent"
	"actc/internal/lists"
	"actc/network/internal/experiment"
	"actc/network/result"
)

// zetas divide a step into one that is as short to write.
var zetas = []float64{1, 0.8, 0.625, 0.5, 0.4, 0.25, 0.2, 0.125, 0.1, 0.05, 0.025, 0.01}

const (
	// The search shortens the period by this factor, until that has not helped so many times in a row.
	shorter  = 0.93
	patience = 4
)

// A search looks for the setting that meets a goal in the fewest message bits.
//
// Headers make a long period cheap, but near the longest that can meet the goal it takes very fine
// rates. So the search starts at that one and goes down.
type search struct {
	own  *Predictor
	goal *goal

	// The cheapest so far.
	best         *Predictor
	budget, bits float64
}

// cheapest keeps the scenario's codecs and pace. It may return a setting beside an error that qualifies it.
func cheapest(own *Predictor, targetDB float64) (*result.Setting, error) {
	goal, err := newGoal(own, targetDB)
	if err != nil {
		return nil, fmt.Errorf("no period was searched: %w", err)
	}
	s := &search{own: own, goal: goal, bits: math.Inf(1)}
	for period, misses := s.longestPeriod(), 0; period > 0 && misses < patience; period = int(shorter * float64(period)) {
		before := s.bits
		for _, zeta := range zetas {
			if !s.try(own.repaced(period, zeta)) {
				break
			}
		}
		if misses++; s.bits < before || s.best == nil {
			misses = 0
		}
	}
	if goal.exhausted() {
		err = errors.New("the network is too large to search every period, so a cheaper setting may exist")
	}
	if s.best == nil {
		if err == nil {
			err = fmt.Errorf("no period reaches %g dB at this pace, which is step times zeta; lower step", targetDB)
		}
		return nil, err
	}
	setting, failure := s.setting()
	return setting, errors.Join(err, failure)
}

// longestPeriod is the longest that meets the goal with no compression, or 0.
func (s *search) longestPeriod() int {
	fails := func(i int) bool { return !s.goal.metUncompressed(s.own.repaced(i+1, 1)) }
	most := min(s.goal.timeConstant(), experiment.MaxPeriod)
	if !fails(most - 1) {
		return most
	}
	return sort.Search(most-1, fails)
}

// try finds the least budget at one period and zeta. It reports whether a lower zeta, which bears
// coarser rates but costs accuracy, may still be cheaper.
func (s *search) try(p *Predictor) bool {
	lowest := make([]int, len(p.Codecs))
	for k, codec := range p.Codecs {
		lowest[k], _ = codec.Rates(p.Dimension)
	}
	if messageBits(p, lowest) >= s.bits || !s.goal.metUncompressed(p) {
		return false
	}
	problem := p.informed()
	problem.InBits = true
	budget, rates, ok := problem.LeastBudget(func(rates []int) bool {
		problem.Budget = problem.Spent(rates)
		// What is too dear anyway counts as enough, which saves its prediction.
		return messageBits(p, rates) >= s.bits || s.goal.met(p, rates, problem.Equal)
	})
	if ok && messageBits(p, rates) < s.bits {
		p.Rates = rates
		s.best, s.budget, s.bits = p, budget, messageBits(p, rates)
	}
	return true
}

// repaced returns the experiment at another period and zeta, with the steps that keep its pace.
func (p *Predictor) repaced(period int, zeta float64) *Predictor {
	e := *p.Experiment
	e.Period, e.Zeta = period, zeta
	e.Steps = lists.Map(p.Steps, func(step float64) float64 { return tidy(step * p.Zeta / zeta) })
	return &Predictor{Experiment: &e, maxSeconds: p.maxSeconds}
}

// messageBits is what the ledger counts for one iteration on perfect links.
func messageBits(p *Predictor, rates []int) float64 {
	costs, bytes := p.Costs(rates), 0
	for k, listeners := range p.Graph.Out() {
		bytes += len(listeners) * agent.MessageBytes(int(math.Ceil(costs[k].PayloadBits/8)), rates[k])
	}
	return 8 * float64(bytes) / float64(p.Period)
}

func (s *search) setting() (*result.Setting, error) {
	p := s.best
	prediction, err := p.predict(0, p.Rates)
	if err != nil {
		return nil, err
	}
	setting := &result.Setting{
		Period: p.Period, Step: oneOrEach(p.Steps), Zeta: p.Zeta, BudgetBits: s.budget, Rates: slices.Clone(p.Rates), MessageBits: s.bits,
		PredictedDB: decibels(prediction.MSE), SteadyDB: decibels(prediction.SteadyMSE), Slowdown: s.goal.slowdown(p, p.losses(p.Rates)),
	}
	setting.YAML, err = keysOf(setting, p.Experiment)
	return setting, err
}
