package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"actc/network"
)

const (
	sensors = "../../examples/sensors.csv"
	small   = "testdata/small.yaml"
)

// asProgram makes the test binary act as actc, for tests that need a process.
const asProgram = "ACTC_TEST_AS_PROGRAM"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	m.Run()
}

// actc runs a command line that must end with the given status.
func actc(t *testing.T, status int, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs bytes.Buffer
	if got := execute(t.Context(), append([]string{}, args...), &out, &errs); got != status {
		t.Fatalf("actc %s: status %d, want %d\n%s", strings.Join(args, " "), got, status, &errs)
	}
	return out.String(), errs.String()
}

func decode[T any](t *testing.T, text string) *T {
	t.Helper()
	var value T
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&value); err != nil {
		t.Fatalf("%v in %.200q", err, text)
	}
	return &value
}

// result runs a command line that must succeed, with --json.
func result(t *testing.T, args ...string) *network.Result {
	t.Helper()
	stdout, _ := actc(t, statusDone, append(args, "--json")...)
	return decode[network.Result](t, stdout)
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// write makes a file in a new folder.
func write(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%.3000s", part, text)
		}
	}
}

func TestBadInputIsRefusedWithItsCause(t *testing.T) {
	file := write(t, "typo.yaml", "runs: 1\nzeat: 0.1\n")
	for _, c := range []struct{ line, want string }{
		{"rnu", "run"},
		{"run hbu", "the nearest example is hub"},
		{"run absent.yaml", "cannot read absent.yaml"},
		{"run FILE", "typo.yaml:2: zeat is an unknown key; the nearest is zeta"},
		{"run hub loss", `"loss" is one argument too many`},
		{"run --itrations 5", "the nearest is --iterations"},
		{"run --period 5", "write --set period=VALUE"},
		{"plan hub --codec sign", "write --set compression.codec=VALUE"},
		{"run --budget-bits 80", "write --set allocation.budget_bits=VALUE"},
		{"run --sweep step=1,2", "write --set 'sweep.KEY=[A, B]'"},
		{"fit --zeta 1", "the nearest is"},
		{"run --runs 0", "from 1 up"},
		{"run --iterations -5", "from 1 up"},
		{"run --iterations 2.5", "a whole number"},
		{"run --seed -1", "from 0 up"},
		{"run --wait 5", "with its unit"},
		{"run --out=", "not empty"},
		{"run --resume", "--out DIR"},
		{"run --hosts=", "an empty address"},
		{"run --out FILE/under", "cannot write"},
		{"run --trace FILE/under", "cannot write the trace"},
		{"fit --target load", "an argument is missing"},
		{"fit " + sensors, "--target is missing"},
		{"fit " + sensors + " --target laod", "load"},
		{"fit " + sensors + " --target load --holdout 1", "a fraction"},
		{"fit " + sensors + " --target load --radius 2", "add --graph"},
		{"fit " + sensors + " --target load --warmup 9", "add --follow"},
		{"predict FILE " + sensors, "typo.yaml"},
		{"plan", "an argument is missing"},
		{"plan hub --budget 20 --budget-bits 400", "budget-bits"},
		{"plan hub --budget 20 --target-db -19", "give one of them"},
		{"plan hub --budget 5", "budget"},
		{"plan hub --target-db NaN", "an error in dB"},
		{"examples figur", "the nearest example is figure1"},
		{"node", "--listen is missing"},
		{"completion fsh", "fish"},
	} {
		args := strings.Fields(c.line)
		for i := range args {
			args[i] = strings.Replace(args[i], "FILE", file, 1)
		}
		stdout, stderr := actc(t, statusBadInput, args...)
		if stdout != "" || !strings.Contains(stderr, c.want) {
			t.Errorf("actc %s printed %q and said %q, want only %q said", c.line, stdout, stderr, c.want)
		}
	}
}

func TestVersionAndCompletion(t *testing.T) {
	for line, want := range map[string]string{
		"--version": "actc version ", "--help": "Exit status", "completion bash": "complete ",
		"__complete run fig": "figure3", "__complete examples st": "starved", "__complete fit --codec d": "dithered",
	} {
		stdout, _ := actc(t, statusDone, strings.Fields(line)...)
		contains(t, stdout, want)
	}
}
