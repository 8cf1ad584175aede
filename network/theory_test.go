package network

import (
	"errors"
	"strings"
	"testing"
)

const pair = "graph: {weights: [[0.75, 0.5], [0.25, 0.5]]}\n"

func TestEachAgentMayStartElsewhere(t *testing.T) {
	s := scenarioOf(t, pair+"runs: 400\niterations: 200\nstep: 0.05\ndata: {model: [0, 1], initial: [[4, 1], [-8, 5]]}")
	again := scenarioOf(t, s.YAML())
	if !strings.Contains(s.YAML(), "  initial: [[4, 1], [-8, 5]]") || len(again.Data.InitialByAgent) != 2 {
		t.Fatalf("the starts do not read back from\n%s", s.YAML())
	}
	curve := ran(t, again, Options{}).Curve
	for _, i := range []int{0, 5, 20, 60} {
		near(t, "the prediction over the error", new(curve.Predicted[i]/curve.MSE[i]), 1, 0.06)
	}

	// With hardly a step or a mixing, w - w_o stays the combined starts: (1, 1) and (-2, 2).
	s.Step, s.Zeta, s.Runs, s.Iterations = PerAgent[float64]{1e-9}, 1e-6, 1, 1
	near(t, "the first error", &ran(t, s, Options{}).Curve.MSE[0], (2+8)/2.0, 1e-3)
}

func TestBadStartsAreNamed(t *testing.T) {
	for initial, want := range map[string]string{
		"[[1, 2], [1, 2], [1, 2]]": "data.initial has 3 vectors, but there are 2 agents",
		"[[1, 2], [1]]":            "data.initial[1] has 1 values, but the dimension is 2",
		"[[1, 2], []]":             "data.initial[1] is empty",
		"[[1, 2], 3]":              "data.initial[1] is \"3\"; expected a list",
		"[[1, 2], [1, 1e99]]":      "data.initial[1]",
	} {
		s, err := ParseScenario("test.yaml", []byte(pair+"data: {initial: "+initial+"}"))
		if err == nil {
			_, err = Plan(s, PlanOptions{})
		}
		if !errors.Is(err, ErrBadInput) || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "2: ") {
			t.Errorf("%s gives %v, want line 2 and %q", initial, err, want)
		}
	}
}

func planned(t *testing.T, s *Scenario, targetDB *float64) *Forecast {
	t.Helper()
	f, err := Plan(s, PlanOptions{TargetDB: targetDB})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func says(lines []string, words string) bool {
	return strings.Contains(strings.Join(lines, "\n"), words)
}

func TestTheoryPredictsNothingThatItDoesNotCover(t *testing.T) {
	const loss = "faults: [{kind: loss, probability: 0.01}]\n"
	for more, reason := range map[string]string{
		loss + "repair: none":                  "faults without repair",
		"compression: {codec: top-k, rate: 9}": "the biased codec top-k",
	} {
		f := planned(t, onHub(t, 1, 50, more), new(-19.0))
		if f.Stable != nil || f.SteadyDB != nil || f.LowerBoundDB != nil || f.Curve != nil || f.TargetMet != nil || f.Cheapest != nil || !says(f.Notes, reason) {
			t.Errorf("%s: the forecast is %+v", reason, f)
		}
		if r := ran(t, onHub(t, 1, 50, more), Options{}); r.PredictedDB != nil || r.Curve.Predicted != nil || !says(r.Notes, "no prediction") {
			t.Errorf("%s: a run has a prediction, or no note in %q", reason, r.Notes)
		}
	}
	if f := planned(t, onHub(t, 1, 50, loss), nil); f.LeavesOut != "faults" || f.SteadyDB == nil {
		t.Errorf("with repair, the forecast is %+v", f)
	}
	if f := planned(t, onHub(t, 1, 50, "strategy: atc\nperiod: 5000"), nil); f.LowerBoundDB != nil || *f.SteadyDB > -20.21 {
		t.Errorf("agents that hardly speak have %v dB, and a lower bound of %v", *f.SteadyDB, f.LowerBoundDB)
	}
}

func TestThePapersRulesWarnWhenTheyLoseToUniformRates(t *testing.T) {
	const warning = "worse than uniform rates"
	const ring = "graph: {kind: ring, agents: 4}\ndata: {noise_variance: [0.1, 0.11, 0.12, 0.13]}\niterations: 20\n"
	for _, c := range []struct {
		s     *Scenario
		loses bool
	}{
		{scenarioOf(t, ring+"allocation: {budget: 8, method: kkt}"), true}, // flooring leaves two agents one bit
		{scenarioOf(t, ring+"allocation: {budget: 8, method: closed-form}"), true},
		{scenarioOf(t, ring+"allocation: {budget: 8, method: optimal}"), false},
		{onHub(t, 1, 20, "allocation: {budget: 20, method: kkt}"), false},
		{onHub(t, 1, 20, "compression: {codec: sparsifier}\nallocation: {budget: 60, method: kkt}"), true},
	} {
		notes, warnings := planned(t, c.s, nil).Notes, ran(t, c.s, Options{}).Warnings
		if says(notes, warning) != c.loses || says(warnings, warning) != c.loses {
			t.Errorf("%+v: plan says %q, and run %q", c.s.Allocation, notes, warnings)
		}
	}
}
