package network

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"os"
	"strings"
	"testing"
	"time"

	"actc/agent/compress"
	"actc/agent/data"
)

const smallRing = "iterations: 300\ngraph: {kind: ring, agents: 4}\n"

func TestExtremeScenariosGiveFiniteResults(t *testing.T) {
	const budget = smallRing + "allocation: {budget: 12}\n"
	for _, yaml := range []string{
		"iterations: 1\ngraph: {weights: [[1]]}\nallocation: {budget: 3}",
		budget + "data: {noise_variance: 0, regressor_variance: 0}",
		budget + "data: {noise_variance: 0, model: [1, 2], initial: [1, 2]}",
		budget + "step: 1e-17\ndata: {noise_variance: 1e15, regressor_variance: 1e15, model: [1e15, -1e15], drift: 1e15}",
		budget + "strategy: atc\nstep: 1e-200\nzeta: 1e-200",
		budget + "faults: [{kind: crash, agents: [1, 2, 3, 4]}]",
		budget + "faults: [{kind: corrupt, probability: 1}]",
		smallRing + "allocation: {budget: 12, every: 1}\nfaults: [{kind: slow, agent: 1, rounds: 30}]",
		smallRing + "compression: {codec: [none, quantizer, sparsifier, dithered]}\nallocation: {budget_bits: 1500, min: 6, max: 20}",
	} {
		t.Run(yaml, func(t *testing.T) { repeatable(t, ran(t, scenarioOf(t, yaml), Options{})) }) // JSON has no NaN or Inf
	}
}

func TestPerronIsEstimatedAgainWhenALinkThatTheConsensusMissedHeals(t *testing.T) {
	for _, more := range []string{
		"faults: [{kind: link-down, until: 5}]",
		"faults: [{kind: partition, agents: [5, 9, 10], until: 100}]",
		"faults: [{kind: link-down, link: [1, 2], until: 400}]\nrepair: none",
	} {
		r := ran(t, onHub(t, 1, 600, more), Options{})
		for k, want := range r.Graph.Perron() {
			near(t, more+": perron", &r.Agents[k].Perron, want, 1e-4*want)
		}
	}
}

func TestAResumedRunRemembersWhomTheConsensusMissed(t *testing.T) {
	s := onHub(t, 1, 600, "faults: [{kind: link-down, until: 5}]")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	dir := t.TempDir()
	if _, err := Run(ctx, s, Options{CheckpointDir: dir, Progress: func(_, _ int64) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	if repeatable(t, ran(t, s, Options{CheckpointDir: dir, Resume: true})) != repeatable(t, ran(t, s, Options{})) {
		t.Error("the resumed result differs")
	}
}

func TestALinkThatLosesEverythingSplitsTheNetwork(t *testing.T) {
	for _, kind := range []string{"loss", "burst"} {
		r := ran(t, onHub(t, 1, 50, "faults: [{kind: "+kind+", probability: 1, link: [1, 5]}]"), Options{})
		if len(r.Faults.Parts) != 2 {
			t.Errorf("%s: the parts are %v, want two", kind, r.Faults.Parts)
		}
	}
}

func TestDivergenceIsNoCrash(t *testing.T) {
	r, err := Run(t.Context(), scenarioOf(t, `
graph: {kind: path, agents: 5}
step: [0.01, 0.01, 1e6, 0.01, 0.01]
faults: [{kind: loss, probability: 0}]`), Options{})
	if !errors.Is(err, ErrDiverged) || r.Faults.Parts != nil || r.Agents[2].Down {
		t.Errorf("got %v, with the parts %v and agent 3 down: %t", err, r.Faults.Parts, r.Agents[2].Down)
	}
}

func TestALateJumpDoesNotRaiseTheLevelToRecoverTo(t *testing.T) {
	s := onHub(t, 4, 4000, goodRates)
	s.Data.Jumps = []Jump{{At: 1200}, {At: 3100}}
	// From 0 dB to -19, as at the start.
	for _, event := range ran(t, s, Options{}).Faults.Events {
		near(t, "recovery", new(float64(*event.RecoveryIterations)), 540, 100)
	}
}

func TestWhatWouldExhaustMemoryIsRefused(t *testing.T) {
	limit := "the limit is 8 GiB"
	if bits.UintSize == 32 {
		limit = "the limit is 1 GiB"
	}
	for _, yaml := range []string{
		"graph: {kind: regular, agents: 2000, degree: 100}\nconsensus: vector",
		"graph: {kind: ring, agents: 10000}\niterations: 20000\nfaults: [{kind: delay, rounds: 10000}]",
	} {
		if _, err := Plan(scenarioOf(t, yaml), PlanOptions{}); !errors.Is(err, ErrBadInput) || !strings.Contains(err.Error(), limit) {
			t.Errorf("%s\ngot %v, want it refused with the limit", yaml, err)
		}
	}
}

func TestAFailureToSaveOnInterruptionIsReported(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	dir := t.TempDir() + "/checkpoints"
	_, err := Run(ctx, onHub(t, 1, 900, ""), Options{CheckpointDir: dir, CheckpointEvery: time.Hour, Progress: func(_, _ int64) {
		if err := errors.Join(os.RemoveAll(dir), os.WriteFile(dir, nil, 0o600)); err != nil {
			t.Error(err)
		}
		cancel()
	}})
	if err == nil || !strings.Contains(err.Error(), "checkpoints") {
		t.Errorf("got %v, want to hear that no checkpoint was written", err)
	}
}

func TestAnInterruptionGivesTheContextsError(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	r, err := Run(ctx, onHub(t, 1, 900, ""), Options{Progress: func(_, _ int64) { cancel(errors.New("the program's own cause")) }})
	if !errors.Is(err, context.Canceled) || !r.Partial {
		t.Errorf("got %v, want a partial result and context.Canceled", err)
	}
}

func TestALongConsensusCanBeInterrupted(t *testing.T) {
	statistical(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r, err := Run(ctx, scenarioOf(t, "graph: {kind: path, agents: 3000}\ndata: {dimension: 1}"), Options{Source: func(_, _ int) data.Source {
		cancel()
		return data.Func(func(int, []float64) (float64, bool) { return 0, false })
	}})
	if !errors.Is(err, context.Canceled) || r.Ledger.Kinds[0].Messages > 2e6 {
		t.Errorf("got %v, after %+v", err, r.Ledger.Kinds[0])
	}
}

// A faultyCodec is the uncompressed one with the flaws that are set.
type faultyCodec struct {
	compress.None
	noRates, noCost, refuses, garbles bool
}

func (faultyCodec) Name() string { return "faulty" }

func (c faultyCodec) Rates(dimension int) (lowest, highest int) {
	if c.noRates {
		return 2, 1
	}
	return c.None.Rates(dimension)
}

func (c faultyCodec) Cost(dimension, rate int) compress.Cost {
	if c.noCost {
		return compress.Cost{FormulaBits: math.NaN()}
	}
	return c.None.Cost(dimension, rate)
}

func (c faultyCodec) Decode(dst []float64, payload []byte, rate int, seed uint64) error {
	if c.refuses {
		return errors.New("refused")
	}
	err := c.None.Decode(dst, payload, rate, seed)
	if c.garbles {
		dst[0] = math.NaN()
	}
	return err
}

func TestAProgramsOwnCodecIsNamedWhenItMisbehaves(t *testing.T) {
	for codec, want := range map[compress.Codec]string{
		nil:                        "Options.Codecs has a nil",
		faultyCodec{noRates: true}: "codec faulty takes rates from 2 to 1",
		faultyCodec{noCost: true}:  "codec faulty reports",
		faultyCodec{refuses: true}: "check that codec faulty",
		faultyCodec{garbles: true}: "check that codec faulty",
	} {
		_, err := Run(t.Context(), scenarioOf(t, smallRing+"compression: {codec: faulty}"), Options{Codecs: []compress.Codec{codec}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", codec, err, want)
		}
	}
}

func TestAProgramsOwnSourceIsNamedWhenItGivesNaN(t *testing.T) {
	r, err := Run(t.Context(), scenarioOf(t, smallRing), Options{Source: func(_, _ int) data.Source {
		return data.Func(func(int, []float64) (float64, bool) { return math.NaN(), true })
	}})
	if err == nil || !strings.Contains(err.Error(), "check that Options.Source") {
		t.Errorf("got %v", err)
	}
	repeatable(t, r)
}
