// Package theory says what ACTC will do without running it: the bounds of the
// paper's Theorem 1, and a prediction from the recursion on second moments.
//
// Regressors are zero-mean Gaussian and independent over time and agents.
// Errors are linear mean squares, not decibels.
package theory

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"actc/network/topology"
)

// Problem is a network and the statistics of its data. Exactly one of
// Variances and Covariances is set.
type Problem struct {
	Graph       *topology.Graph
	Dimension   int // M
	Period      int // samples between two exchanges; 0 means 1
	Zeta        float64
	Steps       []float64       // mu_k
	Noise       []float64       // the variance of v_k
	Variances   [][]float64     // the diagonal of R_k: one number if white, else Dimension
	Covariances []*mat.SymDense // R_k in full, maybe singular
	Start       []float64       // q_0 - w_o: one vector for all, or agent after agent; nil means zero
}

func (p *Problem) agents() int { return len(p.Graph.Self) }

func (p *Problem) period() int { return max(p.Period, 1) }

// starts returns q_0 - w_o as rows: one for all agents, or one for each.
func (p *Problem) starts() *mat.Dense {
	return mat.NewDense(max(len(p.Start)/p.Dimension, 1), p.Dimension, p.Start)
}

// Unevenness returns M Tr R_k² / (Tr R_k)², which is 1 for white regressors and M for those of rank one.
func (p *Problem) Unevenness(k int) float64 {
	var squares float64
	if p.Covariances != nil {
		squares = math.Pow(mat.Norm(p.Covariances[k], 2), 2)
	} else {
		for m := range p.Dimension {
			squares += p.variance(k, m) * p.variance(k, m)
		}
	}
	return float64(p.Dimension) * squares / (p.trace(k) * p.trace(k))
}

// variance returns R_k[m][m].
func (p *Problem) variance(k, m int) float64 {
	if p.Covariances != nil {
		return p.Covariances[k].At(m, m)
	}
	return p.Variances[k][min(m, len(p.Variances[k])-1)]
}

// trace returns Tr R_k.
func (p *Problem) trace(k int) float64 {
	var sum float64
	for m := range p.Dimension {
		sum += p.variance(k, m)
	}
	return sum
}

// check reports lists of the wrong length.
func (p *Problem) check() error {
	n := p.agents()
	if given := len(p.Variances) + len(p.Covariances); len(p.Steps) != n || len(p.Noise) != n || given != n {
		return fmt.Errorf("%d agents have %d steps, %d noise variances and %d regressor covariances: give one of each for every agent",
			n, len(p.Steps), len(p.Noise), given)
	}
	if p.Start != nil && len(p.Start) != p.Dimension && len(p.Start) != n*p.Dimension {
		return fmt.Errorf("the starting point has %d coordinates: give %d, for all agents or for each", len(p.Start), p.Dimension)
	}
	for k := range n {
		if p.Covariances != nil && p.Covariances[k].SymmetricDim() != p.Dimension ||
			p.Covariances == nil && len(p.Variances[k]) != 1 && len(p.Variances[k]) != p.Dimension {
			return fmt.Errorf("the regressors of agent %s are not of dimension %d", p.Graph.Names[k], p.Dimension)
		}
	}
	return nil
}

func (p *Problem) checkOmega(omega []float64) error {
	if len(omega) != p.agents() {
		return fmt.Errorf("%d agents have %d compression errors: give one for each", p.agents(), len(omega))
	}
	for k, w := range omega {
		if !finite(w) || w < 0 {
			return fmt.Errorf("the compression error of agent %s is %g: it must be finite and not negative", p.Graph.Names[k], w)
		}
	}
	return nil
}

var errRange = errors.New("the steps, variances or starting point are too large to compute with: rescale them")

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
