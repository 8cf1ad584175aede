package agent

import (
	"actc/internal/replica"
	"actc/internal/vec"
)

// actc is the paper's Adapt-Compress-Then-Combine:
//
//	q += zeta Q(psi - q);  w = sum of a_lk q_l
func actc() Strategy { return Strategy{Name: "actc", method: differences{}} }

type differences struct{}

func (differences) rule(zeta float64) replica.Rule { return replica.Rule{Gain: zeta} }

func (differences) offer(x []float64, e *estimates) { vec.Sub(x, e.w, e.vector(0)) }

func (differences) spoke([]float64, *estimates) {}

func (differences) combine(e *estimates, _ float64, _ []float64) {
	vec.Combine(e.w, e.weights, e.vectors)
}
