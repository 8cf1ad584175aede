package network

import (
	"cmp"
	"encoding/hex"
	"math"
	"runtime/metrics"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"actc/messages"
	"actc/network/internal/ledger"
)

// result sums up the finished runs, or with none the run that is under way.
func (p *pool) result() *Result {
	results := make([]*Result, len(p.experiments))
	for i := range p.experiments {
		var current *messages.Run
		if p.merged%len(results) == i {
			current = p.current
		}
		results[i] = p.predictors[i].summarise(p.totals[i], current)
	}
	top := results[0]
	if len(p.scenario.Variants) > 0 {
		top = &Result{Version: resultVersion, Name: p.scenario.Name, Seed: p.scenario.Seed, Variants: results}
		for _, r := range results {
			top.Runs, top.Iterations, top.Partial = max(top.Runs, r.Runs), max(top.Iterations, r.Iterations), top.Partial || r.Partial
		}
	}
	memory := []metrics.Sample{{Name: "/memory/classes/total:bytes"}}
	metrics.Read(memory)
	top.Scenario, top.Elapsed = p.text(), &Elapsed{Seconds: time.Since(p.started).Seconds(), MemoryBytes: memory[0].Value.Uint64()}
	return top
}

func (p *predictor) summarise(total *messages.Total, current *messages.Run) *Result {
	e := p.experiment
	r := &Result{
		Version: resultVersion, Name: e.scenario.Name, Seed: e.seed,
		Runs: int(total.Runs), Partial: int(total.Runs) < e.runs && total.Diverged == nil,
		Strategy: "actc", Dimension: e.dimension, Links: new(e.graph.Links()), Graph: e.graph,
		Warnings: slices.Concat(e.warnings, total.Warnings), Notes: slices.Clone(e.notes),
	}
	if e.atc {
		r.Strategy = "atc"
	}
	run, tally, runs, events := total.First, total.Tally, float64(total.Runs), total.HostEvents
	if unfinished := cmp.Or(total.Diverged, current); total.Diverged != nil || run == nil {
		run, tally, runs = unfinished, unfinished.GetTally(), 1
	}
	if run == nil {
		return r
	}
	if current != nil {
		events, r.Warnings = slices.Concat(events, current.HostEvents), appendOnce(r.Warnings, current.Warnings...)
	}
	r.Iterations, r.HostEvents = int(run.Iteration), mapped(events, hostEvent)
	r.Curve = e.curve(tally, run, runs)
	r.Bits, r.Ledger = e.ledger(tally, r.Iterations, runs)
	r.Agents = e.agentResults(tally, run, runs)
	r.Faults = e.faultResult(r, tally, run, runs)
	if total.Diverged != nil {
		r.Diverged = e.divergence(run)
	} else {
		e.steadyState(r, total, tally)
	}
	p.annotate(r, run)
	r.Allocation = e.allocationResult(r, run)
	if r.MSEDB != nil && !r.Partial && r.Curve.falling(r.Iterations) {
		r.Notes = append(r.Notes, "the error was still falling at the end, so it is no steady state; raise iterations")
	}
	if e.tables != nil && r.Diverged == nil && run.Estimates != nil {
		e.scoreFit(r, run, tally)
	}
	return r
}

func (e *experiment) steadyState(r *Result, total *messages.Total, tally *messages.Tally) {
	r.Digest = hex.EncodeToString(total.Digest)
	if total.CorrelationCount > 0 {
		r.ErrorCorrelation = new(total.CorrelationSum / float64(total.CorrelationCount))
	}
	if !e.knowsTruth() {
		return
	}
	mse, samples := r.Curve.quarterBefore(r.Iterations), uint64(0)
	for _, count := range tally.AgentCounts {
		samples += count
	}
	if total.Runs > 0 {
		mse = floats.Sum(tally.AgentSums) / float64(samples)
	}
	if r.MSEDB = decibels(mse); mse > 10*e.errorScale() && e.errorScale() > 0 && len(e.faults) == 0 {
		r.Warnings = append(r.Warnings, "the error ended far above where it started, and a longer run may diverge; lower step or zeta")
	}
}

// finite brings a power within what JSON can hold.
func finite(power float64) float64 {
	if math.IsNaN(power) {
		return 0
	}
	return min(power, math.MaxFloat64)
}

// decibels is nil where there is no error to speak of, and stops at the floor of a float64.
func decibels(mse float64) *float64 {
	if math.IsNaN(mse) || math.IsInf(mse, 0) || mse < 0 {
		return nil
	}
	return new(10 * math.Log10(max(mse, 1e-300)))
}

func hostEvent(event *messages.HostEvent) HostEvent {
	result := HostEvent{Run: int(event.Run) + 1, Iteration: int(event.Iteration), Host: event.Host, Event: "lost", Cause: event.Cause}
	if event.Rejoined {
		result.Event = "rejoined"
	}
	return result
}

func (e *experiment) agentResults(tally *messages.Tally, run *messages.Run, runs float64) []AgentResult {
	step := slices.Max(e.steps) * math.Exp(-e.rules.Decay*float64(run.Iteration))
	agents := make([]AgentResult, len(e.agents))
	for k := range agents {
		agents[k] = AgentResult{
			Name: e.graph.Names[k], Perron: run.Perron[k], Distortion: finite(run.Distortions[k] / step / step / 4), Down: run.Down[k],
			Codec: e.codecs[k].Name(), InitialRate: e.rates[k], Rate: int(run.Rates[k]),
			Bits: bitsOf(ledger.Table(tally.Links).Sum(e.firstLink[k], e.firstLink[k+1]), runs),
		}
		if e.knowsTruth() && run.DivergedAt == 0 {
			agents[k].MSEDB = decibels(tally.AgentSums[k] / float64(tally.AgentCounts[k]))
		}
		if len(e.addresses) > 0 {
			agents[k].Host = e.addresses[e.hostOf[k]]
		}
		if run.Estimates != nil {
			agents[k].Estimate = slices.Clone(run.Estimates[k*e.dimension:][:e.dimension])
		}
	}
	return agents
}

func (e *experiment) allocationResult(r *Result, run *messages.Run) *AllocationResult {
	if len(run.ReallocatedAt) == 0 {
		return nil
	}
	a := &AllocationResult{
		Method: e.allocation.method, At: convert[int](run.ReallocatedAt), Before: e.price(e.rates), After: e.price(convert[int](run.Rates)),
	}
	switch before := decibels(r.Curve.quarterBefore(a.At[0])); {
	case r.MSEDB == nil || before == nil:
	case r.Curve.falling(a.At[0]):
		r.Notes = append(r.Notes, "the error was still falling when the rates changed, so no gain is given; "+
			"raise allocation.at, or compare with a variant that has no allocation")
	default:
		a.BeforeDB, a.GainDB = before, new(*before-*r.MSEDB)
	}
	return a
}
