package forecast

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"actc/network/internal/experiment"
	"actc/network/internal/theory"
)

const (
	// maxSlowdown keeps a search from the cheapest setting of all, in which agents learn alone.
	maxSlowdown = 1.5
	// Speed is measured to this factor above the target, which is 1 dB.
	nearby = 1.2589254117941673
	// searchSeconds limits the estimated work of a search.
	searchSeconds = 30
)

// A goal is an error to reach, not much later than the scenario would with no compression.
type goal struct {
	target float64
	// inTime says that the scenario settles within its iterations, so that others must too.
	inTime bool

	// The scenario takes that many iterations from start to level.
	start             []float64
	level, iterations float64

	seconds float64 // of work so far
}

func newGoal(own *Predictor, targetDB float64) (*goal, error) {
	g := &goal{target: math.Pow(10, targetDB/10), start: own.Truth.Start}
	exact := make([]theory.Loss, len(own.Codecs))
	for _, p := range []*Predictor{own, own.repaced(1, 1)} { // the second stands in for a scenario that diverges
		problem := p.problem()
		prediction, err := problem.Predict([]theory.Phase{{Losses: exact}}, p.Iterations, p.Iterations)
		switch {
		case err != nil:
			return nil, err
		case !prediction.Stable:
			continue
		case prediction.SteadyMSE == 0:
			return nil, errors.New("with no noise, every stable setting ends with no error")
		}
		g.inTime = prediction.MSE <= max(g.target, 1.01*prediction.SteadyMSE)
		g.level = nearby * max(g.target, prediction.SteadyMSE)
		g.ensureDescent(p)
		problem.Start = g.start
		if g.iterations, err = problem.Reach(exact, g.level, math.MaxInt32); err == nil && math.IsInf(g.iterations, 1) {
			err = errors.New("the scenario learns too slowly; raise step")
		}
		g.iterations = max(g.iterations, 1)
		return g, err
	}
	return nil, errors.New("this pace diverges even with no compression; lower step")
}

// ensureDescent moves a start that leaves the network too little to learn for its speed to show.
func (g *goal) ensureDescent(p *Predictor) {
	centre := g.start
	if len(g.start) > p.Dimension {
		centre = make([]float64, p.Dimension)
		for k, weight := range p.Graph.Perron() {
			floats.AddScaled(centre, weight, g.start[k*p.Dimension:][:p.Dimension])
		}
	}
	if floats.Dot(centre, centre) < 10*g.level {
		g.start = slices.Repeat([]float64{math.Sqrt(100 * g.level / float64(p.Dimension))}, p.Dimension)
	}
}

// timeConstant is about the iterations in which the error falls by e. Agents that are silent for
// longer hardly form a network.
func (g *goal) timeConstant() int { return max(int(g.iterations/4), 1) }

func (g *goal) exhausted() bool { return g.seconds > searchSeconds }

func (g *goal) metUncompressed(p *Predictor) bool {
	exact := make([]theory.Loss, len(p.Codecs))
	return g.metBy(p, exact, func() []theory.Loss { return exact })
}

// met judges the best rates for a budget. A scenario that is given only the budget starts from
// equal shares of it, and must get there too.
func (g *goal) met(p *Predictor, rates []int, equal func() []int) bool {
	return g.metBy(p, p.losses(rates), func() []theory.Loss { return p.losses(equal()) })
}

func (g *goal) metBy(p *Predictor, losses []theory.Loss, first func() []theory.Loss) bool {
	problem := p.problem()
	if g.seconds += problem.Work(0); g.exhausted() {
		return false
	}
	if steady, _ := problem.Steady(losses); steady > g.target {
		return false
	}
	g.seconds += problem.Work(p.Iterations)
	if g.slowdown(p, losses) > maxSlowdown {
		return false
	}
	if !g.inTime {
		return true
	}
	phases := []theory.Phase{{Losses: first()}, {From: experiment.AllocationAt(p.Iterations), Losses: losses}}
	prediction, err := problem.Predict(phases, p.Iterations, p.Stride())
	return err == nil && prediction.Stable && prediction.MSE <= g.target && slices.Max(prediction.Curve) <= 10*max(p.ErrorScale(), g.target)
}

// slowdown is +Inf far above maxSlowdown.
func (g *goal) slowdown(p *Predictor, losses []theory.Loss) float64 {
	problem := p.problem()
	problem.Start = g.start
	iterations, err := problem.Reach(losses, g.level, int(min(maxSlowdown*g.iterations, math.MaxInt32)))
	if err != nil {
		return math.Inf(1)
	}
	return max(iterations, 1) / g.iterations
}
