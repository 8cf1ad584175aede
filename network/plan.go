package network

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"actc/agent/compress"
	"actc/network/internal/allocate"
)

// Plan says from theory what a scenario will do: its error, whether it is stable, and
// the rates that its allocation will choose. It takes synthetic data only.
func Plan(scenario *Scenario, o PlanOptions) (*Forecast, error) {
	experiments, err := newExperiments(scenario, o.Codecs, false)
	if err != nil {
		return nil, err
	}
	if o.TargetDB != nil && !(math.Abs(*o.TargetDB) <= 300) {
		return nil, badInput(fmt.Errorf("--target-db is %v; it must be from -300 to 300", *o.TargetDB))
	}
	top := &Forecast{Version: resultVersion, Name: scenario.Name}
	for _, e := range experiments {
		if e.tables != nil {
			err := errors.New("data.files names tables, and theory needs the statistics of a synthetic model; use actc run or actc fit")
			return nil, e.blame(err, false)
		}
		p := &predictor{experiment: e, maxSeconds: planPredictionSeconds}
		top.Variants = append(top.Variants, p.forecast(o.TargetDB))
	}
	if len(scenario.Variants) == 0 {
		return top.Variants[0], nil
	}
	return top, nil
}

func (p *predictor) forecast(targetDB *float64) *Forecast {
	f := &Forecast{Version: resultVersion, Name: p.scenario.Name, Links: new(p.graph.Links()), Notes: slices.Concat(p.notes, p.experiment.warnings)}
	at, rates := p.chooseRates(f, targetDB)
	f.Cost = new(p.price(rates))
	for k, weight := range p.graph.Perron() {
		f.Agents = append(f.Agents, AgentForecast{Name: p.graph.Names[k], Perron: weight, Codec: p.codecs[k].Name(), Rate: rates[k]})
	}
	if reason := p.outsideTheory(); reason != "" {
		f.Notes = append(f.Notes, "theory leaves out "+reason+", so this is the forecast without")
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
	f.Stable, f.Curve = new(prediction.Stable), &ForecastCurve{MSE: prediction.Curve}
	for i := range prediction.Curve {
		f.Curve.Iteration = append(f.Curve.Iteration, min((i+1)*p.stride(), p.iterations))
	}
	if !prediction.Stable {
		f.Notes = append(f.Notes, "it will diverge: "+p.remedy(rates, 0))
		return f
	}
	f.PredictedDB, f.SteadyDB = decibels(prediction.MSE), decibels(prediction.SteadyMSE)
	for k, mse := range prediction.SteadyAgents {
		f.Agents[k].PredictedDB = decibels(mse)
	}
	return f
}

// chooseRates returns the rates to forecast, and the iteration after which they hold.
func (p *predictor) chooseRates(f *Forecast, targetDB *float64) (at int, rates []int) {
	a := p.allocation
	if targetDB != nil && !p.atc {
		if rates = p.leastBudget(f, *targetDB); rates != nil {
			return 0, rates
		}
	}
	if a == nil {
		return 0, p.rates
	}
	rates, err := p.planned(a)
	if err != nil {
		f.Notes = append(f.Notes, err.Error())
	}
	f.Budget, f.InBits = a.problem.Spent(rates), a.problem.InBits
	if a.at >= p.iterations {
		return 0, rates
	}
	return a.at, rates
}

// leastBudget returns the optimal rates of the least budget that reaches an error, or nil.
func (p *predictor) leastBudget(f *Forecast, targetDB float64) []int {
	var problem allocate.Problem
	if p.allocation != nil {
		problem = p.allocation.problem
		problem.Agents = slices.Clone(problem.Agents)
	} else {
		problem = p.allocationProblem()
		problem.InBits = slices.ContainsFunc(p.codecs, func(c compress.Codec) bool { return c.Name() != p.codecs[0].Name() })
	}
	distortions := p.problem().Distortions()
	for k, weight := range p.graph.Perron() {
		problem.Agents[k].Perron, problem.Agents[k].Distortion = weight, distortions[k]
	}
	best, failure := math.Inf(1), error(nil)
	budget, rates, ok := problem.LeastBudget(func(rates []int) bool {
		prediction, err := p.predict(0, rates)
		if failure = err; err != nil || !prediction.Stable {
			return false
		}
		best = min(best, *decibels(prediction.SteadyMSE))
		return *decibels(prediction.SteadyMSE) <= targetDB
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
