package network

import (
	"cmp"
	"errors"
	"fmt"
	"math"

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
		allWithin("allocation.smoothing", smoothing, aboveZero, 1),
		within(o, "allocation.budget", a.Budget, aboveZero, 1e15),
		within(o, "allocation.budget_bits", a.BudgetBits, aboveZero, 1e15),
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
