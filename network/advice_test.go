package network

import (
	"errors"
	"strings"
	"testing"
)

const shortRun = "iterations: 200\ngraph: {kind: ring, agents: 5}\ndata: {dimension: 8}\n"

func TestTheRemedyForDivergenceQuotesTheScenariosOwnNumbers(t *testing.T) {
	for setting, want := range map[string]string{
		"step: 30\ncompression: {codec: none}": "lower step (now 30), or zeta (now 0.1)",
		"step: 30\nstrategy: atc":              "whose product is now 3",
		"step: 30\nstrategy: alone":            "whose product is now 3",
		"step: 0.03\nzeta: 1\nstrategy: choco\ncompression: {codec: top-k, rate: 1}": "lower zeta (now 1)",
	} {
		if _, err := Run(t.Context(), scenarioOf(t, shortRun+setting), Options{}); !errors.Is(err, ErrDiverged) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", setting, err, want)
		}
	}
}

func TestWhatWouldMisleadIsPointedOut(t *testing.T) {
	const (
		growing  = "far above where it started"
		idle     = "sweep.compression.rate changes neither"
		missed   = "faults[0] strikes no message"
		wasteful = "a low zeta discards"
	)
	for _, c := range []struct {
		setting, words string
		want           bool
	}{
		{"step: 0.001\nzeta: 1\nstrategy: choco\ncompression: {codec: top-k, rate: 1}\nfaults: [{kind: duplicate, probability: 0.1}]", growing, true},
		{"faults: [{kind: crash, agent: 1, from: 100, until: 160, state: lose}]", growing, false},
		{"strategy: choco\ncompression: {codec: sign}\nsweep: {step: [0.01, 0.02], compression.rate: [1, 2]}", idle, true},
		{"sweep: {strategy: [atc, actc], compression.rate: [1, 2]}", idle, false},
		{"variants: [{name: a, strategy: atc}, {name: b}]\nsweep: {compression.rate: [1, 2]}", idle, false},
		{"strategy: atc\nsweep: {step: [0.01, 0.02], compression.rate: [1]}", idle, false},
		{"period: 10\nfaults: [{kind: link-down, from: 101, until: 110}]", missed, true},
		{"period: 10\nfaults: [{kind: link-down, from: 101, until: 111}]", missed, false},
		{"period: 10\nfaults: [{kind: link-down, from: 100, until: 101}]", missed, false},
		{"period: 10\nfaults: [{kind: crash, agent: 1, from: 101, until: 105}]", missed, false},
		{"period: 10", wasteful, true},
		{"period: 10\nzeta: 1\nstep: 0.001", wasteful, false},
		{"period: 10\nstrategy: choco", wasteful, false},
	} {
		r := ran(t, scenarioOf(t, shortRun+c.setting), Options{})
		if said := says(r.Warnings, c.words) || says(r.Notes, c.words); said != c.want {
			t.Errorf("%s: %q is said: %t; warnings %q, notes %q", c.setting, c.words, said, r.Warnings, r.Notes)
		}
		if c.words == missed && (r.Faults.Lost == 0 && r.Faults.Events[0].Kind != "crash") != c.want {
			t.Errorf("%s: %g messages were lost", c.setting, r.Faults.Lost)
		}
	}
}

func TestATargetThatLacksItsMinusIsPointedOut(t *testing.T) {
	for target, want := range map[float64]bool{20: true, -20: false} {
		if f := planned(t, scenarioOf(t, shortRun), &target); says(f.Notes, "did you mean") != want {
			t.Errorf("%g dB: the notes are %q", target, f.Notes)
		}
	}
}

func TestASweepWarnsOnceOfWhatItsSettingsShare(t *testing.T) {
	var warnings []string
	ran(t, scenarioOf(t, shortRun+"compression: {codec: sign}\nsweep: {period: [1, 2, 3, 4, 500]}"),
		Options{Warn: func(warning string) { warnings = append(warnings, warning) }})
	if len(warnings) != 2 || !says(warnings, `variants "period=1", "period=2", "period=3" and 2 more: codec sign is biased`) ||
		!says(warnings, `variant "period=500": period is 500`) {
		t.Errorf("the warnings are %q", warnings)
	}
}
