package theory

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// steadyTolerance is the residual of the steady state, relative to the noise that drives it.
	steadyTolerance = 1e-7

	// A linear map that grows a state by this factor is unstable.
	explosion = 1e20

	// The first attempt to decide stability takes firstSteps steps, and each
	// further one four times as many, up to maxSolverSteps.
	firstSteps     = 256
	maxSolverSteps = 1 << 16
)

var errMarginal = errors.New("the setting is too near the edge of stability, or learns too slowly, for its limit to be computed: the steps may be too small")

// A system is a recursion at fixed compression errors: P <- T P + F, where T
// is linear and keeps positive matrices positive, and F comes from the noise.
type system struct {
	recursion
	losses          []Loss
	silence, errors []float64 // zero noise variances, and scratch
}

func newSystem(r recursion, losses []Loss) system {
	return system{r, losses, make([]float64, len(losses)), make([]float64, len(losses))}
}

// stable decides whether the spectral radius of T is below 1.
//
// Take any X for which Y = X - T X is positive definite. If T is stable, X is
// the sum of all Tⁱ Y, and so positive definite too; and if X is positive
// definite, T shrinks it, and so is stable. A rough solution of X - T X = I thus
// settles the matter exactly. Such a solution is hard to find only when T has
// many growing modes, and then a few plain steps show it.
func (s system) stable() (bool, error) {
	matrices, order := s.shape()
	identity := make([]float64, matrices*order*order)
	for row := range matrices * order {
		identity[row*order+row%order] = 1
	}
	x, probe, next := make([]float64, len(identity)), slices.Clone(identity), make([]float64, len(identity))
	for steps := firstSteps; steps <= s.solverSteps(); steps *= 4 {
		if s.solve(x, identity, 0.5, steps) {
			for g := range matrices {
				var c mat.Cholesky
				if !c.Factorize(mat.NewSymDense(order, x[g*order*order:][:order*order])) {
					return false, nil
				}
			}
			return true, nil
		}
		for range steps {
			s.step(next, probe, s.errors, s.silence, s.losses)
			probe, next = next, probe
			if size := floats.Sum(s.errors); !finite(size) || size > explosion {
				return false, nil
			}
		}
	}
	return false, errMarginal
}

// limit returns each agent's steady-state error, as its mean over a period. It
// returns nil if the system is not stable, and else leaves the recursion at that state.
func (s system) limit(noise []float64) ([]float64, error) {
	if stable, err := s.stable(); !stable {
		return nil, err
	}
	matrices, order := s.shape()
	x, forcing := make([]float64, matrices*order*order), make([]float64, matrices*order*order)
	s.step(forcing, x, s.errors, noise, s.losses)
	scale := floats.Norm(forcing, 2)
	if scale < negligible {
		return make([]float64, len(noise)), nil
	}
	floats.Scale(1/scale, forcing)
	s.precondition(x, forcing)
	if !s.solve(x, forcing, max(steadyTolerance, 10*rounding*norm(x)), s.solverSteps()) {
		return nil, errMarginal
	}
	if s.period() > 1 { // samples add their noise to the errors, so both must be on one scale
		floats.Scale(scale, x)
		scale = 1
	}
	s.step(forcing, x, s.errors, s.silence, s.losses)
	limit := make([]float64, len(noise))
	for _, errors := range s.through(s.period(), s.errors, noise) {
		floats.AddScaled(limit, scale/float64(s.period()), errors)
	}
	if !finite(floats.Sum(limit)) {
		return nil, errRange
	}
	return limit, nil
}

func (s system) solverSteps() int {
	return int(min(maxSolverSteps, max(firstSteps, maxSeconds/s.stepSeconds())))
}
