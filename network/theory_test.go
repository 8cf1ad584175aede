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
