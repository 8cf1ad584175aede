package network

import (
	"encoding/json"
	"fmt"
	"math"
	"testing"
)

const hubNetwork = `
graph:
  edges: [[1, 2], [1, 3], [1, 4], [1, 5], [1, 6], [1, 7], [2, 8], [5, 9], [5, 10]]
data:
  dimension: 30
  regressor_variance: [5, 2, 1, 1, 2, 1, 1, 1, 1, 1]
  noise_variance: [1, 0.2, 0.1, 0.1, 0.2, 0.1, 0.1, 0.1, 0.1, 0.1]
`

func scenarioOf(t testing.TB, yaml string) *Scenario {
	t.Helper()
	s, err := ParseScenario("test.yaml", []byte(yaml))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// onHub is the hub network with more keys. Its seed is 1 unless they say otherwise.
func onHub(t testing.TB, runs, iterations int, more string) *Scenario {
	t.Helper()
	return scenarioOf(t, fmt.Sprintf("runs: %d\niterations: %d\n%s%s\n", runs, iterations, hubNetwork, more))
}

func ran(t testing.TB, s *Scenario, o Options) *Result {
	t.Helper()
	t.Logf("seed %d", s.Seed)
	r, err := Run(t.Context(), s, o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func near(t *testing.T, what string, got *float64, want, tolerance float64) {
	t.Helper()
	if got == nil {
		t.Errorf("%s is missing, want %g", what, want)
	} else if !(math.Abs(*got-want) <= tolerance) {
		t.Errorf("%s is %g, want %g within %g", what, *got, want, tolerance)
	}
}

// repeatable is all of a result that must not change between two runs.
func repeatable(t *testing.T, r *Result) string {
	t.Helper()
	r.Elapsed = nil
	encoded, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	return string(encoded)
}

// statistical skips a test that needs millions of steps where they are slow.
func statistical(t *testing.T) {
	t.Helper()
	if testing.Short() || raceDetector {
		t.Skip("it needs millions of agent-steps; other tests cover the same code here")
	}
}
