// Package forecast asks theory about an experiment, for a plan or to set beside a run.
package forecast

import (
	"errors"
	"fmt"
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

const uncoveredNote = "there is no prediction and there are no bounds: theory does not cover "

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

// predict follows the first rates up to iteration at, and the given ones from there on.
func (p *Predictor) predict(at int, rates []int) (*theory.Prediction, error) {
	if at == p.lastAt && slices.Equal(rates, p.lastRates) {
		return p.last, p.lastErr
	}
	p.lastAt, p.lastRates, p.last = at, rates, nil
	trueErrors := func(rates []int) []float64 {
		return lists.Map(p.Costs(rates), func(c compress.Cost) float64 { return c.Error })
	}
	phases := []theory.Phase{{From: at, Omega: trueErrors(rates)}}
	if at > 0 {
		phases = slices.Insert(phases, 0, theory.Phase{Omega: trueErrors(p.Rates)})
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
	if prediction, err := p.predict(at, rates); err == nil && !prediction.Stable {
		warnings = append(warnings, "theory predicts that this setting will diverge: "+p.Remedy(rates, 0))
	}
	return warnings
}

// Annotate sets theory beside a result, at the rates that its first run ended on.
func (p *Predictor) Annotate(r *result.Result, run *messages.Run) {
	if p.problem() == nil {
		return
	}
	if uncovered := p.Uncovered(); uncovered != "" {
		r.Notes = append(r.Notes, uncoveredNote+uncovered)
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
	if reason := p.outsideTheory(); reason != "" {
		r.Notes = append(r.Notes, "there is no prediction, and the bounds are only a reference: theory leaves out "+reason)
		return
	}
	prediction, err := p.predict(at, rates)
	if err != nil {
		r.Notes = append(r.Notes, "there is no prediction: "+err.Error())
		return
	}
	r.Curve.Predicted = prediction.Curve[:min(len(prediction.Curve), len(r.Curve.MSE))]
	if prediction.Stable {
		r.PredictedDB = power.Decibels(prediction.MSE)
	}
}

// outsideTheory names what the scenario has that theory has not.
func (p *Predictor) outsideTheory() string {
	switch truth := p.Truth.Walk; {
	case len(p.Faults) > 0:
		return "faults"
	case truth.Drift > 0 || len(truth.Jumps) > 0:
		return "a moving model"
	}
	return ""
}
