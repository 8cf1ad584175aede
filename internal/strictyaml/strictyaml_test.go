package strictyaml

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
	"pgregory.net/rapid"
)

type settings struct {
	Name   string         `yaml:"name,omitempty"`
	Step   *float64       `yaml:"step,omitempty" like:"mu"`
	Runs   int            `yaml:"runs,omitempty"`
	Seed   uint64         `yaml:"seed,omitempty"`
	Quiet  bool           `yaml:"quiet,omitempty"`
	Rates  map[string]int `yaml:"rates,omitempty"`
	Faults []fault        `yaml:"faults,omitempty"`
}

type fault struct {
	Kind  string `yaml:"kind,omitempty"`
	Agent int    `yaml:"agent,omitempty"`
}

func read(document string) (s settings, err error) {
	node, err := Parse([]byte(document))
	if err == nil {
		err = Decode(node, &s)
	}
	return s, err
}

func parsed(t *testing.T, document string) *yaml.Node {
	t.Helper()
	node, err := Parse([]byte(document))
	if err != nil {
		t.Fatal(err)
	}
	return node
}

var readable = map[string]settings{
	"name: 007":                        {Name: "007"},
	"name: no":                         {Name: "no"},
	"name: !!binary /w==":              {Name: "\xff"},
	"step: 0":                          {Step: new(0.0)},
	"step:\nrates: {a: ~}":             {},
	"runs: 1e5":                        {Runs: 100_000},
	"runs: 010":                        {Runs: 10},
	"seed: 18_446_744_073_709_551_615": {Seed: math.MaxUint64},
	"quiet: Yes":                       {Quiet: true},
	"---\n---\nrates: {1: 2.0}\n---":   {Rates: map[string]int{"1": 2}},
	"faults: [&a {kind: loss, agent: 1}, *a, {agent: 2, <<: [{kind: cut}, *a]}]": {Faults: []fault{{"loss", 1}, {"loss", 1}, {"cut", 2}}},
}

func TestValuesAreReadAsWritten(t *testing.T) {
	for document, want := range readable {
		if got, err := read(document); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q gives %+v, %v; want %+v", document, got, err, want)
		}
	}
}

func TestRefusalsNameThePlaceAndTheRemedy(t *testing.T) {
	for document, want := range map[string]string{
		"# nothing":                   "f: the file is empty",
		"[1]":                         "f:1: the file holds a list",
		"runs: 1\n---\nruns: 2":       "f:2: a second document",
		"runs: 1\nruns: 2":            `f:2: the key "runs" is repeated from line 1`,
		"[a]: 1":                      "f:1: a list is used as a key",
		"<<: 3":                       `f:1: << merges "3"`,
		"faults: &a [*a]":             "f:1: the alias *a is inside its own anchor",
		"rates:\n\ta: 1":              "indent with spaces",
		"```\nruns: 1\n```":           "remove the ``` lines",
		"runs: 1\nname:\u00a0a\nb: 1": "no-break spaces",
		"name: a\nrnus: 1":            "f:2: rnus is an unknown key; the nearest is runs",
		"MU: 1":                       "the nearest is step",
		"agent: 1":                    "agent belongs under faults",
		"faults: [{seed: 1}]":         "seed belongs at the top level",
		"faults:\n- {}\n- agent: x":   `f:3: faults[1].agent is "x"; expected a whole number`,
		"faults: {kind: a}":           "faults is a mapping; expected a list",
		"faults: [3]":                 "expected a mapping with keys from kind and agent",
		"rates: [1]":                  "rates is a list; expected a mapping",
		"rates: {a: 1.5}":             `rates.a is "1.5"; expected a whole number`,
		"name: [a]":                   "expected one name",
		"quiet: 1":                    "expected true or false",
		"step: .nan":                  "expected a finite number",
		"step: inf":                   "expected a finite number",
		"step: 0,5":                   "such as 0.25",
		"seed: -1":                    "from 0 to 18446744073709551615",
		"runs: 1e19":                  fmt.Sprintf("at most %d digits", len(strconv.Itoa(math.MaxInt))-1),
	} {
		if _, err := read(document); err == nil || !strings.Contains(InFile("f", err).Error(), want) {
			t.Errorf("%q gives %v, want an error with %q", document, err, want)
		}
	}
}

func TestDocumentsPastTheLimitsAreRefused(t *testing.T) {
	doubling := []string{"k0: &k0 [1, 1]"}
	for i := 1; i < 30; i++ {
		doubling = append(doubling, fmt.Sprintf("k%d: &k%[1]d [*k%d, *k%[2]d]", i, i-1))
	}
	nested := func(depth int) string { return "a: " + strings.Repeat("[", depth) + strings.Repeat("]", depth) }
	parsed(t, nested(maxDepth))
	for _, c := range []struct{ document, want string }{
		{nested(maxDepth + 1), "more than 32 deep"},
		{strings.Join(doubling, "\n"), "more than 5000000 values"},
		{"a: [" + strings.Repeat("1,", MaxValues) + "]", "more than 5000000 values"},
	} {
		if _, err := Parse([]byte(c.document)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.40q gives %v, want an error with %q", c.document, err, c.want)
		}
	}
}

func TestMergeLaysOneMappingOverAnother(t *testing.T) {
	base := parsed(t, "name: a\nruns: 2\nrates: {x: 1, y: 2}\nfaults: [{agent: 1}, {agent: 2}]")
	over := parsed(t, "runs: ~\nseed: 3\nquiet: true\nrates: {y: 5}\nfaults: [{kind: cut}]")
	before, _ := Text(base)
	merged := Merge(base, Without(over, "quiet"))

	var got settings
	want := settings{Name: "a", Seed: 3, Rates: map[string]int{"x": 1, "y": 5}, Faults: []fault{{Kind: "cut"}}}
	if err := Decode(merged, &got); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}
	if after, _ := Text(base); after != before || Get(over, "quiet") == nil {
		t.Errorf("the arguments were changed; the base is now\n%s", after)
	}
	if Get(merged, "runs") != nil {
		t.Error("a null does not read as an absent key")
	}
}

func TestKeysSayWhereEachWasWritten(t *testing.T) {
	node := parsed(t, "step: 0.5\nname:\nfaults:\n  - kind: cut\n    agent: 2")
	want := map[string]Key{
		"step": {1, new(0.5)}, "faults": {3, nil}, "faults[0]": {4, nil}, "faults[0].kind": {4, nil}, "faults[0].agent": {5, new(2.0)},
	}
	if got := Keys(node); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := Size(node); got != 12 {
		t.Errorf("the size is %d, want 12", got)
	}
}

func written(t rapid.TB, s any) string {
	t.Helper()
	node, err := Encode(s)
	if err != nil {
		t.Fatal(err)
	}
	document, err := Text(node)
	if err != nil {
		t.Fatal(err)
	}
	return document
}

func TestTheLayoutIsAPersons(t *testing.T) {
	got := written(t, settings{Name: "4", Rates: map[string]int{"<<": 1}, Faults: []fault{{"cut", 2}}})
	if want := "name: 4\nrates:\n  \"<<\": 1\nfaults:\n  - {kind: cut, agent: 2}\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	words := rapid.OneOf(rapid.String(), rapid.SampledFrom([]string{"<<", "null", "~", "007", "1e3", "yes", " a\n b", "#", "\xff"}))
	rapid.Check(t, func(t *rapid.T) {
		want := settings{
			Name:   words.Draw(t, "name"),
			Step:   new(rapid.Float64().Draw(t, "step")),
			Runs:   rapid.Int().Draw(t, "runs"),
			Seed:   rapid.Uint64().Draw(t, "seed"),
			Rates:  map[string]int{words.Draw(t, "key"): 1},
			Faults: []fault{{Kind: words.Draw(t, "kind")}},
		}
		if got, err := read(written(t, want)); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%q gives %+v, %v", written(t, want), got, err)
		}
	})
}

func TestAKeyMayHoldOneRowOrSeveral(t *testing.T) {
	for document, rows := range map[string]int{"data:\n  start: [1, 2]\n": 0, "data:\n  start: [[1], [2]]\n": 2} {
		var s struct {
			Data struct {
				Row  []int   `yaml:"start,omitempty"`
				Rows [][]int `yaml:"start[],omitempty"`
			} `yaml:"data"`
		}
		if err := Decode(parsed(t, document), &s); err != nil || len(s.Data.Rows) != rows || written(t, s) != document {
			t.Errorf("%q gives %+v, %v", document, s, err)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for document := range readable {
		f.Add(document)
	}
	f.Fuzz(func(t *testing.T, document string) {
		first, err := read(document)
		if err != nil {
			if _, placed := errors.AsType[*Error](err); !placed && !strings.Contains(err.Error(), "is empty") {
				t.Fatalf("%v is no fault of the document", err)
			}
			return
		}
		once := written(t, first)
		if second, err := read(once); err != nil || written(t, second) != once {
			t.Fatalf("%q reads back as %+v, %v", once, second, err)
		}
	})
}
