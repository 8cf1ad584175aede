package network

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestFitCostsFarLessThanItsRows(t *testing.T) {
	const rows, features = 30_000, 8
	row := func(r *rand.Rand, i int) ([]float64, float64, int) {
		x := fitNormals(r, features)
		x[0] += float64(i % 3)
		return x, floats.Sum(x) + float64(i%3)*x[1] + r.NormFloat64(), i % 3
	}
	result := fitRun(t, fitScenario(t, rows, row), Options{})
	if b := result.Bits; b.Rows != rows*(features+1)*32 || b.Message+b.Control > b.Rows/20 {
		t.Errorf("at period %d, %d iterations cost %+v", result.Period, result.Iterations, *b)
	}
	_, xs, ys := fitText(0, rows, row)
	least := fitLeastRMSE(t, xs, ys)
	for _, agent := range result.Agents {
		if *agent.RMSE > 1.002*least {
			t.Errorf("agent %s has an RMSE of %g; the least is %g", agent.Name, *agent.RMSE, least)
		}
	}
}

func TestFitKeepsThePeriodAndIterationsThatItIsGiven(t *testing.T) {
	s := fitScenario(t, 200, fitPlainRow)
	chosen := fitRun(t, s, Options{})
	s.Iterations = 10 * chosen.Iterations
	if longer := fitRun(t, s, Options{}); longer.Iterations != s.Iterations || longer.Period != chosen.Period || chosen.Period < 2 {
		t.Errorf("asked for %d iterations, it ran %d at period %d; unasked, its period is %d", s.Iterations, longer.Iterations, longer.Period, chosen.Period)
	}
	s.Period, s.Iterations = 7, 700
	given := fitRun(t, s, Options{})
	for _, kind := range given.Ledger.Kinds {
		if kind.Message > 0 && kind.Messages != float64(100**given.Links) {
			t.Errorf("100 rounds on %d links sent %v messages of kind %s", *given.Links, kind.Messages, kind.Kind)
		}
	}
	if given.Period != 7 || given.Bits.Message == 0 {
		t.Errorf("the period is %d, and the bits %+v", given.Period, *given.Bits)
	}
}

func TestFitWithNoAgentLeftHasNoModel(t *testing.T) {
	s := fitScenario(t, 200, fitPlainRow)
	for _, site := range []string{"s0", "s1", "s2", "s3"} {
		s.Faults = append(s.Faults, Fault{Kind: "crash", Agent: site, From: 50})
	}
	if result := fitRun(t, s, Options{}); result.Fit != nil {
		t.Errorf("it has the model %+v", *result.Fit)
	}
}
