package network

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"actc/agent/compress"
	"actc/internal/text"
	"actc/network/internal/allocate"
)

const (
	defaultSmoothing = 0.01
	// streamAllocationAt is the default for a run with no end to take 40% of.
	streamAllocationAt = 1000
)

// An allocation is a budget and when to share it out.
type allocation struct {
	problem   allocate.Problem // without estimates
	method    string
	at, every int
}

// codecFinder looks among a program's own codecs first.
func codecFinder(own []compress.Codec) func(string) (compress.Codec, error) {
	return func(name string) (compress.Codec, error) {
		var names []string
		for _, codec := range own {
			if codec == nil {
				return nil, errors.New("Options.Codecs has a nil entry; remove it")
			}
			if strings.EqualFold(codec.Name(), name) {
				return codec, nil
			}
			names = append(names, codec.Name())
		}
		codec, err := compress.Named(name)
		if err != nil && len(own) > 0 {
			err = fmt.Errorf("%w; this program adds %s", err, text.List(names, 8))
		}
		return codec, err
	}
}

// programsOwn reports whether a codec is none of the built-in ones.
func programsOwn(codec compress.Codec) bool {
	builtIn, _ := compress.Named(codec.Name())
	return codec != builtIn
}

// checkCodec refuses a codec whose account of itself would put nonsense in a result.
func checkCodec(codec compress.Codec, dimension int) error {
	lowest, highest := codec.Rates(dimension)
	if lowest < 0 || lowest > highest || highest > math.MaxInt32 {
		return fmt.Errorf("codec %s takes rates from %d to %d at dimension %d; they must ascend, within 0 to %d",
			codec.Name(), lowest, highest, dimension, math.MaxInt32)
	}
	for _, rate := range []int{lowest, highest} {
		if c := codec.Cost(dimension, rate); allWithin("", []float64{c.FormulaBits, c.PayloadBits, c.Error}, 0, maxMagnitude) != nil {
			return fmt.Errorf("codec %s reports %+v at rate %d; its bits and its error must be from 0 to %g", codec.Name(), c, rate, maxMagnitude)
		}
	}
	return nil
}

// chooseCodecs sets each agent's codec and first rate, and the allocation if there is one.
func (e *experiment) chooseCodecs(find func(string) (compress.Codec, error)) error {
	n, compression, wanted := len(e.graph.Names), e.scenario.Compression, e.scenario.Allocation
	if e.atc {
		compression, wanted = Compression{Codec: PerAgent[string]{compress.None{}.Name()}}, nil
	}
	names, namesErr := forEach("compression.codec", compression.Codec, n, compress.Quantizer{}.Name())
	rates, ratesErr := forEach("compression.rate", compression.Rate, n, 0)
	if err := cmp.Or(namesErr, ratesErr); err != nil {
		return err
	}
	e.codecs, e.rates, e.smoothing = make([]compress.Codec, n), rates, slices.Repeat([]float64{defaultSmoothing}, n)
	for k, name := range names {
		codec, err := find(name)
		if err == nil && (k == 0 || name != names[k-1]) {
			err = checkCodec(codec, e.dimension)
		}
		if err != nil {
			return fmt.Errorf("compression.codec: %w", err)
		}
		e.codecs[k] = codec
		lowest, highest := codec.Rates(e.dimension)
		if len(compression.Rate) == 0 || lowest == highest { // one rate for all may well skip the uncompressed
			rates[k] = min(max(defaultRate(codec, e.dimension), lowest), highest)
		} else if rates[k] < lowest || rates[k] > highest {
			return fmt.Errorf("compression.rate is %d for agent %s; at dimension %d the %s takes %d to %d",
				rates[k], e.graph.Names[k], e.dimension, codec.Name(), lowest, highest)
		}
	}
	if wanted == nil {
		return nil
	}
	if err := e.checkAllocation(wanted); err != nil {
		return err
	}
	if len(compression.Rate) == 0 {
		e.rates = e.allocation.problem.Equal()
	}
	return nil
}

// defaultRate is the lowest whose true error is at most the power of its input, and
// for the quantizer the paper's 2.
func defaultRate(codec compress.Codec, dimension int) int {
	if _, ok := codec.(compress.Quantizer); ok {
		return 2
	}
	lowest, highest := codec.Rates(dimension)
	for lowest < highest {
		if middle := lowest + (highest-lowest)/2; codec.Cost(dimension, middle).Error <= 1 {
			highest = middle
		} else {
			lowest = middle + 1
		}
	}
	return lowest
}

func (e *experiment) checkAllocation(a *Allocation) error {
	o, n := e.scenario.origin, len(e.graph.Names)
	price, priceErr := oneOf("allocation.price", a.Price, "broadcast", "link")
	method, methodErr := oneOf("allocation.method", a.Method, "optimal", "kkt", "closed-form")
	lowest, lowestErr := forEach("allocation.min", a.Min, n, 0)
	highest, highestErr := forEach("allocation.max", a.Max, n, 0)
	smoothing, smoothingErr := forEach("allocation.smoothing", a.Smoothing, n, defaultSmoothing)
	err := cmp.Or(priceErr, methodErr, lowestErr, highestErr, smoothingErr,
		allWithin("allocation.min", a.Min, 1, math.MaxInt32),
		allWithin("allocation.max", a.Max, 1, math.MaxInt32),
		allWithin("allocation.smoothing", smoothing, math.SmallestNonzeroFloat64, 1),
		within(o, "allocation.budget", a.Budget, math.SmallestNonzeroFloat64, 1e15),
		within(o, "allocation.budget_bits", a.BudgetBits, math.SmallestNonzeroFloat64, 1e15),
		within(o, "allocation.at", a.At, 1, maxIterations),
		within(o, "allocation.every", a.Every, 1, maxIterations),
	)
	switch {
	case err != nil:
		return err
	case a.Budget > 0 && a.BudgetBits > 0:
		return errors.New("allocation.budget_bits is set beside allocation.budget; keep one")
	case a.Budget == 0 && a.BudgetBits == 0:
		return errors.New("allocation has no budget; set budget (the sum of the rates) or budget_bits (payload bits an iteration)")
	case price == "link" && a.BudgetBits == 0:
		return errors.New("allocation.price is link, which prices bits; set budget_bits in place of budget")
	}
	problem := e.allocationProblem()
	problem.Budget, problem.InBits, problem.ByLink = max(a.Budget, a.BudgetBits), a.BudgetBits > 0, price == "link"
	for k, codec := range e.codecs {
		if from, to := codec.Rates(e.dimension); from < to { // as with the first rates, one box for all may skip the uncompressed
			problem.Agents[k].Min, problem.Agents[k].Max = lowest[k], highest[k]
		}
	}
	if err := cmp.Or(allocate.CheckMethod(method, e.codecs), problem.Check()); err != nil {
		return err
	}
	e.smoothing = smoothing
	at := streamAllocationAt
	if e.iterations > 0 {
		at = max(e.iterations*2/5, 1)
	}
	e.allocation = &allocation{problem: problem, method: method, at: cmp.Or(a.At, a.Every, at), every: a.Every}
	if e.iterations > 0 && e.allocation.at >= e.iterations {
		e.warnings = append(e.warnings, fmt.Sprintf("allocation.at is %d, and the run ends at iteration %d, so the rates never change",
			e.allocation.at, e.iterations))
	}
	return nil
}

// allocationProblem holds what the agents know of their own links, and no budget.
func (e *experiment) allocationProblem() allocate.Problem {
	problem := allocate.Problem{
		Agents: make([]allocate.Agent, len(e.codecs)), Dimension: e.dimension, Zeta: e.zeta,
		Directed: e.graph.Directed || e.scenario.Graph.Weights != nil,
	}
	for k, listeners := range e.graph.Out() {
		problem.Agents[k] = allocate.Agent{Codec: e.codecs[k], SelfWeight: e.graph.Self[k], Listeners: len(listeners)}
	}
	return problem
}

// next returns the first iteration beyond after that ends with a reallocation.
func (a *allocation) next(after int) int {
	switch {
	case a == nil || after >= a.at && a.every == 0:
		return math.MaxInt
	case after < a.at:
		return a.at
	}
	return after + a.every - (after-a.at)%a.every
}

// solve shares the budget among the agents that are not down, and changes their rates.
// An error that comes with ok says only that the rates may not be stable.
func (a *allocation) solve(rates []uint32, perron, distortions []float64, down []bool) (ok bool, err error) {
	problem, live := a.problem, []int(nil)
	problem.Agents = nil
	for k, agent := range a.problem.Agents {
		if !down[k] {
			agent.Perron, agent.Distortion = perron[k], distortions[k]
			problem.Agents, live = append(problem.Agents, agent), append(live, k)
		}
	}
	if len(live) == 0 {
		return false, nil
	}
	solved, err := problem.Solve(a.method)
	if err != nil && !errors.Is(err, allocate.ErrUnstable) {
		return false, err
	}
	for i, k := range live {
		rates[k] = uint32(solved[i])
	}
	return true, err
}

// costs returns each agent's codec's cost at its rate.
func (e *experiment) costs(rates []int) []compress.Cost {
	costs := make([]compress.Cost, len(rates))
	for k, rate := range rates {
		if k > 0 && rate == rates[k-1] && e.codecs[k].Name() == e.codecs[k-1].Name() {
			costs[k] = costs[k-1]
		} else {
			costs[k] = e.codecs[k].Cost(e.dimension, rate)
		}
	}
	return costs
}

func (e *experiment) price(rates []int) RateCost {
	var price RateCost
	costs := e.costs(rates)
	for k, listeners := range e.graph.Out() {
		price.BroadcastBits += costs[k].PayloadBits
		price.LinkBits += costs[k].PayloadBits * float64(len(listeners))
	}
	return price
}

// mapped applies f to each value.
func mapped[From, To any](values []From, f func(From) To) []To {
	out := make([]To, len(values))
	for i, value := range values {
		out[i] = f(value)
	}
	return out
}

func convert[To, From int | uint32](values []From) []To {
	return mapped(values, func(value From) To { return To(value) })
}
