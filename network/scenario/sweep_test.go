package scenario

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"actc/network/internal/input"
)

const swept = `sweep:
  step: [5e-3, [0.1, 0.2]]
  allocation: {at: [10, 20]} # nested
`

func settingsOf(t *testing.T, s *Scenario) []Setting {
	t.Helper()
	settings, err := s.Settings()
	if err != nil {
		t.Fatal(err)
	}
	return settings
}

func TestASweepGivesEveryCombinationOfEachVariant(t *testing.T) {
	s := scenarioOf(t, withVariants+swept)
	before := s.YAML()
	for _, each := range []*Scenario{s, scenarioOf(t, before)} {
		var got []string
		for _, setting := range settingsOf(t, each) {
			values, _ := json.Marshal(setting.Values)
			at := 0
			if a := setting.Scenario.Allocation; a != nil {
				at = a.At
			}
			got = append(got, fmt.Sprintf("%s %s %v %d", setting.Variant, values, setting.Scenario.Step, at))
		}
		want := []string{
			`merged {"allocation.at":10,"step":0.005} [0.005] 10`, `replaced {"allocation.at":10,"step":0.005} [0.005] 0`,
			`merged {"allocation.at":20,"step":0.005} [0.005] 20`, `replaced {"allocation.at":20,"step":0.005} [0.005] 0`,
			`merged {"allocation.at":10,"step":[0.1,0.2]} [0.1 0.2] 10`, `replaced {"allocation.at":10,"step":[0.1,0.2]} [0.1 0.2] 0`,
			`merged {"allocation.at":20,"step":[0.1,0.2]} [0.1 0.2] 20`, `replaced {"allocation.at":20,"step":[0.1,0.2]} [0.1 0.2] 0`,
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("the settings are\n%s", strings.Join(got, "\n"))
		}
	}
	if s.YAML() != before {
		t.Error("listing the settings changed the scenario")
	}
}

func TestSetIsLikeEditingTheFile(t *testing.T) {
	for _, c := range []struct{ before, key, value, after string }{
		{"step: [1, 2]", "step", "3", "step: 3"},
		{"step: [1, 2]", "step[1]", "3", "step: [1, 3]"},
		{"seed: 4", "seed", "null", "seed: 1"},
		{"zeta: 1", "allocation.budget", "2e1", "{zeta: 1, allocation: {budget: 20}}"},
		{"zeta: 1", "allocation.budget", "null", "zeta: 1"},
		{"allocation: {budget: 2, at: 5}", "allocation", "{every: 3}", "allocation: {every: 3}"},
		{"faults: [{kind: loss}, {kind: crash}]", "faults.1.until", "9", "faults: [{kind: loss}, {kind: crash, until: 9}]"},
		{"faults: [{kind: loss}, {kind: crash}]", "faults[0]", "null", "faults: [{kind: crash}]"},
		{"graph: {edges: [[1, 2]], rule: uniform}", "graph.kind", "ring", "graph: {kind: ring, rule: uniform}"},
		{"graph: {kind: regular, agents: 8, degree: 3, rule: uniform}", "graph.file", "a.gml", "graph: {file: a.gml, rule: uniform}"},
		{"graph: {kind: ring, agents: 8}", "graph.kind", "star", "graph: {kind: star, agents: 8}"},
		{"allocation: {budget: 2, at: 5}", "allocation.budget_bits", "80", "allocation: {budget_bits: 80, at: 5}"},
		{"allocation: {budget_bits: 80}", "allocation.budget", "2", "allocation: {budget: 2}"},
		{"data: {noise_variance: 1}", "data.noise_variance.uniform", "[1, 2]", "data: {noise_variance: {uniform: [1, 2]}}"},
		{"data: {initial: [1]}", "data.initial", "[[1], [2]]", "data: {initial: [[1], [2]]}"},
		{"data: {initial: [[1], [2]]}", "data.initial", "[3]", "data: {initial: [3]}"},
		{"data: {initial: [[1], [2]]}", "data.initial[1]", "[3]", "data: {initial: [[1], [3]]}"},
		{"placement: {1: [a]}", "placement.b.example:7000", "[b]", `placement: {1: [a], "b.example:7000": [b]}`},
		{"sweep: {step: [1], zeta: [1]}", "step", "2", "{step: 2, sweep: {zeta: [1]}}"},
		{"sweep: {step: [1], zeta: [1]}", "sweep.step", "[2, 3]", "sweep: {step: [2, 3], zeta: [1]}"},
		{"sweep: {step: [1]}", "sweep", "null", "seed: 1"},
		{"variants: [{name: a, zeta: 1}, {name: b}]", "zeta", "0.5", "{zeta: 0.5, variants: [{name: a}, {name: b}]}"},
		{"variants: [{name: a}, {name: b}]", "variants[1].zeta", "1", "variants: [{name: a}, {name: b, zeta: 1}]"},
		{"zeta: 1", "variants", "[{name: a}]", "{zeta: 1, variants: [{name: a}]}"},
		{"variants: [{name: a}, {name: b, faults: [{kind: loss}]}]", "faults[0].from", "5", "variants: [{name: a}, {name: b, faults: [{kind: loss, from: 5}]}]"},
	} {
		s := scenarioOf(t, c.before)
		shallow, untouched := *s, s.YAML()
		if err := s.Set(c.key, c.value); err != nil || s.YAML() != scenarioOf(t, c.after).YAML() {
			t.Errorf("%s with %s=%s gives %v and\n%s", c.before, c.key, c.value, err, s.YAML())
		}
		if shallow.YAML() != untouched {
			t.Errorf("%s=%s also changed a copy of the scenario", c.key, c.value)
		}
	}
}

func TestBadSweepsAreRefusedByLine(t *testing.T) {
	many := strings.ReplaceAll(fmt.Sprint([33]int{}), " ", ",")
	for sweep, want := range map[string]string{
		"stpe: [1]":   "test.yaml:2: in sweep, stpe is an unknown key; the nearest is step",
		"zeta: [1,x]": `test.yaml:2: in sweep, zeta is "x"`,
		"zeta: 1":     `test.yaml:2: sweep gives "zeta" no list`,
		"zeta: []":    "test.yaml:2: sweep.zeta has no values",
		"zeta: [1,1]": "test.yaml:2: sweep.zeta lists 1 twice",
		"seed: [1,2]": "test.yaml:2: sweep.seed cannot be swept",

		"graph.agents: [1]\n  graph: [{}]": "test.yaml:3: sweep.graph replaces graph.agents",
		"step: [" + many[1:] + "\nvariants: [" + func() (list string) {
			for i := range 32 {
				list += fmt.Sprintf("{name: v%d},", i)
			}
			return list
		}() + "]": "past 1024 settings",
	} {
		s, err := Parse("test.yaml", []byte("sweep:\n  "+sweep))
		if err == nil {
			_, err = s.Settings()
		}
		if !errors.Is(err, input.ErrBad) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s gives %v, want %s", sweep, err, want)
		}
	}
}

func TestSweptFilesAreFoundBesideTheScenario(t *testing.T) {
	dir := t.TempDir()
	for name, content := range map[string]string{"a.txt": "", "s.yaml": "sweep: {graph: [{file: a.txt}], data.files: [[a.txt, b.txt]]}"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s, err := Load(filepath.Join(dir, "s.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	got, near := settingsOf(t, s)[0].Scenario, filepath.Join(dir, "a.txt")
	if got.Graph.File != near || !reflect.DeepEqual(got.Data.Files, PerAgent[string]{near, "b.txt"}) {
		t.Errorf("the files are %q and %q", got.Graph.File, got.Data.Files)
	}
}

func FuzzSet(f *testing.F) {
	f.Add("faults[0].link", "[a, b]")
	f.Add("sweep.graph", "[{kind: ring}, ~, \"a\\nb\"]")
	f.Add("variants.1.data.initial", "[[1]]")
	f.Add("placement.a", "&x [b]")
	f.Fuzz(func(t *testing.T, key, value string) {
		for _, source := range []string{everyForm, withVariants + swept} {
			s := scenarioOf(t, source)
			err := s.Set(key, value)
			if err == nil {
				_, err = scenarioOf(t, s.YAML()).Settings()
			}
			if err != nil && !errors.Is(err, input.ErrBad) {
				t.Fatalf("%v is not marked as bad input", err)
			}
		}
	})
}
