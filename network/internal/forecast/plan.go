package forecast

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"actc/agent/compress"
	"actc/network/internal/allocate"
	"actc/network/internal/experiment"
	"actc/network/internal/power"
	"actc/network/result"
)

// Plan says from theory what an experiment will do. With a target, it finds the least budget that
// reaches it, and the cheapest setting of any period.
func Plan(e *experiment.Experiment, targetDB *float64) *result.Forecast {
	return (&Predictor{Experiment: e, maxSeconds: planPredictionSeconds}).forecast(targetDB)
}

func (p *Predictor) forecast(targetDB *float64) *result.Forecast {
	f := &result.Forecast{Version: result.Version, Name: p.Scenario.Name, Links: new(p.Graph.Links()), Notes: slices.Concat(p.Notes, p.Warnings)}
	unknown := cmp.Or(p.Uncovered(), p.unrepaired())
	if unknown != "" {
		targetDB = nil
	}
	at, rates := p.chooseRates(f, targetDB)
	f.Cost = new(p.Price(rates))
	for k, weight := range p.Graph.Perron() {
		f.Agents = append(f.Agents, result.AgentForecast{Name: p.Graph.Names[k], Perron: weight, Codec: p.Codecs[k].Name(), Rate: rates[k]})
		if p.Strategy.Silent {
			f.Agents[k].Rate = 0
		}
	}
	if unknown != "" {
		f.Notes = append(f.Notes, noTheory(unknown))
		return f
	}
	if f.LeavesOut = p.leftOut(); f.LeavesOut != "" {
		f.Notes = append(f.Notes, "theory leaves out "+f.LeavesOut+", so this is the forecast without")
	}
	var err error
	if f.LowerBoundDB, f.UpperBoundDB, err = p.bounds(rates); err != nil {
		f.Notes = append(f.Notes, err.Error())
		return f
	}
	prediction, err := p.predict(at, rates)
	if err != nil {
		f.Notes = append(f.Notes, "there is no prediction, only the bounds: "+err.Error())
		return f
	}
	if targetDB != nil {
		f.TargetDB = targetDB
		if f.Cheapest, err = cheapest(p, *targetDB); err != nil {
			f.Notes = append(f.Notes, err.Error())
		}
		if *targetDB > 0 && prediction.Stable && decibels(slices.Max(prediction.Curve)) < *targetDB {
			f.Notes = append(f.Notes, fmt.Sprintf("the error is below %g dB from the start; did you mean %g?", *targetDB, -*targetDB))
		}
	}
	f.Notes = append(f.Notes, p.rough(rates)...)
	f.Stable, f.Curve = new(prediction.Stable), &result.ForecastCurve{MSE: prediction.Curve}
	for i := range prediction.Curve {
		f.Curve.Iteration = append(f.Curve.Iteration, min((i+1)*p.Stride(), p.Iterations))
	}
	if !prediction.Stable {
		f.Notes = append(f.Notes, "it will diverge: "+p.Remedy(rates, 0))
		return f
	}
	f.PredictedDB, f.SteadyDB = power.Decibels(prediction.MSE), power.Decibels(prediction.SteadyMSE)
	if p.outlastsBounds(prediction, f.LowerBoundDB) {
		f.LowerBoundDB, f.UpperBoundDB, f.Notes = nil, nil, append(f.Notes, noBounds)
	}
	for k, mse := range prediction.SteadyAgents {
		f.Agents[k].PredictedDB = power.Decibels(mse)
	}
	return f
}

// chooseRates returns the rates to forecast, and the iteration after which they hold.
func (p *Predictor) chooseRates(f *result.Forecast, targetDB *float64) (at int, rates []int) {
	a := p.Allocation
	if targetDB != nil && p.Strategy.Compresses() {
		if rates = p.leastBudget(f, *targetDB); rates != nil {
			return 0, rates
		}
	}
	if a == nil {
		return 0, p.Rates
	}
	rates, err := p.planned(a)
	if err != nil {
		f.Notes = append(f.Notes, err.Error())
	}
	if p.Uncovered() == "" {
		f.Notes = append(f.Notes, p.worseThanUniform(rates)...)
	}
	f.Budget, f.InBits = a.Problem.Spent(rates), a.Problem.InBits
	if a.At >= p.Iterations {
		return 0, rates
	}
	return a.At, rates
}

// informed returns the allocation's problem, or one like it, with the true values for its estimates.
func (p *Predictor) informed() allocate.Problem {
	var problem allocate.Problem
	if p.Allocation != nil {
		problem = p.Allocation.Problem
		problem.Agents = slices.Clone(problem.Agents)
	} else {
		problem = p.AllocationProblem()
		problem.InBits = slices.ContainsFunc(p.Codecs, func(c compress.Codec) bool { return c.Name() != p.Codecs[0].Name() })
	}
	distortions := p.problem().Distortions()
	for k, weight := range p.Graph.Perron() {
		problem.Agents[k].Perron, problem.Agents[k].Distortion = weight, distortions[k]
	}
	problem.Period, problem.Zeta = p.Period, p.Zeta
	return problem
}

// leastBudget returns the optimal rates of the least budget that reaches an error, or nil.
func (p *Predictor) leastBudget(f *result.Forecast, targetDB float64) []int {
	problem := p.informed()
	best, failure := math.Inf(1), error(nil)
	budget, rates, ok := problem.LeastBudget(func(rates []int) bool {
		prediction, err := p.predict(0, rates)
		if failure = err; err != nil || !prediction.Stable {
			return false
		}
		best = min(best, *power.Decibels(prediction.SteadyMSE))
		return *power.Decibels(prediction.SteadyMSE) <= targetDB
	})
	f.TargetDB, f.TargetMet = &targetDB, &ok
	switch {
	case ok:
		f.Budget, f.InBits = budget, problem.InBits
		return rates
	case failure != nil:
		f.TargetMet = nil
	case math.IsInf(best, 1):
		f.Notes = append(f.Notes, "no budget makes this setting stable; lower step or zeta")
	default:
		f.Notes = append(f.Notes, fmt.Sprintf("no budget reaches %g dB: the highest rates give %.2f dB; lower step or zeta",
			targetDB, best))
	}
	return nil
}
