package scenario

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"actc/network/internal/input"
	"actc/network/topology"
)

const everyForm = `name: every form
runs: 1e2
iterations: 100_000
step: [0.01, 2e-2]
graph:
  edges: [[1, 02], [02, null]]
  directed: yes
data:
  regressor_variance: [[1, 2]]
  noise_variance: {uniform: [0.1, 0.2]}
  jumps:
    - {at: 5}
    - {at: 010}
compression: {codec: quantizer, rate: 2.0}
allocation: {}
faults:
  - &crash {kind: crash, agent: 4}
  - {<<: *crash, agent: 5, probability: 0}
placement: {1: [1], "<<": [a]}
`

const withVariants = `name: top
seed: 7
runs: 3
graph: {kind: regular, agents: 8, degree: 4}
compression: {codec: sparsifier, rate: 6}
allocation: {budget: 60, at: 100}
variants:
  - name: merged
    graph: {agents: 10}
    compression: {rate: 9}
    allocation: {budget: null, budget_bits: 400}
  - name: replaced
    graph: {kind: ring, agents: 5}
    allocation: null
`

func TestAVariantsBudgetReplacesEitherKind(t *testing.T) {
	s := scenarioOf(t, strings.Replace(withVariants, "budget: null, ", "", 1))
	if want := scenarioOf(t, withVariants); s.YAML() != want.YAML() || s.Allocation.Budget != 60 {
		t.Errorf("got\n%swant\n%s", s.YAML(), want.YAML())
	}
}

// essence drops what text does not keep: origins, and a top level that variants replace.
func essence(s *Scenario) *Scenario {
	bare := *s
	bare.origin = input.Origin{}
	if len(s.Variants) > 0 {
		bare = Scenario{Name: s.Name, Description: s.Description, Seed: s.Seed, Runs: s.Runs, Iterations: s.Iterations, Sweep: s.Sweep}
		for _, variant := range s.Variants {
			bare.Variants = append(bare.Variants, essence(variant))
		}
	}
	return &bare
}

func TestParseReadsEveryForm(t *testing.T) {
	want := &Scenario{
		Name: "every form", Seed: 1, Runs: 100, Iterations: 100000, Step: PerAgent[float64]{0.01, 0.02},
		Graph: topology.Spec{Edges: [][]string{{"1", "02"}, {"02", "null"}}, Directed: true},
		Data: Data{
			RegressorVariance: Variance{Values: [][]float64{{1, 2}}},
			NoiseVariance:     Variance{Uniform: []float64{0.1, 0.2}},
			Jumps:             []Jump{{At: 5}, {At: 10}},
		},
		Compression: Compression{Codec: PerAgent[string]{"quantizer"}, Rate: PerAgent[int]{2}},
		Allocation:  &Allocation{},
		Faults:      []Fault{{Kind: "crash", Agent: "4"}, {Kind: "crash", Agent: "5", Probability: new(0.0)}},
		Placement:   map[string][]string{"1": {"1"}, "<<": {"a"}},
	}
	s := scenarioOf(t, everyForm)
	if !reflect.DeepEqual(essence(s), want) {
		t.Errorf("got\n%swant\n%s", s.YAML(), want.YAML())
	}
	for path, line := range map[string]int{
		"runs": 2, "graph.directed": 7, "data.jumps[1].at": 13, "faults[0]": 17, "faults[1].agent": 18,
		"seed": 0, "step[0]": 0,
	} {
		if got := s.origin.Keys[path].Line; got != line {
			t.Errorf("%s is at line %d, want %d", path, got, line)
		}
	}
}

func TestParseVarianceRows(t *testing.T) {
	for written, want := range map[string][][]float64{
		"2": {{2}}, "[1, 2]": {{1}, {2}}, "[[1, 2]]": {{1, 2}}, "[[1, 2], [3, 4]]": {{1, 2}, {3, 4}},
	} {
		s := scenarioOf(t, "data: {noise_variance: "+written+"}")
		if got := s.Data.NoiseVariance.Values; !reflect.DeepEqual(got, want) {
			t.Errorf("%s gave %v, want %v", written, got, want)
		}
		if !strings.Contains(s.YAML(), "noise_variance: "+written+"\n") {
			t.Errorf("%s was written back as\n%s", written, s.YAML())
		}
	}
}

func TestParseTakesOneCovarianceForAll(t *testing.T) {
	got := scenarioOf(t, "data: {regressor_covariance: [[1, 0.5], [0.5, 2]]}").Data.RegressorCovariance
	if want := (Covariances{{{1, 0.5}, {0.5, 2}}}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestParseCompletesVariants(t *testing.T) {
	s := scenarioOf(t, withVariants)
	sparsifier := func(rate int) Compression {
		return Compression{Codec: PerAgent[string]{"sparsifier"}, Rate: PerAgent[int]{rate}}
	}
	want := &Scenario{Name: "top", Seed: 7, Runs: 3, Variants: []*Scenario{{
		Name: "merged", Seed: 7, Runs: 3, Graph: topology.Spec{Kind: "regular", Agents: 10, Degree: 4},
		Compression: sparsifier(9), Allocation: &Allocation{BudgetBits: 400, At: 100},
	}, {
		Name: "replaced", Seed: 7, Runs: 3, Graph: topology.Spec{Kind: "ring", Agents: 5}, Compression: sparsifier(6),
	}}}
	if !reflect.DeepEqual(essence(s), want) {
		t.Errorf("got\n%swant\n%s", s.YAML(), want.YAML())
	}
	lines := s.Variants[0].origin.Keys
	if lines["compression.codec"].Line != 5 || lines["compression.rate"].Line != 10 || lines["allocation.budget"].Line != 0 {
		t.Errorf("a variant's keys are not at the lines that set them: %v", lines)
	}
}

func aliasBomb() string {
	bomb := "a0: &a0 [x, x]\n"
	for i := range 40 {
		bomb += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i+1, i)
	}
	return bomb
}

func TestParseRefuses(t *testing.T) {
	for _, c := range []struct{ source, want string }{
		{"", "s.yaml: the file is empty"},
		{"# only a comment\n---\n", "the file is empty"},
		{"a,b\n1,2\n", `s.yaml:1: the file holds "a,b 1,2"`},
		{"runs: 1\n---\nruns: 2\n", "s.yaml:2: a second document"},
		{"runs: 1\nruns: 2\n", `s.yaml:2: the key "runs" is repeated from line 1`},
		{"graph:\n\tkind: ring\n", "indent with spaces"},
		{"```yaml\nruns: 1\n```\n", "remove the ``` lines"},
		{"runs:\u00a01\nzeta: 1\n", "no-break spaces"},
		{"\nitrations: 5\n", "s.yaml:2: itrations is an unknown key; the nearest is iterations"},
		{"graph: {rul: uniform}", "graph.rul is an unknown key; the nearest is rule"},
		{"rate: 2", "rate belongs under compression"},
		{"mu: 0.1", "the nearest is step"},
		{"faults: [{kind: crash, at: 5}]", "the nearest is from"},
		{"graph: {zeta: 2}", "zeta belongs at the top level"},
		{"faults: [{kind: loss}, {probabilty: 1}]", "faults[1].probabilty is an unknown key; the nearest is probability"},
		{"data: {noise_variance: {unifrom: [1, 2]}}", "data.noise_variance.unifrom is an unknown key; the nearest is uniform"},
		{"data: {noise_variance: {}}", "gives no range"},
		{"runs: 2.5", `s.yaml:1: runs is "2.5"; expected a whole number`},
		{"runs: 1e30", "at most 18 digits"},
		{"seed: -1", `seed is "-1"; expected a whole number from 0`},
		{"compression: {rate: [1, 2.5]}", `compression.rate[1] is "2.5"`},
		{"zeta: .nan", "expected a finite number"},
		{"zeta: NaN", "expected a finite number"},
		{"step: [1, -.inf]", "step[1] is"},
		{"step: [1, null]", "step[1] is empty"},
		{"step: []", "step is an empty list"},
		{"zeta: [1]", "zeta is a list"},
		{"graph: ring", `graph is "ring"; expected a mapping`},
		{"graph: {directed: 2}", "expected true or false"},
		{"faults: {kind: loss}", "faults is a mapping; expected a list"},
		{"variants: 3", `s.yaml:1: variants is "3"`},
		{"variants: [a]", `variants[0] is "a"`},
		{"variants: [{zeta: 1}]", "has no name"},
		{"variants: [{name: a}, {name: a}]", `also named "a"`},
		{"variants:\n- name: a\n  seed: 2\n", "s.yaml:3: a variant cannot set seed"},
		{"variants: [{name: a, variants: []}]", "cannot set variants"},
		{"variants: [{name: a, zeat: null}]", "the nearest is zeta"},
		{"step: &a [*a]", "inside its own anchor"},
		{aliasBomb(), "more than 5000000 values"},
		{"step: [" + strings.Repeat("1,", 6_000_000) + "1]", "more than 5000000 values"},
		{"step: " + strings.Repeat("[", 99) + strings.Repeat("]", 99), "nest more than 32 deep"},
	} {
		_, err := Parse("s.yaml", []byte(c.source))
		if !errors.Is(err, input.ErrBad) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q gave %v, want bad input with %q", c.source, err, c.want)
		}
	}
}

func TestLoadScenarioFindsFilesBesideIt(t *testing.T) {
	dir := t.TempDir()
	for name, content := range map[string]string{
		"s.yaml": "\ufeffgraph: {file: g.txt}\r\ndata: {files: [a.csv, elsewhere.csv]}\r\nvariants: [{name: v}]\r\n",
		"g.txt":  "", "a.csv": "",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s, err := Load(filepath.Join(dir, "s.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	want := []string{filepath.Join(dir, "g.txt"), filepath.Join(dir, "a.csv"), "elsewhere.csv"}
	for _, each := range []*Scenario{s, s.Variants[0]} {
		if got := append([]string{each.Graph.File}, each.Data.Files...); !reflect.DeepEqual(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if _, err := Load(filepath.Join(dir, "absent.yaml")); !errors.Is(err, input.ErrBad) {
		t.Errorf("a missing file gave %v, want bad input", err)
	}
}

// FuzzParseScenario checks that a scenario is either refused as bad input or survives being written out.
func FuzzParseScenario(f *testing.F) {
	for _, seed := range []string{
		everyForm, withVariants, withVariants + swept, aliasBomb(),
		`{name: "\t1\n 2", description: !!binary /w==, variants: [{name: " a\nb", data: {missing: ["", ~]}}]}`,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, source string) {
		s, err := Parse("s.yaml", []byte(source))
		if err != nil {
			if !errors.Is(err, input.ErrBad) {
				t.Fatalf("%v is not marked as bad input", err)
			}
			return
		}
		if again := scenarioOf(t, s.YAML()); !reflect.DeepEqual(essence(again), essence(s)) {
			t.Fatalf("wrote\n%sand read back\n%s", s.YAML(), again.YAML())
		}
	})
}

func scenarioOf(t *testing.T, yaml string) *Scenario {
	t.Helper()
	s, err := Parse("test.yaml", []byte(yaml))
	if err != nil {
		t.Fatal(err)
	}
	return s
}
