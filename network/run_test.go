package network

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"time"

	"actc/agent/data"
)

const eventful = `
allocation: {budget: 20, at: 150, every: 200}
faults:
  - {kind: loss, probability: 0.1}
  - {kind: delay, rounds: 7, agent: 2}
  - {kind: corrupt, probability: 0.05}
  - {kind: duplicate, probability: 0.05}
  - {kind: crash, agent: 5, from: 200, until: 340, state: lose}
`

func TestTheCoresChangeNothing(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for name, s := range map[string]*Scenario{
		"many runs":  onHub(t, 7, 400, eventful+"variants: [{name: a}, {name: b, zeta: 0.2}]"),
		"many hosts": scenarioOf(t, "iterations: 12\ngraph: {kind: regular, agents: 1100, degree: 4}\nallocation: {budget: 3300, at: 8}"),
	} {
		var results []string
		for _, cores := range []int{1, 4} {
			runtime.GOMAXPROCS(cores)
			results = append(results, repeatable(t, ran(t, s, Options{})))
		}
		if results[0] != results[1] {
			t.Errorf("%s: the result on one core differs from that on four", name)
		}
	}
}

func TestTheSeedAndOnlyTheSeedChangesTheSamples(t *testing.T) {
	r := ran(t, onHub(t, 2, 50, "variants: [{name: a}, {name: b}]"), Options{})
	other := ran(t, onHub(t, 2, 50, "seed: 2"), Options{})
	again := ran(t, scenarioOf(t, r.Scenario), Options{})
	if a := r.Variants[0].Digest; a != r.Variants[1].Digest || a != again.Variants[0].Digest || a == other.Digest {
		t.Error("variants and the echoed scenario must share a digest that another seed does not")
	}
}

func TestBitsAtRateTwo(t *testing.T) {
	r := ran(t, onHub(t, 3, 500, ""), Options{})
	if r.Bits.Formula != 1220*500 || r.Bits.Payload != 1280*500 || r.Bits.Message > 18*34*8*500 || r.Bits.Message < 18*18*8*500 {
		t.Errorf("bits are %+v", r.Bits)
	}
}

func addBits(b *Bits, more Bits) {
	b.Formula, b.Payload, b.Message, b.Control = b.Formula+more.Formula, b.Payload+more.Payload, b.Message+more.Message, b.Control+more.Control
}

func TestTheTraceAndEveryViewOfTheLedgerAgree(t *testing.T) {
	var trace bytes.Buffer
	r := ran(t, onHub(t, 1, 500, eventful), Options{Trace: &trace})
	var traced, timed Bits
	parts, fates := map[string]*Bits{}, map[string]float64{}
	for lines := bufio.NewScanner(&trace); lines.Scan(); {
		var line struct {
			Sender, Receiver, Kind, Fate string
			Bits                         Bits
		}
		if err := json.Unmarshal(lines.Bytes(), &line); err != nil {
			t.Fatal(err)
		}
		addBits(&traced, line.Bits)
		for _, part := range []string{line.Kind, line.Sender, line.Sender + ">" + line.Receiver} {
			if parts[part] == nil {
				parts[part] = new(Bits)
			}
			addBits(parts[part], line.Bits)
		}
		if line.Kind != "consensus" {
			fates[line.Fate]++
		}
	}
	for _, bits := range r.Curve.Bits {
		addBits(&timed, bits)
	}
	if traced != *r.Bits || timed != *r.Bits {
		t.Errorf("the trace sums to %+v and the curve to %+v, want %+v", traced, timed, *r.Bits)
	}
	want := map[string]Bits{}
	for _, kind := range r.Ledger.Kinds {
		want[kind.Kind] = kind.Bits
	}
	for _, link := range r.Ledger.Links {
		want[link.From+">"+link.To] = link.Bits
	}
	for _, agent := range r.Agents {
		want[agent.Name] = agent.Bits
	}
	for part, bits := range want {
		if parts[part] == nil || *parts[part] != bits {
			t.Errorf("%s: the trace has %+v and the ledger %+v", part, parts[part], bits)
		}
	}
	if len(want) != 7+18+10 || fates["lost"] != r.Faults.Lost || fates["corrupted"] != r.Faults.Corrupted {
		t.Errorf("%d parts; fates %v against %+v", len(want), fates, r.Faults)
	}
	if untraced := ran(t, onHub(t, 1, 500, eventful), Options{}); untraced.Digest != r.Digest {
		t.Error("tracing changed the run")
	}
}

func TestAnInterruptedRunKeepsWhatIsFinishedAndResumes(t *testing.T) {
	for _, runs := range []int{1, 12} {
		s := onHub(t, runs, 900, eventful)
		whole := repeatable(t, ran(t, s, Options{}))
		ctx, cancel := context.WithCancel(t.Context())
		o := Options{CheckpointDir: t.TempDir(), CheckpointEvery: time.Hour, Progress: func(done, total int64) {
			if 3*done > total {
				cancel()
			}
		}}
		r, err := Run(ctx, s, o)
		cancel()
		if !errors.Is(err, context.Canceled) || !r.Partial || r.Runs >= runs || r.MSEDB == nil {
			t.Fatalf("%d runs: got %v, with %d finished", runs, err, r.Runs)
		}
		var first int64
		o.Resume, o.Progress = true, func(done, _ int64) {
			if first == 0 {
				first = done
			}
		}
		if resumed := repeatable(t, ran(t, s, o)); resumed != whole || runs == 1 && first < 3000 {
			t.Errorf("%d runs: the resumed result differs, or it began again (at step %d)", runs, first)
		}
	}
}

func TestAPanicInASourceFailsTheRun(t *testing.T) {
	source := func(_, _ int) data.Source {
		return data.Func(func(iteration int, u []float64) (float64, bool) { return u[iteration], true })
	}
	_, err := Run(t.Context(), onHub(t, 4, 100, ""), Options{Source: source})
	if err == nil || !strings.Contains(err.Error(), "index out of range") {
		t.Errorf("got %v, want the panic's message", err)
	}
}

func TestTheCurveStaysThin(t *testing.T) {
	r := ran(t, scenarioOf(t, "iterations: 123457\ngraph: {weights: [[1]]}\ndata: {dimension: 1}"), Options{})
	if points := len(r.Curve.MSE); points > 1000 || r.Curve.Iteration[points-1] != 123457 {
		t.Errorf("the curve has %d points and ends at %d", points, r.Curve.Iteration[points-1])
	}
}

func TestBadInputNamesTheLineTheValueAndTheRemedy(t *testing.T) {
	const ring = "graph: {kind: ring, agents: 4}\n"
	for yaml, want := range map[string]string{
		"graph: {edges: [[1, 2], [3, 4]]}":                             "test.yaml:1: graph",
		"graph: {weights: [[0.5, 0.5], [0.4, 0.5]]}":                   "0.9",
		"graph: {kind: ring, agents: 900000}\ndata: {dimension: 4096}": "the limit is",
		"runs: 3":                                    "graph",
		ring + "step: [1, 2]":                        "test.yaml:2: step has 2 values, but there are 4 agents",
		ring + "step: 0":                             "step is 0; it must be above 0",
		ring + "zeta: 0":                             "test.yaml:2: zeta is 0",
		ring + "zeta: 1.5":                           "at most 1",
		ring + "runs: 0":                             "runs is 0",
		ring + "iterations: -5":                      "iterations is -5",
		ring + "strategy: atcc":                      `did you mean "atc`,
		ring + "data: {dimension: 0}":                "data.dimension is 0",
		ring + "data: {target: y}":                   "no files",
		ring + "data: {dimension: 3, model: [1, 2]}": "data.model has 2 values",
		ring + "data: {noise_variance: -1}":          "data.noise_variance is -1",
		ring + "data: {regressor_variance: {uniform: [4, 1]}}":                "lowest and the highest",
		ring + "data: {regressor_covariance: [[[1, 2], [2, 1]]]}":             "eigenvalue -1",
		ring + "data: {regressor_covariance: [[[1, 0], [0.5, 1]]]}":           "symmetric",
		ring + "compression: {codec: sparsifier, rate: 31}":                   "takes 1 to 30",
		ring + "compression: {rate: 0}":                                       "compression.rate is 0",
		ring + "compression: {codec: zip}":                                    "zip",
		ring + "allocation:\n  min: 2\n  budget: 7":                           "test.yaml:4: allocation.budget",
		ring + "allocation: {at: 5}":                                          "no budget",
		ring + "allocation: {budget: 9, price: link}":                         "budget_bits",
		ring + "faults:\n- {kind: loss, probability: 1.5}":                    "test.yaml:3: faults[0].probability is 1.5",
		ring + "faults: [{kind: loss}]":                                       "no probability",
		ring + "faults: [{kind: crash, agent: 9}]":                            `names "9", but there is no such agent`,
		ring + "faults: [{kind: crash}]":                                      "needs agent",
		ring + "faults: [{kind: link-down, link: [1, 3]}]":                    "no such link",
		ring + "faults: [{kind: link-down, from: 9, until: 9}]":               "until is 9",
		ring + "faults: [{kind: partition, agents: [1, 2, 3, 4]}]":            "only one side",
		ring + "faults: [{kind: lost, probability: 0.1}]":                     `did you mean "loss"`,
		ring + "variants:\n- {name: a}\n- {name: b, compression: {rate: 99}}": `test.yaml:4: compression.rate is 99`,
	} {
		_, err := Run(t.Context(), scenarioOf(t, yaml), Options{})
		if !errors.Is(err, ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v\nwant bad input with %q", yaml, err, want)
		}
	}
}

// Readers of stored traces rely on this form. A line may gain fields, but none may change.
func TestTraceLinesKeepTheirStoredForm(t *testing.T) {
	var trace bytes.Buffer
	ran(t, scenarioOf(t, "iterations: 5\ngraph: {edges: [[north, '\"south\"']]}\nfaults: [{kind: link-down, from: 2, until: 3}]"), Options{Trace: &trace})
	sample, err := os.ReadFile("testdata/trace-v1.jsonl")
	if err != nil || len(sample) == 0 {
		t.Fatalf("no sample: %v", err)
	}
	size := regexp.MustCompile(`"message":\d+`) // the encoding is no part of the form
	for line := range strings.Lines(size.ReplaceAllString(string(sample), "")) {
		if !strings.Contains(size.ReplaceAllString(trace.String(), ""), strings.TrimSuffix(line, "}\n")) {
			t.Errorf("the trace lacks %s", line)
		}
	}
}

func TestForgettingToResumeLosesNothing(t *testing.T) {
	dir, s := t.TempDir(), onHub(t, 1, 900, "")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := Run(ctx, s, Options{CheckpointDir: dir, Progress: func(int64, int64) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	var warnings []string
	o := Options{CheckpointDir: dir, Warn: func(w string) { warnings = append(warnings, w) }}
	ran(t, onHub(t, 2, 10, ""), o)
	ran(t, onHub(t, 3, 10, ""), o) // the run before it was finished
	o.CheckpointDir, o.Resume = filepath.Join(dir, "replaced"), true
	ran(t, s, o)
	if len(warnings) != 1 || !strings.Contains(warnings[0], "held an unfinished run") {
		t.Errorf("warnings are %q", warnings)
	}
}
