package coordinator

import (
	"math"
	"testing"
)

func TestCorrelationOfKnownErrors(t *testing.T) {
	// The errors are (1, 0), (0, 2) and (3, 0); the fourth agent is down.
	got := correlation([]float64{2, 1, 1, 3, 4, 1, 9, 9}, []float64{1, 1}, []bool{false, false, false, true})
	if got == nil || math.Abs(*got-1.0/3) > 1e-12 {
		t.Errorf("the correlation is %v, want 1/3", got)
	}
}
