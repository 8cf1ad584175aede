package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"actc/network/internal/allocate"
	"actc/network/internal/input"
	"actc/network/scenario"
)

const (
	defaultSmoothing = 0.01
	// streamAllocationAt is the default for a run with no end to take 40% of.
	streamAllocationAt = 1000
)

// An Allocation is a budget and when to share it out.
type Allocation struct {
	Problem   allocate.Problem // without estimates
	Method    string
	At, Every int
	borrowed  bool // it serves a setting that its test of stability is not for
}

func (e *Experiment) checkAllocation(a *scenario.Allocation) error {
	o, n := e.Origin, len(e.Graph.Names)
	price, priceErr := input.OneOf("allocation.price", a.Price, "broadcast", "link")
	method, methodErr := input.OneOf("allocation.method", a.Method, "optimal", "kkt", "closed-form")
	lowest, lowestErr := input.ForEach("allocation.min", a.Min, n, 0)
	highest, highestErr := input.ForEach("allocation.max", a.Max, n, 0)
	smoothing, smoothingErr := input.ForEach("allocation.smoothing", a.Smoothing, n, defaultSmoothing)
	err := cmp.Or(priceErr, methodErr, lowestErr, highestErr, smoothingErr,
		input.AllWithin("allocation.min", a.Min, 1, math.MaxInt32),
		input.AllWithin("allocation.max", a.Max, 1, math.MaxInt32),
		input.AllWithin("allocation.smoothing", smoothing, input.AboveZero, 1),
		input.Within(o, "allocation.budget", a.Budget, input.AboveZero, 1e15),
		input.Within(o, "allocation.budget_bits", a.BudgetBits, input.AboveZero, 1e15),
		input.Within(o, "allocation.at", a.At, 1, MaxIterations),
		input.Within(o, "allocation.every", a.Every, 1, MaxIterations),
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
	problem := e.AllocationProblem()
	problem.Budget, problem.InBits, problem.ByLink = max(a.Budget, a.BudgetBits), a.BudgetBits > 0, price == "link"
	for k, codec := range e.Codecs {
		if from, to := codec.Rates(e.Dimension); from < to { // as with the first rates, one box for all may skip the uncompressed
			problem.Agents[k].Min, problem.Agents[k].Max = lowest[k], highest[k]
		}
	}
	if err := cmp.Or(allocate.CheckMethod(method, e.Codecs), problem.Check()); err != nil {
		return err
	}
	e.Smoothing = smoothing
	e.Allocation = &Allocation{Problem: problem, Method: method, At: cmp.Or(a.At, a.Every, AllocationAt(e.Iterations)), Every: a.Every}
	if e.Iterations > 0 && e.Allocation.At >= e.Iterations {
		e.Warnings = append(e.Warnings, fmt.Sprintf("allocation.at is %d, and the run ends at iteration %d, so the rates never change",
			e.Allocation.At, e.Iterations))
	}
	return nil
}

// AllocationAt is the default of allocation.at.
func AllocationAt(iterations int) int {
	if iterations == 0 {
		return streamAllocationAt
	}
	return max(iterations*2/5, 1)
}

// AllocationProblem holds what the agents know of their own links, and no budget.
func (e *Experiment) AllocationProblem() allocate.Problem {
	problem := allocate.Problem{
		Agents: make([]allocate.Agent, len(e.Codecs)), Dimension: e.Dimension, Zeta: e.Zeta, Period: e.Period,
		Directed: e.Graph.Directed || e.Scenario.Graph.Weights != nil,
	}
	for k, listeners := range e.Graph.Out() {
		problem.Agents[k] = allocate.Agent{Codec: e.Codecs[k], SelfWeight: e.Graph.Self[k], Listeners: len(listeners)}
	}
	return problem
}

// Next returns the first iteration beyond after that ends with a reallocation.
func (a *Allocation) Next(after int) int {
	switch {
	case a == nil || after >= a.At && a.Every == 0:
		return math.MaxInt
	case after < a.At:
		return a.At
	}
	return after + a.Every - (after-a.At)%a.Every
}

// Solve shares the budget among the agents that are not down, and changes their rates.
// An error that comes with ok says only that the rates may not be stable.
func (a *Allocation) Solve(rates []uint32, perron, distortions []float64, down []bool) (ok bool, err error) {
	problem, live := a.Problem, []int(nil)
	problem.Agents = nil
	for k, agent := range a.Problem.Agents {
		if !down[k] {
			agent.Perron, agent.Distortion = perron[k], distortions[k]
			problem.Agents, live = append(problem.Agents, agent), append(live, k)
		}
	}
	if len(live) == 0 {
		return false, nil
	}
	solved, err := problem.Solve(a.Method)
	if err != nil && !errors.Is(err, allocate.ErrUnstable) {
		return false, err
	}
	if a.borrowed {
		err = nil
	}
	for i, k := range live {
		rates[k] = uint32(solved[i])
	}
	return true, err
}
