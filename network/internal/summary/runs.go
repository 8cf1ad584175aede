package summary

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"actc/internal/lists"
	"actc/messages"
	"actc/network/internal/ledger"
	"actc/network/internal/power"
	"actc/network/result"
)

// Record keeps a finished run's own figures in its variant's total, before the run is merged into it.
func (s *Summariser) Record(total *messages.Total, run *messages.Run) {
	if run.DivergedAt > 0 {
		return
	}
	tally := run.Tally
	kinds := ledger.Table(tally.Kinds)
	bits := kinds.Sum(0, kinds.Rows())
	for _, written := range tally.Sockets {
		bits[ledger.Socket] += written
	}
	outcome := &messages.Outcome{Bits: bits[:], Correlation: run.Correlation}
	total.Outcomes = append(total.Outcomes, outcome)
	if s.Truth == nil {
		return
	}
	curve := s.curve(tally, run, 1)
	outcome.Error, outcome.Stretches = tailError(tally), stretches(curve, curve.MSE, int(run.Iteration))
	if len(run.ReallocatedAt) > 0 {
		outcome.Before = quarterBefore(curve, int(run.ReallocatedAt[0]))
	}
	if s.Runs > 1 {
		total.CurveSpread = accumulate(total.CurveSpread, tally.CurveSums, tally.CurveCounts)
		total.AgentSpread = accumulate(total.AgentSpread, tally.AgentSums, tally.AgentCounts)
	}
}

// tailError is the mean over live agents and the last quarter of the iterations.
func tailError(tally *messages.Tally) float64 {
	var samples uint64
	for _, count := range tally.AgentCounts {
		samples += count
	}
	return floats.Sum(tally.AgentSums) / float64(samples)
}

func errorsOf(outcomes []*messages.Outcome) []float64 {
	return lists.Map(outcomes, (*messages.Outcome).GetError)
}

// runFigures lists the runs that kept their own figures, which are the last ones.
func runFigures(r *result.Result, outcomes []*messages.Outcome) []result.RunFigures {
	figures := make([]result.RunFigures, len(outcomes))
	for i, o := range outcomes {
		var bits ledger.Row
		copy(bits[:], o.Bits)
		f := result.RunFigures{Run: r.Runs - len(outcomes) + i + 1, ErrorCorrelation: o.Correlation, Bits: Bits(&bits, 1)}
		if len(o.Stretches) > 0 {
			f.MSEDB = power.Decibels(o.Error)
		}
		if r.Allocation != nil && r.Allocation.GainDB != nil && f.MSEDB != nil && o.Before > 0 {
			f.BeforeDB, f.GainDB = power.Decibels(o.Before), power.Decibels(o.Before/o.Error)
		}
		figures[i] = f
	}
	return figures
}

// addIntervals says how sure each error and gain is, or why it cannot.
func addIntervals(r *result.Result, total *messages.Total) {
	measured := len(total.Outcomes)
	switch {
	case r.MSEDB == nil || r.Runs == 0:
		return
	case r.Runs == 1:
		r.Notes = append(r.Notes, "one run gives no confidence interval, and chance can move its errors, gains and differences "+
			"by a dB or more; add --runs 8 or more")
		return
	case measured < 2:
		r.Notes = append(r.Notes, "there is no confidence interval, since the checkpoint of an older actc kept no run's own figures; "+
			"run it again without --resume")
		return
	case measured < r.Runs:
		r.Notes = append(r.Notes, fmt.Sprintf("the checkpoint of an older actc kept no run's own figures, "+
			"so the intervals take the spread between runs from the last %d of %d", measured, r.Runs))
	}
	m, errors := newMargin(confidence, measured, r.Runs), errorsOf(total.Outcomes)
	r.MSECIDB = m.around(r.MSEDB, deviation(errors))
	for k := range r.Agents {
		r.Agents[k].MSECIDB = m.around(r.Agents[k].MSEDB, deviationAt(total.AgentSpread, k, measured))
	}
	if a := r.Allocation; a != nil {
		before := lists.Map(total.Outcomes, (*messages.Outcome).GetBefore)
		a.BeforeCIDB, a.GainCIDB = m.around(a.BeforeDB, deviation(before)), m.around(a.GainDB, pairedDeviation(before, errors))
	}
	for i, mse := range r.Curve.MSE {
		factor := math.Pow(10, m.halfWidth(deviationAt(total.CurveSpread, i, measured))/10)
		r.Curve.Low, r.Curve.High = append(r.Curve.Low, power.Finite(mse/factor)), append(r.Curve.High, power.Finite(mse*factor))
	}
}
