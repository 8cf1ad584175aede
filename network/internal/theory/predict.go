package theory

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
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

// Phase gives the codecs' true errors omega_k from an iteration on. Iterations
// count from 0, which is where the first phase starts.
type Phase struct {
	From  int
	Omega []float64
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
	r, seconds, err := p.prepare(phases, iterations)
	if err != nil {
		return nil, err
	}
	if seconds > maxSeconds {
		return nil, fmt.Errorf("the prediction would take about %.0f s, past its limit of %d s: "+
			"fewer agents, links, distinct regressors or iterations would bring it within reach",
			seconds, maxSeconds)
	}
	t := newTrajectory(r, p.Noise, iterations, stride)
	if !finite(floats.Sum(t.state)) {
		return nil, errRange
	}
	result := &Prediction{Agents: make([]float64, p.agents()), SteadyAgents: make([]float64, p.agents())}
	for i, phase := range phases {
		if err := t.follow(phase.Omega, phaseEnd(phases, i, iterations)); errors.Is(err, errOverflow) {
			result.Curve = t.curve[:t.recorded/stride]
			return result, nil
		} else if err != nil {
			return nil, err
		}
	}
	result.Curve = t.curve

	last := newSystem(r, phases[len(phases)-1].Omega)
	if result.Stable, err = last.stable(); err != nil {
		return nil, err
	}
	if !result.Stable {
		return result, nil
	}
	if result.SteadyAgents, err = last.steady(p.Noise); err != nil {
		return nil, err
	}
	result.Agents = t.tail
	result.MSE, result.SteadyMSE = mean(result.Agents), mean(result.SteadyAgents)
	return result, nil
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

// prepare returns the recursion, and the seconds that it will take.
func (p *Problem) prepare(phases []Phase, iterations int) (recursion, float64, error) {
	r, c, err := p.recursion()
	if err != nil {
		return nil, 0, err
	}
	settling, steps := settlingTimes/(4*p.Zeta*slices.Min(c.curvature)), float64(usualSolverSteps)
	for i, phase := range phases {
		steps += min(settling, max(float64(phaseEnd(phases, i, iterations)-phase.From), 0))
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
	for _, phase := range phases {
		if err := p.checkOmega(phase.Omega); err != nil {
			return err
		}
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
