package agent

import (
	"actc/internal/replica"
	"actc/internal/vec"
)

// choco is CHOCO-SGD (Koloskova, Stich and Jaggi, ICML 2019), with zeta as its consensus step:
//
//	q += C(psi - q);  w = psi + zeta (sum of a_lk q_l - q)
func choco() Strategy { return Strategy{Name: "choco", Paced: true, TakesBias: true, method: gossip{}} }

type gossip struct{ differences }

func (gossip) rule(float64) replica.Rule { return replica.Rule{Gain: 1} }

func (gossip) offer(x []float64, e *estimates) {
	vec.Sub(x, e.w, e.vector(0))
	vec.Scale(x, e.shrink, x)
}

func (gossip) combine(e *estimates, zeta float64, pull []float64) {
	vec.Combine(pull, e.weights, e.vectors)
	vec.Sub(pull, pull, e.vector(0))
	if e.idle {
		// Its q stands still, so the same pull would pile up in w for ever. Let w stand in for q.
		vec.AddScaled(pull, pull, 1-e.weights[0], e.vector(0))
		vec.AddScaled(pull, pull, e.weights[0]-1, e.w)
	}
	vec.AddScaled(e.w, e.w, zeta, pull)
}
