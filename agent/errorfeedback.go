package agent

import "actc/internal/vec"

// errorFeedback adds what the codec C left unsent to the next difference:
//
//	x = psi - q + z;  d = C(x);  z = x - d;  q += zeta d;  w = sum of a_lk q_l
//
// It follows the idea of DEF-ATC (Nassif and others, arXiv 2406.18418), and has not been
// checked against that paper's text.
func errorFeedback() Strategy {
	return Strategy{Name: "error-feedback", TakesBias: true, method: fedBack{}}
}

type fedBack struct{ differences }

func (fedBack) offer(x []float64, e *estimates) {
	if e.residual == nil {
		e.residual = make([]float64, len(x))
	}
	vec.Sub(x, e.w, e.vector(0))
	vec.AddScaled(e.residual, e.residual, 1, x)
	vec.Scale(x, e.shrink, e.residual)
}

func (fedBack) spoke(decoded []float64, e *estimates) { vec.Sub(e.residual, e.residual, decoded) }
