package summary

import (
	"cmp"
	"fmt"
	"slices"

	"actc/internal/lists"
	"actc/messages"
	"actc/network/internal/experiment"
	"actc/network/internal/fault"
	"actc/network/internal/ledger"
	"actc/network/result"
)

// recoveredRatio is 1 dB.
const recoveredRatio = 1.2589

// faultResult says what happened, or is nil for a run with nothing to tell.
func (s *Summariser) faultResult(r *result.Result, tally *messages.Tally, run *messages.Run, runs float64) *result.FaultResult {
	if len(s.Events) == 0 && len(r.HostEvents) == 0 {
		return nil
	}
	count := tally.GetIncidents()
	mean := func(total uint64) float64 { return float64(total) / runs }
	repair := ledger.Table(tally.Kinds).Sum(int(messages.Kind_KIND_REQUEST), int(messages.Kind_KIND_STATE)+1)
	told := &result.FaultResult{
		Lost: mean(count.GetLost()), Corrupted: mean(count.GetCorrupted()),
		Delayed: mean(count.GetDelayed()), Duplicated: mean(count.GetDuplicated()),
		Rejected: mean(count.GetRejected()), Repaired: mean(count.GetRepaired()),
		LeftOut: mean(count.GetLeftOut()), TakenBack: mean(count.GetTakenBack()),
		StaleRounds: mean(count.GetStaleRounds()), LongestStale: int(count.GetLongestStale()),
		RepairBits: mean(repair[ledger.Message]), Events: slices.Clone(s.Events),
	}
	steady := undisturbed(r.Curve, s.Events)
	for i, event := range s.Events {
		told.Events[i].RecoveryIterations = recovery(r.Curve, event, steady)
	}
	schedule := fault.NewSchedule(s.Faults, s.Seed, 0)
	parts := s.Graph.Components(func(from, to int) bool {
		return !run.Down[from] && !run.Down[to] && !schedule.Severed(uint32(from), uint32(to), run.Iteration)
	})
	if parts = slices.DeleteFunc(parts, func(part []int) bool { return run.Down[part[0]] }); len(parts) > 1 {
		told.Parts = lists.Map(parts, func(part []int) []string { return lists.Map(part, func(k int) string { return s.Graph.Names[k] }) })
		r.Warnings = append(r.Warnings, fmt.Sprintf("faults have split the network into %d parts, each of which went on by itself",
			len(parts)))
	}
	return told
}

// undisturbed is the error of the last quarter, unless that quarter is itself recovering from
// an event, in which case it is the lower error before that event.
func undisturbed(curve *result.Curve, events []result.Event) float64 {
	end := curveEnd(curve)
	steady := quarterBefore(curve, end)
	for _, event := range events {
		last := cmp.Or(event.Until, event.From)
		if before := quarterBefore(curve, event.From-1); last > experiment.TailStart(end) && last <= end && before < steady {
			steady = before
		}
	}
	return steady
}

// recovery counts the iterations from an event until the curve is back near its steady state,
// or near where it was before, if learning had not yet come so far.
func recovery(curve *result.Curve, event result.Event, steady float64) *int {
	after := cmp.Or(event.Until, event.From)
	if after <= 1 {
		return nil
	}
	if was := meanBetween(curve, curve.MSE, event.From-1-max(event.From/20, curveEnd(curve)/200), event.From-1); was > steady {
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
