package network

import (
	"reflect"
	"slices"
	"testing"
)

const goodRates = "compression: {rate: [6, 3, 1, 2, 3, 1, 1, 1, 1, 1]}\n"

func iterationsTo(r *Result, mse float64) float64 {
	return float64(r.Curve.Iteration[slices.IndexFunc(r.Curve.MSE, func(v float64) bool { return v <= mse })])
}

func TestLearningGoesOnThroughFaults(t *testing.T) {
	statistical(t)
	clean := ran(t, onHub(t, 20, 4000, goodRates), Options{})
	for fault, worseDB := range map[string]float64{
		"{kind: loss, probability: 0.1}":                                  0.3,
		"{kind: loss, probability: 0.3}":                                  1,
		"{kind: corrupt, probability: 0.05}":                              0.3,
		"{kind: burst, probability: 0.1, rounds: 30}":                     0.5,
		"{kind: reorder, probability: 0.2}":                               0.3,
		"{kind: partition, agents: [5, 9, 10], from: 500, until: 2000}":   0.5,
		"{kind: crash, agent: 1, from: 500, until: 2000}":                 0.5,
		"{kind: crash, agent: 1, from: 500, until: 2990, state: lose}":    0.5,
		"{kind: link-down, link: [1, 2], from: 100, until: 2000}":         0.5,
		"{kind: slow, agent: 5, rounds: 40, from: 100, until: 2000}":      0.5,
		"{kind: delay, rounds: 5}, {kind: duplicate, probability: 0.5}":   0.3,
		"{kind: crash, agents: [5, 9], from: 9, until: 900, state: lose}": 0.5,
	} {
		t.Run(fault, func(t *testing.T) {
			r := ran(t, onHub(t, 20, 4000, goodRates+"faults: ["+fault+"]"), Options{})
			if *r.MSEDB > *clean.MSEDB+worseDB || r.Digest == clean.Digest {
				t.Errorf("the error is %.2f dB, and %.2f without the fault", *r.MSEDB, *clean.MSEDB)
			}
			if fault != "{kind: loss, probability: 0.1}" {
				return
			}
			const minus19dB = 0.012589
			if bits, time := r.Bits.Message/clean.Bits.Message, iterationsTo(r, minus19dB)/iterationsTo(clean, minus19dB); bits > 1.5 || time > 1.2 {
				t.Errorf("it takes %.2f times the bits and %.2f times the iterations", bits, time)
			}
			near(t, "repair_bits", &r.Faults.RepairBits, r.Bits.Message-clean.Bits.Message, 1)
		})
	}
}

func TestLossIsFatalWithoutRepair(t *testing.T) {
	r := ran(t, onHub(t, 2, 4000, goodRates+"repair: none\nfaults: [{kind: loss, probability: 0.01}]"), Options{})
	if *r.MSEDB < -12 || r.Faults.RepairBits != 0 {
		t.Errorf("the error is %.2f dB, with %g bits of repair", *r.MSEDB, r.Faults.RepairBits)
	}
	near(t, "lost", &r.Faults.Lost, 0.01*18*4000, 80)
}

func TestARingThatLosesAnAgentIsAPath(t *testing.T) {
	statistical(t)
	ring := ran(t, scenarioOf(t, "runs: 30\ngraph: {kind: ring, agents: 10}\nfaults: [{kind: crash, agent: 10, from: 50}]"), Options{})
	path := ran(t, scenarioOf(t, "runs: 30\ngraph: {kind: path, agents: 9}"), Options{})
	near(t, "mse_db", ring.MSEDB, *path.MSEDB, 0.5)
}

func TestTheBudgetGoesToTheLiving(t *testing.T) {
	// The crash falls on the very iteration of the consensus and the reallocation.
	r := ran(t, onHub(t, 1, 1000, "allocation: {budget: 20, at: 300}\nfaults: [{kind: crash, agent: 8, from: 300}, {kind: crash, agent: 3, from: 600}]"), Options{})
	a := r.Graph.Dense()
	var live []int
	spent := 0
	for k, agent := range r.Agents {
		if !agent.Down {
			live, spent = append(live, k), spent+agent.Rate
		}
	}
	if len(live) != 8 || spent != 20 || len(r.Allocation.At) < 2 {
		t.Fatalf("%d live agents spend %d, after reallocations at %v", len(live), spent, r.Allocation.At)
	}
	// The estimate must be a fixed point of the weights rescaled over the living.
	for _, l := range live {
		next := 0.0
		for _, k := range live {
			column := 0.0
			for _, j := range live {
				column += a.At(j, k)
			}
			next += a.At(l, k) / column * r.Agents[k].Perron
		}
		near(t, "perron of agent "+r.Agents[l].Name, &r.Agents[l].Perron, next, 1e-6*next)
	}
}

func TestASplitForGoodIsReported(t *testing.T) {
	r := ran(t, onHub(t, 1, 300, "allocation: {budget: 20, at: 200}\nfaults: [{kind: crash, agent: 5, from: 10}]"), Options{})
	if want := [][]string{{"1", "2", "3", "4", "6", "7", "8"}, {"9"}, {"10"}}; !reflect.DeepEqual(r.Faults.Parts, want) {
		t.Errorf("parts are %v, want %v", r.Faults.Parts, want)
	}
}

func TestAJumpIsTracked(t *testing.T) {
	s := onHub(t, 4, 3000, goodRates+"allocation: {budget: 20, at: 500, every: 700}")
	s.Data.Jumps = []Jump{{At: 1000, Size: 2}}
	r := ran(t, s, Options{})
	if want := []int{500, 1200, 1900, 2600}; !slices.Equal(r.Allocation.At, want) {
		t.Errorf("reallocated at %v, want %v", r.Allocation.At, want)
	}
	near(t, "the error just after the jump", new(slices.Max(r.Curve.MSE[100:])), 4, 0.3)
	near(t, "mse_db", r.MSEDB, -19.8, 0.8)
	// From 6 dB to -19 at about 0.04 dB an iteration, as at the start.
	near(t, "recovery", new(float64(*r.Faults.Events[0].RecoveryIterations)), 680, 120)
}

// A lone agent lags a random walk by drift^2 / (4 mu zeta).
func TestDriftCostsWhatTheoryOfLMSSays(t *testing.T) {
	r := ran(t, scenarioOf(t, `
runs: 30
step: 0.05
graph: {weights: [[1]]}
data: {dimension: 4, noise_variance: 0, drift: 0.01}
compression: {codec: none}`), Options{})
	near(t, "mse_db", r.MSEDB, -23.0, 0.5)
}
