package network

import (
	"context"
	"errors"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

// A small network that settles within a hundred iterations.
const quick = `
iterations: 400
step: 0.1
zeta: 0.3
graph: {kind: star, agents: 3}
data: {dimension: 4, noise_variance: [1, 0.1, 0.1]}
compression: {rate: 1}
`

// The truth is the second-moment prediction, which is exact for ATC and shares no code with the runs.
func TestIntervalsCoverTheTruth(t *testing.T) {
	statistical(t)
	const trials = 300
	s := scenarioOf(t, quick+`runs: 8
variants:
  - {name: slow, strategy: atc}
  - {name: fast, strategy: atc, step: 0.2}
  - {name: no gain, compression: {rate: 9}, allocation: {budget: 27, min: 9, max: 9, at: 280}}`)
	covered := map[string]int{}
	count := func(what string, ci *Interval, truth float64) {
		if ci != nil && ci[0] <= truth && truth <= ci[1] {
			covered[what]++
		}
	}
	for s.Seed = range trials {
		r, err := Run(t.Context(), s, Options{})
		if err != nil {
			t.Fatal(err)
		}
		slow, fast := r.Variants[0], r.Variants[1]
		count("error", slow.MSECIDB, *slow.PredictedDB)
		count("difference", fast.Difference.CIDB, *fast.PredictedDB-*slow.PredictedDB)
		count("gain", r.Variants[2].Allocation.GainCIDB, 0)
		count("curve", &Interval{slow.Curve.Low[20], slow.Curve.High[20]}, slow.Curve.Predicted[20])
	}
	t.Logf("of the seeds 0 to %d, these are covered: %v", trials-1, covered)
	for _, what := range []string{"error", "difference", "gain", "curve"} {
		if share := float64(covered[what]) / trials; math.Abs(share-0.95) > 0.04 { // three standard errors
			t.Errorf("the interval of the %s covers the truth in %.3f of the trials", what, share)
		}
	}
}

func noted(r *Result, words string) bool {
	return slices.ContainsFunc(r.Notes, func(note string) bool { return strings.Contains(note, words) })
}

func TestOneRunHasACaveatAndNoInterval(t *testing.T) {
	r := ran(t, scenarioOf(t, quick+"allocation: {budget: 9, at: 280}"), Options{})
	if r.MSECIDB != nil || r.Allocation.GainCIDB != nil || r.Curve.Low != nil || !noted(r, "one run") {
		t.Errorf("the interval is %v, and the notes are %q", r.MSECIDB, r.Notes)
	}
	if own := r.EachRun[0]; math.Abs(*own.MSEDB-*r.MSEDB)+math.Abs(*own.GainDB-*r.Allocation.GainDB) > 1e-9 || own.Bits != *r.Bits {
		t.Errorf("the run's own figures, %+v, are not those of the result", own)
	}
}

func TestSettled(t *testing.T) {
	const unpredicted = "faults: [{kind: duplicate, probability: 0.01}]"
	for more, want := range map[string]string{
		"":                                  "",
		unpredicted:                         "",
		"step: 0.005":                       "still falling",
		"step: 0.005, " + unpredicted:       "still falling",
		"data: {jumps: [{at: 380}]}":        "still rising",
		"strategy: atc, data: {drift: 0.1}": "",
		"step: 0.3, repair: none, faults: [{kind: loss, probability: 0.02}]": "still rising",
	} {
		r := ran(t, scenarioOf(t, quick+"runs: 100\nvariants: [{name: a, "+more+"}]"), Options{}).Variants[0]
		if *r.Settled != (want == "") || want != "" && !noted(r, want) {
			t.Errorf("with %q settled is %v, and the notes are %q", more, *r.Settled, r.Notes)
		}
	}
}

func TestOneRunShowsASlowLearnerWithNoPrediction(t *testing.T) {
	for step, settled := range map[string]bool{"0.0003": false, "0.003": false, "0.3": true} {
		r := ran(t, scenarioOf(t, "{graph: {kind: ring, agents: 6}, iterations: 400, strategy: choco, step: "+step+"}"), Options{})
		if *r.Settled != settled || noted(r, "still falling") == settled {
			t.Errorf("with step %s settled is %v, and the notes are %q", step, *r.Settled, r.Notes)
		}
	}
}

func TestVariantsAreTimedToOneLevel(t *testing.T) {
	r := ran(t, scenarioOf(t, quick+"runs: 400\nstrategy: atc\nsweep: {step: [0.05, 0.1]}"), Options{})
	slow, fast := r.Variants[0].Reach, r.Variants[1].Reach
	for _, v := range r.Variants {
		predicted := 1 + slices.IndexFunc(v.Curve.Predicted, func(mse float64) bool { return 10*math.Log10(mse) <= v.Reach.LevelDB })
		if math.Abs(float64(v.Reach.Iterations)/float64(predicted)-1) > 0.2 || v.Reach.Bits.Payload != float64(3*4*32*v.Reach.Iterations) {
			t.Errorf("%s reaches %+v, and theory says after %d iterations", v.Name, *v.Reach, predicted)
		}
	}
	if slow.LevelDB != fast.LevelDB || slow.LevelDB < *r.Variants[1].MSEDB || slow.Iterations <= fast.Iterations {
		t.Errorf("the short step reaches %+v, and the long one %+v", *slow, *fast)
	}
}

// stopHalfWay runs s until half its steps are done, and returns the folder of its checkpoints.
func stopHalfWay(t *testing.T, s *Scenario, o Options) string {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	o.CheckpointDir, o.Progress = t.TempDir(), func(done, total int64) {
		if 2*done >= total {
			stop()
		}
	}
	if r, err := Run(ctx, s, o); !errors.Is(err, context.Canceled) || !r.Partial {
		t.Fatalf("the run was not stopped: %v", err)
	}
	return o.CheckpointDir
}

func TestASweepResumesWithItsIntervals(t *testing.T) {
	s := scenarioOf(t, quick+"runs: 40\nsweep: {zeta: [0.1, 0.2], allocation.budget: [6, 9]}")
	resumed := ran(t, s, Options{CheckpointDir: stopHalfWay(t, s, Options{}), Resume: true})
	if len(resumed.Variants[3].EachRun) != 40 || repeatable(t, resumed) != repeatable(t, ran(t, s, Options{})) {
		t.Error("the resumed sweep differs from one that was never stopped")
	}
}

func TestAReleasedCheckpointSaysThatItGivesNoInterval(t *testing.T) {
	s, err := LoadScenario("testdata/checkpoints-v1/scenario.yaml")
	dir := t.TempDir()
	if err := errors.Join(err, os.CopyFS(dir, os.DirFS("testdata/checkpoints-v1/one-process/coordinator"))); err != nil {
		t.Fatal(err)
	}
	r := ran(t, s, Options{CheckpointDir: dir, Resume: true})
	if r.MSECIDB != nil || !noted(r, "older actc") || len(r.EachRun) != 1 || r.EachRun[0].Run != 2 {
		t.Errorf("the interval is %v, the runs are %+v, and the notes are %q", r.MSECIDB, r.EachRun, r.Notes)
	}
}
