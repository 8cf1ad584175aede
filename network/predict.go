package network

import (
	"errors"
	"fmt"
	"slices"

	"actc/agent/compress"
	"actc/messages"
	"actc/network/internal/allocate"
	"actc/network/internal/theory"
)

// How long a prediction may take beside a run, and on its own.
const runPredictionSeconds, planPredictionSeconds = 1.5, 120

// A predictor puts questions about one experiment to theory.
type predictor struct {
	*experiment
	maxSeconds float64

	// The last prediction, since a live result asks for the same one again and again.
	lastAt    int
	lastRates []int
	last      *theory.Prediction
	lastErr   error
}

// problem is nil where the statistics of the data are not known.
func (p *predictor) problem() *theory.Problem {
	y := p.synthetic
	if y == nil || y.ownSource {
		return nil
	}
	return &theory.Problem{
		Graph: p.graph, Dimension: p.dimension, Zeta: p.zeta, Steps: p.steps,
		Noise: y.noise, Variances: y.variances, Covariances: y.covariances, Start: y.start(),
	}
}

// predict follows the first rates up to iteration at, and the given ones from there on.
func (p *predictor) predict(at int, rates []int) (*theory.Prediction, error) {
	if at == p.lastAt && slices.Equal(rates, p.lastRates) {
		return p.last, p.lastErr
	}
	p.lastAt, p.lastRates, p.last = at, rates, nil
	trueErrors := func(rates []int) []float64 {
		return mapped(p.costs(rates), func(c compress.Cost) float64 { return c.Error })
	}
	phases := []theory.Phase{{From: at, Omega: trueErrors(rates)}}
	if at > 0 {
		phases = slices.Insert(phases, 0, theory.Phase{Omega: trueErrors(p.rates)})
	}
	problem := p.problem()
	if seconds := problem.Work(p.iterations); seconds > p.maxSeconds && seconds < 1e300 {
		p.lastErr = errors.New("the network is too large to predict quickly")
		if seconds <= planPredictionSeconds {
			p.lastErr = fmt.Errorf("%w; actc plan takes the time", p.lastErr)
		}
	} else {
		p.last, p.lastErr = problem.Predict(phases, p.iterations, p.stride())
	}
	return p.last, p.lastErr
}

func (p *predictor) bounds(rates []int) (lower, upper *float64, err error) {
	low, high, err := p.problem().Bounds(mapped(p.costs(rates), func(c compress.Cost) float64 { return c.Bound }))
	if err != nil || low <= 0 {
		return nil, nil, err
	}
	return decibels(low), decibels(high), nil
}

// planned returns the rates that the allocation would choose from the true values.
func (p *predictor) planned(a *allocation) ([]int, error) {
	n := len(p.rates)
	perron, distortions := slices.Repeat([]float64{1 / float64(n)}, n), slices.Repeat([]float64{1}, n)
	if problem := p.problem(); problem != nil {
		perron, distortions = p.graph.Perron(), problem.Distortions()
	}
	rates := convert[uint32](p.rates)
	_, err := a.solve(rates, perron, distortions, make([]bool, n))
	return convert[int](rates), err
}

// warnings says before a run what theory expects to go wrong. The run itself never sees
// the true values that this uses.
func (p *predictor) warnings() []string {
	var warnings []string
	at, rates := 0, p.rates
	if a := p.allocation; a != nil && (p.iterations == 0 || a.at < p.iterations) {
		var err error
		if rates, err = p.planned(a); errors.Is(err, allocate.ErrUnstable) {
			warnings = append(warnings, err.Error())
		}
		at = a.at
	}
	if p.problem() == nil {
		return warnings
	}
	if prediction, err := p.predict(at, rates); err == nil && !prediction.Stable {
		warnings = append(warnings, "theory predicts that this setting will diverge: "+p.remedy(rates, 0))
	}
	return warnings
}

// annotate sets theory beside a result, at the rates that its first run ended on.
func (p *predictor) annotate(r *Result, run *messages.Run) {
	if p.problem() == nil {
		return
	}
	at, rates := 0, convert[int](run.Rates)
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
		r.PredictedDB = decibels(prediction.MSE)
	}
}

// outsideTheory names what the scenario has that theory has not.
func (e *experiment) outsideTheory() string {
	switch truth := e.synthetic.truth; {
	case len(e.faults) > 0:
		return "faults"
	case truth.Drift > 0 || len(truth.Jumps) > 0:
		return "a moving model"
	}
	return ""
}
