package network

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"actc/internal/lists"
)

// The figures are those of an independent NumPy version, with about 0.1 dB of noise.
func TestSteadyStatesMatchTheReference(t *testing.T) {
	statistical(t)
	for _, c := range []struct {
		compression                 string
		simulated, predicted, upper float64
	}{
		{"{codec: none}", -19.80, -19.84, -20.21},
		{"{codec: quantizer, rate: 2}", -17.74, -17.72, -15.70},
		{"{codec: quantizer, rate: [6, 2, 1, 1, 3, 1, 1, 1, 1, 1]}", -19.78, -19.74, -20.08},
		{"{codec: quantizer, rate: [6, 3, 1, 2, 3, 1, 1, 1, 1, 1]}", -19.80, -19.77, -20.11},
		{"{codec: sparsifier, rate: 15}", -16.41, -16.45, -17.20},
		{"{codec: sparsifier, rate: [30, 30, 10, 10, 30, 10, 10, 5, 6, 6]}", -19.81, -19.79, -20.20},
		{"{codec: sparsifier, rate: 6}", -11.16, -11.10, -13.22},
		{"{codec: sparsifier, rate: [30, 7, 2, 2, 12, 2, 2, 1, 1, 1]}", -17.83, -17.83, -19.97},
		{"{codec: sparsifier, rate: [30, 6, 2, 2, 10, 2, 2, 2, 2, 2]}", -19.07, -19.06, -19.96},
	} {
		t.Run(c.compression, func(t *testing.T) {
			r := ran(t, onHub(t, 50, 4000, "compression: "+c.compression), Options{})
			near(t, "mse_db", r.MSEDB, c.simulated, 0.25)
			near(t, "predicted_db", r.PredictedDB, c.predicted, 0.02)
			near(t, "upper_bound_db", r.UpperBoundDB, c.upper, 0.01)
			near(t, "lower_bound_db", r.LowerBoundDB, -20.21, 0.01)
		})
	}
}

const starved = "compression: {codec: sparsifier, rate: [30, 7, 1, 1, 12, 1, 1, 1, 1, 1]}"

func TestAStarvedAgentIsForeseenAndReportedToDiverge(t *testing.T) {
	var warnings []string
	r, err := Run(t.Context(), onHub(t, 4, 4000, starved), Options{Warn: func(w string) { warnings = append(warnings, w) }})
	if !errors.Is(err, ErrDiverged) || r.MSEDB != nil {
		t.Fatalf("got %v, want a divergence and no steady state", err)
	}
	if want := fmt.Sprintf("iteration %d, at agent %s", r.Diverged.Iteration, r.Diverged.Agent); !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "lower zeta") {
		t.Errorf("%q lacks %q or the remedy", err, want)
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0], "will diverge") {
		t.Errorf("warnings are %q, want the prediction", warnings)
	}
	repeatable(t, r) // it holds no NaN
}

func TestTooLongAStepDivergesWithoutStoppingOtherVariants(t *testing.T) {
	r, err := Run(t.Context(), onHub(t, 3, 300, "variants: [{name: wild, step: 1000}, {name: calm}]"), Options{})
	if !errors.Is(err, ErrDiverged) || !strings.Contains(err.Error(), "lower step") {
		t.Fatalf("got %v, want a divergence that blames the step", err)
	}
	if r.Variants[0].Diverged.Run != 1 || r.Variants[1].Runs != 3 || r.Partial {
		t.Errorf("got %+v and %d runs", r.Variants[0].Diverged, r.Variants[1].Runs)
	}
	repeatable(t, r)
}

func TestOnlineReallocationGains(t *testing.T) {
	statistical(t)
	for _, c := range []struct {
		codec, method          string
		budget                 int
		uniformDB, leastGainDB float64
	}{
		{"quantizer", "kkt", 20, -17.74, 1.8},
		{"sparsifier", "kkt", 150, -16.41, 2.9},
		{"sparsifier", "optimal", 60, -11.1, 18.8 - 11.1},
		{"dithered", "optimal", 300, -17.74, 19.55 - 17.74},
	} {
		t.Run(fmt.Sprint(c.codec, c.budget), func(t *testing.T) {
			more := fmt.Sprintf("compression: {codec: %s}\nallocation: {budget: %d, at: 1600, method: %s}", c.codec, c.budget, c.method)
			r := ran(t, onHub(t, 50, 4000, more), Options{})
			if gain := c.uniformDB - *r.MSEDB; gain < c.leastGainDB {
				t.Errorf("the gain is %.2f dB, want at least %.2f", gain, c.leastGainDB)
			}
			spent := 0
			for _, agent := range r.Agents {
				spent += agent.Rate
			}
			if spent > c.budget || c.method == "optimal" && spent != c.budget || c.codec == "dithered" && r.Bits.Payload > 4000*float64(c.budget) {
				t.Errorf("rates sum to %d and the payload is %g, with a budget of %d", spent, r.Bits.Payload/4000, c.budget)
			}
			near(t, "predicted_db", r.PredictedDB, *r.MSEDB, 0.25)
		})
	}
}

// d_k is sigma_k^2 Tr R_k to first order in the step.
func TestAgentsEstimateTheirDistortion(t *testing.T) {
	r := ran(t, onHub(t, 1, 6000, "step: 0.004\ncompression: {codec: none}\nallocation: {budget: 320, at: 6000, smoothing: 0.001}"), Options{})
	for k, want := range []float64{150, 12, 3, 3, 12, 3, 3, 3, 3, 3} {
		near(t, "distortion of agent "+r.Agents[k].Name, &r.Agents[k].Distortion, want, 0.2*want)
	}
}

func eigenPerron(a *mat.Dense) []float64 {
	var eigen mat.Eigen
	eigen.Factorize(a, mat.EigenRight)
	values, vectors := eigen.Values(nil), new(mat.CDense)
	eigen.VectorsTo(vectors)
	top := slices.IndexFunc(values, func(v complex128) bool { return math.Abs(real(v)-1) < 1e-9 })
	pi, sum := make([]float64, len(values)), 0.0
	for k := range pi {
		pi[k] = real(vectors.At(k, top))
		sum += pi[k]
	}
	return lists.Map(pi, func(v float64) float64 { return v / sum })
}

func TestConsensusFindsThePerronVector(t *testing.T) {
	for _, graph := range []string{
		"{kind: star, agents: 9}",
		"{kind: path, agents: 40}",
		"{kind: bollobas-riordan, agents: 30}",
		"{kind: erdos-renyi, agents: 25, probability: 0.15, directed: true}",
		"{edges: [[1, 2], [2, 3], [3, 4], [4, 1], [1, 3]], directed: true}",
		"{weights: [[0, 0.3, 0.9], [1, 0.2, 0], [0, 0.5, 0.1]]}",
	} {
		for _, form := range []string{"scalar", "vector"} {
			t.Run(graph+form, func(t *testing.T) {
				r := ran(t, scenarioOf(t, "iterations: 1\nconsensus: "+form+"\ngraph: "+graph), Options{})
				for k, want := range eigenPerron(r.Graph.Dense()) {
					near(t, "perron of agent "+r.Agents[k].Name, &r.Agents[k].Perron, want, 1e-4*want)
				}
			})
		}
	}
}

func TestPredictionHoldsOnDirectedGraphsWithUnequalStepsAndCodecs(t *testing.T) {
	statistical(t)
	for seed := range 4 {
		r := ran(t, scenarioOf(t, fmt.Sprintf(`
seed: %d
runs: 150
iterations: 3000
graph: {kind: erdos-renyi, agents: 6, probability: 0.35, directed: true}
step: [0.02, 0.01, 0.03, 0.02, 0.01, 0.015]
data: {dimension: 8, regressor_variance: {uniform: [0.5, 3]}, noise_variance: {uniform: [0.1, 1]}}
compression: {codec: [quantizer, sparsifier, dithered, none, quantizer, sparsifier], rate: [2, 4, 20, 32, 1, 3]}`, seed)), Options{})
		near(t, "predicted_db", r.PredictedDB, *r.MSEDB, 0.25)
	}
}

// Neither agent can learn alone: each sees one direction of the plane.
func TestSingularRegressorsLearnTogether(t *testing.T) {
	r := ran(t, scenarioOf(t, `
runs: 100
iterations: 3000
step: 0.02
graph: {edges: [[1, 2]]}
data: {regressor_covariance: [[[1, 1], [1, 1]], [[4, -2], [-2, 1]]], model: [1, -2]}
compression: {codec: none}`), Options{})
	// With equal weights, steps and noise the lower bound is zeta mu sigma^2 M / N.
	want := 10 * math.Log10(0.1*0.02*0.1*2/2)
	near(t, "lower_bound_db", r.LowerBoundDB, want, 1e-6)
	near(t, "predicted_db", r.PredictedDB, *r.MSEDB, 0.5)
	if *r.MSEDB > want+3 || *r.ErrorCorrelation < 0.3 || *r.ErrorCorrelation > 1 {
		t.Errorf("error %.2f dB, correlation %.2f", *r.MSEDB, *r.ErrorCorrelation)
	}
}

func TestATCIsUncompressedACTCWithZetaOne(t *testing.T) {
	r := ran(t, onHub(t, 2, 800, `
variants:
  - {name: atc, strategy: atc}
  - {name: actc, zeta: 1, step: 0.001, compression: {codec: none}}`), Options{})
	atc := r.Variants[0]
	near(t, "mse_db", atc.MSEDB, *r.Variants[1].MSEDB, 1e-3)
	if want := (Bits{Formula: atc.Bits.Formula, Payload: atc.Bits.Payload, Message: atc.Bits.Message}); r.Variants[1].Ledger.ATC != want {
		t.Errorf("the ledger's ATC is %+v, but a run of ATC counts %+v", r.Variants[1].Ledger.ATC, want)
	}
}

func TestPlanFindsTheLeastBudget(t *testing.T) {
	plan := func(more string, target *float64) *Forecast {
		f, err := Plan(onHub(t, 1, 4000, more), PlanOptions{TargetDB: target})
		if err != nil {
			t.Fatal(err)
		}
		return f
	}
	if f := plan(starved, nil); *f.Stable || f.PredictedDB != nil {
		t.Errorf("the starved network is forecast as %+v", f)
	}
	const sparsifier = "compression: {codec: sparsifier}\n"
	least := plan(sparsifier, new(-19.0))
	with := func(budget float64) float64 {
		return *plan(fmt.Sprintf("%sallocation: {budget: %g}", sparsifier, budget), nil).SteadyDB
	}
	if !*least.TargetMet || with(least.Budget) > -19 || with(least.Budget-1) <= -19 {
		t.Errorf("budget %g gives %.3f dB, and one less %.3f", least.Budget, with(least.Budget), with(least.Budget-1))
	}
	if f := plan(sparsifier, new(-25.0)); *f.TargetMet {
		t.Error("an error below the lower bound is said to be within reach")
	}
}

func TestOrdinaryLearningIsNeitherAGainNorARecovery(t *testing.T) {
	const ring = "runs: 4\ngraph: {kind: ring, agents: 4}\n"
	noted := func(r *Result, text string) bool { return strings.Contains(strings.Join(r.Notes, "\n"), text) }
	early := ran(t, scenarioOf(t, ring+"allocation: {budget: 8, at: 1600}\niterations: 5000"), Options{})
	if early.Allocation.GainDB != nil || !noted(early, "no gain is given") || noted(early, "no steady state") {
		t.Errorf("a reallocation during the descent gives %+v and %q", early.Allocation, early.Notes)
	}
	if slow := ran(t, scenarioOf(t, ring+"step: 0.0002"), Options{}); !noted(slow, "no steady state") {
		t.Errorf("a run that has not settled has the notes %q", slow.Notes)
	}
	harmless := ran(t, scenarioOf(t, ring+"faults: [{kind: duplicate, probability: 0.1, from: 500, until: 600}]"), Options{})
	if got := harmless.Faults.Events[0].RecoveryIterations; got == nil || *got != 0 {
		t.Errorf("a harmless fault takes %v iterations to recover from", got)
	}
}
