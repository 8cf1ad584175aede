package network

import (
	"cmp"
	"fmt"
	"slices"

	"actc/messages"
	"actc/network/internal/fault"
	"actc/network/internal/ledger"
)

// recoveredRatio is 1 dB.
const recoveredRatio = 1.2589

// faultResult says what happened, or is nil for a run with nothing to tell.
func (e *experiment) faultResult(r *Result, tally *messages.Tally, run *messages.Run, runs float64) *FaultResult {
	if len(e.events) == 0 && len(r.HostEvents) == 0 {
		return nil
	}
	count := tally.GetIncidents()
	mean := func(total uint64) float64 { return float64(total) / runs }
	repair := ledger.Table(tally.Kinds).Sum(int(messages.Kind_KIND_REQUEST), int(messages.Kind_KIND_STATE)+1)
	result := &FaultResult{
		Lost: mean(count.GetLost()), Corrupted: mean(count.GetCorrupted()),
		Delayed: mean(count.GetDelayed()), Duplicated: mean(count.GetDuplicated()),
		Rejected: mean(count.GetRejected()), Repaired: mean(count.GetRepaired()),
		LeftOut: mean(count.GetLeftOut()), TakenBack: mean(count.GetTakenBack()),
		StaleRounds: mean(count.GetStaleRounds()), LongestStale: int(count.GetLongestStale()),
		RepairBits: mean(repair[ledger.Message]), Events: slices.Clone(e.events),
	}
	steady := undisturbed(r.Curve, e.events)
	for i, event := range e.events {
		result.Events[i].RecoveryIterations = recovery(r.Curve, event, steady)
	}
	schedule := fault.NewSchedule(e.faults, e.seed, 0)
	parts := e.graph.Components(func(from, to int) bool {
		return !run.Down[from] && !run.Down[to] && !schedule.Severed(uint32(from), uint32(to), run.Iteration)
	})
	if parts = slices.DeleteFunc(parts, func(part []int) bool { return run.Down[part[0]] }); len(parts) > 1 {
		result.Parts = mapped(parts, func(part []int) []string { return mapped(part, func(k int) string { return e.graph.Names[k] }) })
		r.Warnings = append(r.Warnings, fmt.Sprintf("faults have split the network into %d parts, each of which went on by itself",
			len(parts)))
	}
	return result
}

// undisturbed is the error of the last quarter, unless that quarter is itself recovering from
// an event, in which case it is the lower error before that event.
func undisturbed(curve *Curve, events []Event) float64 {
	end := curve.end()
	steady := curve.quarterBefore(end)
	for _, event := range events {
		last := cmp.Or(event.Until, event.From)
		if before := curve.quarterBefore(event.From - 1); last > tailStart(end) && last <= end && before < steady {
			steady = before
		}
	}
	return steady
}

// recovery counts the iterations from an event until the curve is back near its steady state,
// or near where it was before, if learning had not yet come so far.
func recovery(curve *Curve, event Event, steady float64) *int {
	after := cmp.Or(event.Until, event.From)
	if after <= 1 {
		return nil
	}
	if was := curve.mean(curve.MSE, event.From-1-max(event.From/20, curve.end()/200), event.From-1); was > steady {
		steady = was
	}
	before, _ := slices.BinarySearch(curve.Iteration, after-1) // the last point with iterations before the event
	for i := before + 1; i < len(curve.MSE); i++ {
		if curve.MSE[i] > 0 && curve.MSE[i] <= recoveredRatio*steady {
			return new(curve.Iteration[i-1] - curve.Iteration[before])
		}
	}
	return nil
}
