package network

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"actc/agent"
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

	node, err := StartNode(NodeOptions{Endpoint: Endpoint{Listen: "127.0.0.1:0"}})
	if err != nil {
		t.Fatal(err)
	}
	defer node.Stop()
	s.Runs = 1
	if here, there := ran(t, s, Options{}), ran(t, s, Options{Hosts: []string{node.Address()}}); here.Digest != there.Digest {
		t.Errorf("the digest is %s here, and %s on a node", here.Digest, there.Digest)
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
	if f := planned(t, onHub(t, 1, 50, "strategy: alone"), nil); f.Stable != nil || *f.Cost != (RateCost{}) {
		t.Errorf("agents alone are forecast as %+v, at a cost of %+v", f, f.Cost)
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

const oneWayRing = "graph: {kind: ring, agents: 5, directed: true}\ndata: {dimension: 12, regressor_variance: {uniform: [1, 4]}}\n"

func TestThePredictionCoversAPeriod(t *testing.T) {
	statistical(t)
	for _, more := range []string{
		"period: 40\nstep: 0.02\nstrategy: atc",
		"period: 7\nstep: 0.004\nzeta: 0.5\ncompression: {codec: quantizer, rate: 2}",
		"period: 20\nstep: 0.002\nzeta: 1\ncompression: {codec: sparsifier, rate: 9}",
		"period: 10\nstep: 0.002\nzeta: 1\ncompression: {codec: dithered}\nallocation: {budget_bits: 14}",
	} {
		r := ran(t, scenarioOf(t, "runs: 100\niterations: 2000\n"+oneWayRing+more), Options{})
		near(t, more, r.PredictedDB, *r.MSEDB, 0.25)
	}
	r, err := Run(t.Context(), scenarioOf(t, oneWayRing+"period: 10\nstep: 0.002\nzeta: 1\ncompression: {codec: sparsifier, rate: 4}"), Options{})
	if !errors.Is(err, ErrDiverged) || !says(r.Warnings, "will diverge") {
		t.Errorf("a starved period gives %v, and the warnings %q", err, r.Warnings)
	}
}

// An error taken in proportion to each coordinate's power would miss these.
func TestThePredictionKnowsWhereACodecsErrorFalls(t *testing.T) {
	statistical(t)
	const (
		diagonal = "regressor_variance: [[0.5, 0.5, 0.5, 0.5, 5, 5, 5, 5]]"
		rotated  = "regressor_covariance: [[3, 2, 2, 2], [2, 3, 2, 2], [2, 2, 3, 2], [2, 2, 2, 3]]"
		unlike   = "regressor_covariance: [[[2, 1, 0], [1, 2, 0], [0, 0, 1]], [[1, 0, 0.5], [0, 3, 0], [0.5, 0, 1]], [[1, 1, 1], [1, 1, 1], [1, 1, 1]]]"
	)
	for _, c := range []struct{ data, compression string }{
		{diagonal, "codec: dithered, rate: 16"}, {diagonal, "codec: quantizer, rate: 2"},
		{rotated, "codec: dithered, rate: 10"}, {unlike, "codec: dithered, rate: 8"},
	} {
		r := ran(t, scenarioOf(t, fmt.Sprintf("{runs: 60, iterations: 12000, period: 5, step: 0.01, zeta: 0.4, "+
			"graph: {kind: ring, agents: 3}, data: {%s}, compression: {%s}}", c.data, c.compression)), Options{})
		near(t, c.data+", "+c.compression, r.PredictedDB, *r.MSEDB, 0.25)
	}
	for data, rough := range map[string]bool{diagonal: true, rotated: true, "dimension: 8": false} {
		f := planned(t, scenarioOf(t, pair+"compression: {rate: 1}\ndata: {"+data+"}"), nil)
		if says(f.Notes, "may be off") != rough {
			t.Errorf("%s: the notes are %q", data, f.Notes)
		}
	}
}

func TestTheCheapestSettingHoldsWhenPasted(t *testing.T) {
	statistical(t)
	const targetDB = -19.5
	f := planned(t, onHub(t, 1, 4000, "compression: {rate: 2}\nallocation: {budget: 20, method: kkt}"), new(targetDB))
	c := f.Cheapest
	if f.Budget != 15 || c.Period < 10 || c.Step[0]*c.Zeta != 0.001 || c.PredictedDB > targetDB {
		t.Fatalf("the least budget is %g, and the cheapest setting %+v", f.Budget, c)
	}
	r := ran(t, onHub(t, 40, 4000, c.YAML), Options{})
	near(t, "mse_db", r.MSEDB, targetDB, 0.25)
	near(t, "message bits", &c.MessageBits, r.Bits.Message/4000, 0.03*c.MessageBits)

	reach := func(more string) float64 {
		curve := planned(t, onHub(t, 1, 1000, more), nil).Curve
		return float64(slices.IndexFunc(curve.MSE, func(mse float64) bool { return 10*math.Log10(mse) < targetDB+1 }))
	}
	near(t, "slowdown", &c.Slowdown, reach(strings.Replace(c.YAML, "allocation:", "allocation:\n  at: 999", 1))/reach("compression: {codec: none}"), 0.03)
}

// With one rate for all there are few enough settings to try each.
func TestNoPlainSettingBeatsTheCheapest(t *testing.T) {
	const ring, targetDB = "graph: {kind: ring, agents: 4}\ndata: {dimension: 8}\n", -35.5
	c := planned(t, scenarioOf(t, ring), new(targetDB)).Cheapest
	least := math.Inf(1)
	for period := 1; period <= 2*c.Period; period += 1 + period/20 {
		for rate := 1; rate <= 6; rate++ {
			f := planned(t, scenarioOf(t, fmt.Sprintf("%speriod: %d\nzeta: 1\nstep: 0.001\ncompression: {rate: %d}", ring, period, rate)), nil)
			if *f.Stable && *f.PredictedDB <= targetDB {
				least = min(least, 8*8*float64(agent.MessageBytes(4+rate+1, rate))/float64(period))
			}
		}
	}
	near(t, "the cheapest over the best plain setting", new(c.MessageBits/least), 0.97, 0.06)
}

func TestTheCheapestSettingOfOddScenarios(t *testing.T) {
	for more, want := range map[string]string{
		"strategy: atc":                        `"step":0.001,"zeta":1,`,
		"step: [0.01, 0.02, 0.01, 0.02, 0.01]": `"step":[0.001,0.002,0.001,0.002,0.001],"zeta":1,`,
		"allocation: {budget: 5, max: 1}":      `"rates":[1,1,1,1,1]`,
		"variants: [{name: a}]":                `budget_bits: `,
		"iterations: 3":                        `"cheapest":`,
		"step: 0.4\nzeta: 0.0025":              `"cheapest":`, // which diverges as it is
		"step: 0.1":                            "no period reaches -27 dB",
		"step: 5":                              "diverges even with no compression",
	} {
		encoded, err := json.Marshal(planned(t, scenarioOf(t, oneWayRing+more), new(-27.0)))
		if err == nil {
			err = json.Unmarshal(encoded, new(Forecast))
		}
		if err != nil || !strings.Contains(string(encoded), want) {
			t.Errorf("%s: got %v, and no %s in %.900s", more, err, want, encoded)
		}
	}
}
