package theory

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"actc/internal/lists"
)

const (
	// maxSeconds limits the estimated work of a prediction.
	maxSeconds = 60

	// maxCurvePoints limits iterations / stride.
	maxCurvePoints = 10_000_000

	// settlingTimes is how many of its slowest time constants a phase takes to
	// converge, and usualSolverSteps the usual cost of its stability and limit.
	settlingTimes    = 16
	usualSolverSteps = 200
)

// A Loss is a codec's true error, omega. For an input whose second moment is X, that of the error is
//
//	Along X + Even (Tr X / M) I + (Omega - Along - Even) diag(X).
type Loss struct{ Omega, Along, Even float64 }

func (l Loss) byCoordinate() float64 { return l.Omega - l.Along - l.Even }

// Phase gives each agent's loss from an iteration on. Iterations
// count from 0, which is where the first phase starts.
type Phase struct {
	From   int
	Losses []Loss
}

// Prediction holds mean-square errors, all finite. If Stable is false, Curve
// stops where it overflows, and every other error is zero.
type Prediction struct {
	Stable       bool      // the last phase is mean-square stable, and no earlier one overflows
	MSE          float64   // the mean of Agents
	Agents       []float64 // each agent's mean over the last quarter of the iterations
	Curve        []float64 // Curve[j] is the network's mean over iterations [j*stride, (j+1)*stride)
	SteadyMSE    float64   // the mean of SteadyAgents
	SteadyAgents []float64 // each agent's limit under the last phase
}

// Predict follows the second moments of the error through the iterations. It
// fails if the network cannot identify w_o, or a stated limit is passed.
func (p *Problem) Predict(phases []Phase, iterations, stride int) (*Prediction, error) {
	if err := p.checkSchedule(phases, iterations, stride); err != nil {
		return nil, err
	}
	r, err := p.affordable(phases, iterations)
	if err != nil {
		return nil, err
	}
	t := newTrajectory(r, p.Noise, iterations, stride)
	if !finite(floats.Sum(t.state)) {
		return nil, errRange
	}
	result := &Prediction{Agents: make([]float64, p.agents()), SteadyAgents: make([]float64, p.agents())}
	for i, phase := range phases {
		if err := t.follow(phase.Losses, phaseEnd(phases, i, iterations)); errors.Is(err, errOverflow) {
			result.Curve = t.curve[:t.recorded/stride]
			return result, nil
		} else if err != nil {
			return nil, err
		}
	}
	result.Curve = t.curve

	limit, err := newSystem(r, phases[len(phases)-1].Losses).limit(p.Noise)
	if err != nil {
		return nil, err
	}
	if limit != nil {
		result.Stable, result.Agents, result.SteadyAgents = true, t.tail, limit
		result.MSE, result.SteadyMSE = mean(result.Agents), mean(result.SteadyAgents)
	}
	return result, nil
}

// Steady returns the SteadyMSE of a prediction without following its curve,
// which is much cheaper. It is +Inf if the setting is not stable.
func (p *Problem) Steady(losses []Loss) (float64, error) {
	r, err := p.affordable([]Phase{{Losses: losses}}, 0)
	if err != nil {
		return 0, err
	}
	r.start()
	limit, err := newSystem(r, losses).limit(p.Noise)
	if limit == nil {
		return math.Inf(1), err
	}
	return mean(limit), nil
}

// Reach returns the iterations that the network's error, as its mean over a
// period, takes to fall to a level. It is +Inf if that takes more than most,
// or more time than a prediction may.
func (p *Problem) Reach(losses []Loss, level float64, most int) (float64, error) {
	r, err := p.affordable([]Phase{{Losses: losses}}, most)
	if err != nil {
		return 0, err
	}
	state, period := r.start(), float64(p.period())
	next, errors, before := make([]float64, len(state)), make([]float64, p.agents()), 0.0
	stepsLeft := maxSeconds / r.stepSeconds()
	for middle := (period - 1) / 2; middle-period < float64(most) && stepsLeft > 0; middle, stepsLeft = middle+period, stepsLeft-1 {
		r.step(next, state, errors, p.Noise, losses)
		var mse float64
		for _, errors := range r.through(p.period(), errors, p.Noise) {
			mse += mean(errors) / period
		}
		switch {
		case mse <= level && before == 0:
			return middle, nil
		case mse <= level:
			return middle - period*(1-math.Log(before/level)/math.Log(before/mse)), nil
		}
		state, next, before = next, state, mse
	}
	return math.Inf(1), nil
}

// Work estimates the seconds that Predict takes on one core for one phase. It
// is +Inf if there is no prediction for any number of iterations.
func (p *Problem) Work(iterations int) float64 {
	_, seconds, err := p.prepare([]Phase{{}}, iterations)
	if err != nil {
		return math.Inf(1)
	}
	return seconds
}

// affordable returns the recursion, unless it would take too long.
func (p *Problem) affordable(phases []Phase, iterations int) (recursion, error) {
	r, seconds, err := p.prepare(phases, iterations)
	if err != nil {
		return nil, err
	}
	if seconds > maxSeconds {
		return nil, fmt.Errorf("the prediction would take about %.0f s, past its limit of %d s: "+
			"fewer agents, links, distinct regressors or iterations would bring it within reach",
			seconds, maxSeconds)
	}
	for _, phase := range phases {
		if err := p.checkOmega(lists.Map(phase.Losses, func(l Loss) float64 { return l.Omega })); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// prepare returns the recursion, and the seconds that it will take.
func (p *Problem) prepare(phases []Phase, iterations int) (recursion, float64, error) {
	r, c, err := p.recursion()
	if err != nil {
		return nil, 0, err
	}
	// However long a period, an exchange removes no more than zeta of the error.
	period := float64(p.period())
	settling, steps := settlingTimes/(4*p.Zeta*min(slices.Min(c.curvature)*period, 0.5)), float64(usualSolverSteps)
	for i, phase := range phases {
		steps += min(settling, max(float64(phaseEnd(phases, i, iterations)-phase.From), 0)/period)
	}
	return r, steps * r.stepSeconds(), nil
}

func (p *Problem) checkSchedule(phases []Phase, iterations, stride int) error {
	if iterations < 1 || stride < 1 || iterations/stride > maxCurvePoints {
		return fmt.Errorf("a prediction of %d iterations in strides of %d is out of range: "+
			"both must be positive, and the curve is limited to %d points",
			iterations, stride, maxCurvePoints)
	}
	if len(phases) == 0 || phases[0].From != 0 || !slices.IsSortedFunc(phases, func(a, b Phase) int { return a.From - b.From }) {
		return errors.New("the phases of a prediction must start at iteration 0, and come in order")
	}
	return nil
}

func phaseEnd(phases []Phase, i, iterations int) int {
	if i+1 < len(phases) {
		return min(phases[i+1].From, iterations)
	}
	return iterations
}

func mean(x []float64) float64 { return floats.Sum(x) / float64(len(x)) }
