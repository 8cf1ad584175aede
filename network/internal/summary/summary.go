// Package summary turns the tallies of an experiment's runs into its result.
package summary

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"math"
	"slices"

	"actc/internal/lists"
	"actc/messages"
	"actc/network/internal/experiment"
	"actc/network/internal/forecast"
	"actc/network/internal/ledger"
	"actc/network/internal/placement"
	"actc/network/internal/power"
	"actc/network/result"
)

// A Workload is an experiment with its samples, of whatever kind.
type Workload interface {
	Deployment() *placement.Deployment
	// ErrorUnit is what one unit of the agents' error is in the user's.
	ErrorUnit() float64
	// Score adds to a result what only this kind of data can tell.
	Score(r *result.Result, run *messages.Run, tally *messages.Tally)
}

// A Summariser sums up one experiment, as often as it is asked.
type Summariser struct {
	*placement.Deployment
	workload  Workload
	predictor *forecast.Predictor
	warnings  []string
}

// New consults theory, which may take a second.
func New(w Workload) *Summariser {
	d := w.Deployment()
	predictor := forecast.NewPredictor(d.Experiment)
	return &Summariser{Deployment: d, workload: w, predictor: predictor, warnings: slices.Concat(d.Warnings, predictor.Forewarn())}
}

// Forewarnings are those that hold before any run.
func (s *Summariser) Forewarnings() []string { return s.warnings }

// Result sums up the finished runs, or with none the run that is under way.
func (s *Summariser) Result(total *messages.Total, current *messages.Run) *result.Result {
	r := &result.Result{
		Version: result.Version, Name: s.Scenario.Name, Description: s.Scenario.Description, Variant: s.Setting.Variant, Values: s.Values, Seed: s.Seed,
		Runs: int(total.Runs), Partial: int(total.Runs) < s.Runs && total.Diverged == nil,
		Strategy: s.Strategy.Name, Period: s.Period, Dimension: s.Dimension, Links: new(s.Graph.Links()), Graph: s.Graph,
		Warnings: slices.Concat(s.warnings, total.Warnings), Notes: slices.Clone(s.Notes),
	}
	run, tally, runs, events := total.First, total.Tally, float64(total.Runs), total.HostEvents
	if unfinished := cmp.Or(total.Diverged, current); total.Diverged != nil || run == nil {
		run, tally, runs = unfinished, unfinished.GetTally(), 1
	}
	if run == nil {
		return r
	}
	if current != nil {
		events, r.Warnings = slices.Concat(events, current.HostEvents), lists.AppendOnce(r.Warnings, current.Warnings...)
	}
	r.Iterations, r.HostEvents = int(run.Iteration), lists.Map(events, hostEvent)
	r.Curve = s.curve(tally, run, runs)
	r.Bits, r.Ledger = s.ledger(tally, r.Iterations, runs)
	r.Agents = s.agentResults(tally, run, runs)
	r.Faults = s.faultResult(r, tally, run, runs)
	if total.Diverged != nil {
		r.Diverged = s.divergence(run)
	} else {
		s.steadyState(r, total, tally, run)
	}
	s.predictor.Annotate(r, run)
	r.Allocation = s.allocationResult(r, run)
	r.EachRun = runFigures(r, total.Outcomes)
	judgeSettled(r, total.Outcomes)
	addIntervals(r, total)
	if s.workload.Score(r, run, tally); r.Fit != nil {
		r.Bits.Rows = RowBits(r.Rows, len(r.Features))
	}
	return r
}

func (s *Summariser) steadyState(r *result.Result, total *messages.Total, tally *messages.Tally, run *messages.Run) {
	r.Digest = hex.EncodeToString(total.Digest)
	if total.CorrelationCount > 0 {
		r.ErrorCorrelation = new(total.CorrelationSum / float64(total.CorrelationCount))
	}
	if s.Truth == nil {
		return
	}
	mse := quarterBefore(r.Curve, r.Iterations)
	if total.Runs > 0 {
		mse = tailError(tally)
	}
	if r.MSEDB = power.Decibels(mse); mse > 10*s.ErrorScale() && s.ErrorScale() > 0 {
		r.Warnings = append(r.Warnings, "the error ended far above where it started, and a longer run may diverge: "+s.remedy(run))
	}
}

func hostEvent(event *messages.HostEvent) result.HostEvent {
	told := result.HostEvent{Run: int(event.Run) + 1, Iteration: int(event.Iteration), Host: event.Host, Event: "lost", Cause: event.Cause}
	if event.Rejoined {
		told.Event = "rejoined"
	}
	return told
}

func (s *Summariser) agentResults(tally *messages.Tally, run *messages.Run, runs float64) []result.AgentResult {
	step := slices.Max(s.Steps) * math.Exp(-s.Rules.Decay*float64(run.Iteration))
	agents := make([]result.AgentResult, len(s.Agents))
	for k := range agents {
		agents[k] = result.AgentResult{
			Name: s.Graph.Names[k], Perron: run.Perron[k], Distortion: power.Finite(run.Distortions[k] / step / step / 4), Down: run.Down[k],
			Codec: s.Codecs[k].Name(), InitialRate: s.Rates[k], Rate: int(run.Rates[k]),
			Bits: Bits(ledger.Table(tally.Links).Sum(s.FirstLink[k], s.FirstLink[k+1]), runs),
		}
		if s.Strategy.Silent {
			agents[k].InitialRate, agents[k].Rate = 0, 0
		}
		if s.Truth != nil && run.DivergedAt == 0 {
			agents[k].MSEDB = power.Decibels(tally.AgentSums[k] / float64(tally.AgentCounts[k]))
		}
		if len(s.Addresses) > 0 {
			agents[k].Host = s.Addresses[s.HostOf[k]]
		}
		if run.Estimates != nil {
			agents[k].Estimate = slices.Clone(run.Estimates[k*s.Dimension:][:s.Dimension])
		}
	}
	return agents
}

func (s *Summariser) allocationResult(r *result.Result, run *messages.Run) *result.AllocationResult {
	if len(run.ReallocatedAt) == 0 {
		return nil
	}
	a := &result.AllocationResult{
		Method: s.Allocation.Method, At: lists.Convert[int](run.ReallocatedAt), Before: s.Price(s.Rates), After: s.Price(lists.Convert[int](run.Rates)),
	}
	switch before := power.Decibels(quarterBefore(r.Curve, a.At[0])); {
	case r.MSEDB == nil || before == nil:
	case trendOf(r.Curve, a.At[0]) == fell:
		r.Notes = append(r.Notes, "the error was still falling when the rates changed, so no gain is given; "+
			"raise allocation.at, or compare with a variant that has no allocation")
	default:
		a.BeforeDB, a.GainDB = before, new(*before-*r.MSEDB)
	}
	return a
}

func (s *Summariser) divergence(run *messages.Run) *result.Divergence {
	return &result.Divergence{
		Run: int(run.Number) + 1, Iteration: int(run.DivergedAt), Agent: s.Graph.Names[run.DivergedAgent], Remedy: s.remedy(run),
	}
}

// remedy is for an error that grows, and starts with the likeliest cause.
func (s *Summariser) remedy(run *messages.Run) string {
	remedy := s.Remedy(lists.Convert[int](run.Rates), int(run.DivergedAgent))
	if own := slices.IndexFunc(s.Codecs, experiment.ProgramsOwn); own >= 0 {
		remedy = fmt.Sprintf("check that codec %s decodes its own payloads to finite, unbiased values, or %s", s.Codecs[own].Name(), remedy)
	}
	if s.Bare && len(s.Faults) > 0 {
		remedy = "with repair: none, a damaged or missing message is never mended; use repair: catch-up, or " + remedy
	}
	return remedy
}
