// Package forecast asks theory about an experiment, for a plan or to set beside a run.
package forecast

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"actc/agent/compress"
	"actc/internal/lists"
	"actc/messages"
	"actc/network/internal/allocate"
	"actc/network/internal/experiment"
	"actc/network/internal/power"
	"actc/network/internal/theory"
	"actc/network/result"
)

// How long a prediction may take beside a run, and on its own.
const runPredictionSeconds, planPredictionSeconds = 1.5, 120

// A Predictor puts questions about one experiment to theory.
type Predictor struct {
	*experiment.Experiment
	maxSeconds float64

	// The last prediction, since a live result asks for the same one again and again.
	lastAt    int
	lastRates []int
	last      *theory.Prediction
	lastErr   error
}

// NewPredictor returns one that takes no more time than suits a run.
func NewPredictor(e *experiment.Experiment) *Predictor {
	return &Predictor{Experiment: e, maxSeconds: runPredictionSeconds}
}

// problem is nil where the statistics of the data are not known.
func (p *Predictor) problem() *theory.Problem {
	y := p.Truth
	if y == nil || y.Guessed {
		return nil
	}
	return &theory.Problem{
		Graph: p.Graph, Dimension: p.Dimension, Zeta: p.Zeta, Period: p.Period, Steps: p.Steps,
		Noise: y.Noise, Variances: y.Variances, Covariances: y.Covariances, Start: y.Start,
	}
}

// losses returns the codecs' true errors.
func (p *Predictor) losses(rates []int) []theory.Loss {
	losses := make([]theory.Loss, len(rates))
	for k, cost := range p.Costs(rates) {
		if k > 0 && rates[k] == rates[k-1] && p.Codecs[k].Name() == p.Codecs[k-1].Name() {
			losses[k] = losses[k-1]
			continue
		}
		along, even := compress.ErrorShape(p.Codecs[k], p.Dimension, rates[k])
		losses[k] = theory.Loss{Omega: cost.Error, Along: along, Even: even}
	}
	return losses
}

// predict follows the first rates up to iteration at, and the given ones from there on.
func (p *Predictor) predict(at int, rates []int) (*theory.Prediction, error) {
	if at == p.lastAt && slices.Equal(rates, p.lastRates) {
		return p.last, p.lastErr
	}
	p.lastAt, p.lastRates, p.last = at, rates, nil
	phases := []theory.Phase{{From: at, Losses: p.losses(rates)}}
	if at > 0 {
		phases = slices.Insert(phases, 0, theory.Phase{Losses: p.losses(p.Rates)})
	}
	problem := p.problem()
	if seconds := problem.Work(p.Iterations); seconds > p.maxSeconds && seconds < 1e300 {
		p.lastErr = errors.New("the network is too large to predict quickly")
		if seconds <= planPredictionSeconds {
			p.lastErr = fmt.Errorf("%w; actc plan takes the time", p.lastErr)
		}
	} else {
		p.last, p.lastErr = problem.Predict(phases, p.Iterations, p.Stride())
	}
	return p.last, p.lastErr
}

func (p *Predictor) bounds(rates []int) (lower, upper *float64, err error) {
	low, high, err := p.problem().Bounds(lists.Map(p.Costs(rates), func(c compress.Cost) float64 { return c.Bound }))
	if err != nil || low <= 0 {
		return nil, nil, err
	}
	return power.Decibels(low), power.Decibels(high), nil
}

// planned returns the rates that the allocation would choose from the true values.
func (p *Predictor) planned(a *experiment.Allocation) ([]int, error) {
	n := len(p.Rates)
	perron, distortions := slices.Repeat([]float64{1 / float64(n)}, n), slices.Repeat([]float64{1}, n)
	if problem := p.problem(); problem != nil {
		perron, distortions = p.Graph.Perron(), problem.Distortions()
	}
	rates := lists.Convert[uint32](p.Rates)
	_, err := a.Solve(rates, perron, distortions, make([]bool, n))
	return lists.Convert[int](rates), err
}

// Forewarn says before a run what theory expects to go wrong. The run itself never sees
// the true values that this uses.
func (p *Predictor) Forewarn() []string {
	var warnings []string
	at, rates := 0, p.Rates
	if a := p.Allocation; a != nil && (p.Iterations == 0 || a.At < p.Iterations) {
		var err error
		if rates, err = p.planned(a); errors.Is(err, allocate.ErrUnstable) {
			warnings = append(warnings, err.Error())
		}
		at = a.At
	}
	if p.problem() == nil || p.Uncovered() != "" {
		return warnings
	}
	if at > 0 {
		warnings = append(warnings, p.worseThanUniform(rates)...)
	}
	if prediction, err := p.predict(at, rates); err == nil && !prediction.Stable {
		warnings = append(warnings, "theory predicts that this setting will diverge: "+p.Remedy(rates, 0))
	}
	return warnings
}

// worseThanUniform warns of rates, chosen by one of the paper's rules, that lose to an equal share.
func (p *Predictor) worseThanUniform(rates []int) []string {
	const noticeableDB = 0.01
	a, problem := p.Allocation, p.problem()
	if a.Method == allocate.MethodOptimal || 2*problem.Work(0) > p.maxSeconds {
		return nil
	}
	chosen, chosenErr := problem.Steady(p.losses(rates))
	uniform, uniformErr := problem.Steady(p.losses(a.Problem.Equal()))
	if chosenErr != nil || uniformErr != nil || !(decibels(chosen) > decibels(uniform)+noticeableDB) {
		return nil
	}
	outcome := fmt.Sprintf("%.2f dB", decibels(chosen))
	if math.IsInf(chosen, 1) {
		outcome = "divergence"
	}
	return []string{fmt.Sprintf("allocation.method %s is predicted to do worse than uniform rates on the same budget: "+
		"%s against %.2f dB; use method optimal", a.Method, outcome, decibels(uniform))}
}

// decibels is -Inf for no error, and +Inf for a divergence.
func decibels(mse float64) float64 { return 10 * math.Log10(mse) }

// Annotate sets theory beside a result, at the rates that its first run ended on.
func (p *Predictor) Annotate(r *result.Result, run *messages.Run) {
	if p.problem() == nil {
		return
	}
	if reason := p.Uncovered(); reason != "" {
		r.Notes = append(r.Notes, noTheory(reason))
		return
	}
	at, rates := 0, lists.Convert[int](run.Rates)
	if len(run.ReallocatedAt) > 0 {
		at = int(run.ReallocatedAt[0])
	}
	var err error
	if r.LowerBoundDB, r.UpperBoundDB, err = p.bounds(rates); err != nil {
		r.Warnings = append(r.Warnings, err.Error())
		return
	}
	if reason := p.leftOut(); reason != "" {
		r.Notes = append(r.Notes, "there is no prediction, and the bounds are only a reference: theory leaves out "+reason)
		return
	}
	prediction, err := p.predict(at, rates)
	if err != nil {
		r.Notes = append(r.Notes, "there is no prediction: "+err.Error())
		return
	}
	r.Notes = append(r.Notes, p.rough(rates)...)
	r.Curve.Predicted = prediction.Curve[:min(len(prediction.Curve), len(r.Curve.MSE))]
	if prediction.Stable {
		r.PredictedDB = power.Decibels(prediction.MSE)
	}
	if p.outlastsBounds(prediction, r.LowerBoundDB) {
		r.LowerBoundDB, r.UpperBoundDB, r.Notes = nil, nil, append(r.Notes, noBounds)
	}
}
