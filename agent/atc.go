package agent

import "actc/internal/replica"

// atc is Adapt-Then-Combine, the uncompressed baseline:
//
//	q = psi;  w = sum of a_lk q_l
func atc() Strategy { return Strategy{Name: "atc", Paced: true, Whole: true, method: wholeEstimates{}} }

type wholeEstimates struct{ differences }

func (wholeEstimates) rule(float64) replica.Rule { return replica.Rule{Replace: true} }

func (wholeEstimates) offer(x []float64, e *estimates) { copy(x, e.w) }
