package main

import (
	"encoding/csv"
	"errors"
	"io/fs"
	"math"
	"net"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"actc/cmd/actc/internal/terminal"
	"actc/examples"
	"actc/network"
)

func TestEveryExampleRuns(t *testing.T) {
	list, _ := actc(t, statusDone, "examples")
	for _, name := range examples.Names() {
		t.Run(name, func(t *testing.T) {
			source, _ := actc(t, statusDone, "examples", name)
			s, err := network.ParseScenario(name, []byte(source))
			if err != nil || s.Name != name || s.Description == "" {
				t.Fatalf("got %+v and %v, want a scenario with its name and a description", s, err)
			}
			contains(t, list, s.Description)
			stdout, _ := actc(t, statusDone, "run", name, "--runs", "1", "--iterations", "20")
			contains(t, stdout, name+": ", " dB")
		})
	}
}

func TestPlainRunShowsTheGain(t *testing.T) {
	stdout, _ := actc(t, statusDone, "run", "--runs", "2")
	contains(t, stdout, "hub: 10 agents, 18 directed links", "Reallocation (kkt) at iteration 1,600: a gain of")
}

// fieldPaths adds the path of every field under a decoded JSON value to paths.
func fieldPaths(paths map[string]bool, prefix string, value any) map[string]bool {
	switch value := value.(type) {
	case map[string]any:
		for key, child := range value {
			paths[prefix+key] = true
			fieldPaths(paths, prefix+key+".", child)
		}
	case []any:
		for _, child := range value {
			fieldPaths(paths, prefix, child)
		}
	}
	return paths
}

// Scripts hold on to the fields of the stored sample, so a result may only add to them.
func TestJSONKeepsItsFields(t *testing.T) {
	stdout, _ := actc(t, statusDone, "run", small, "--json")
	sample := read(t, "testdata/result.json")
	got := fieldPaths(map[string]bool{}, "", *decode[any](t, stdout))
	for path := range fieldPaths(map[string]bool{}, "", *decode[any](t, sample)) {
		if !got[path] {
			t.Errorf("the field %s is gone", path)
		}
	}
	r := decode[network.Result](t, stdout)
	if stored := decode[network.Result](t, sample); r.Version != stored.Version {
		t.Errorf("the version is %d; add a sample of it", r.Version)
	}
	// Three agents each send a norm and four signed components of 3 bits, eight times.
	if want := 8.0 * 3 * (32 + 4*(3+1)); r.Bits.Formula != want || *r.Links != 4 {
		t.Errorf("got %v formula bits on %d links, want %v on 4", r.Bits.Formula, *r.Links, want)
	}
}

func TestFlagsReplaceTheScenario(t *testing.T) {
	r := result(t, "run", small, "--seed", "0", "--runs", "3", "--iterations", "1e2")
	if r.Seed != 0 || r.Runs != 3 || r.Iterations != 100 {
		t.Errorf("got seed %d and %d runs of %d iterations", r.Seed, r.Runs, r.Iterations)
	}
}

func TestOutHoldsWhatReproducesTheResult(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "out")
	stdout, _ := actc(t, statusDone, "run", "starved", "--runs", "1", "--iterations", "50", "--seed", "5", "--json", "--out", dir)
	if read(t, dir, "result.json") != stdout {
		t.Error("result.json is not what --json printed")
	}
	contains(t, read(t, dir, "report.html"), "<svg")
	first, again := decode[network.Result](t, stdout), result(t, "run", filepath.Join(dir, "scenario.yaml"))
	for i, variant := range first.Variants {
		if variant.Digest == "" || variant.Digest != again.Variants[i].Digest {
			t.Errorf("%s: digest %q, and from scenario.yaml %q", variant.Name, variant.Digest, again.Variants[i].Digest)
		}
	}
}

func TestInputsAreNotWrittenOver(t *testing.T) {
	const source = "# my notes\niterations: 20\ndata: {files: ledger-agents.csv, target: load, agents: 2}\n"
	table := write(t, "ledger-agents.csv", read(t, sensors))
	scenario := filepath.Join(filepath.Dir(table), "scenario.yaml")
	if err := os.WriteFile(scenario, []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	_, stderr := actc(t, statusDone, "run", scenario, "--out", filepath.Dir(table))
	contains(t, stderr, "ledger-agents.csv is an input")
	actc(t, statusBadInput, "run", scenario, "--trace", table)
	if read(t, scenario) != source || read(t, table) != read(t, sensors) {
		t.Error("an input was written over")
	}
}

func TestRefusedRunLeavesNoMark(t *testing.T) {
	bad := write(t, "bad.yaml", strings.Replace(read(t, small), "step: 0.05", "step: [1, 2]", 1))
	old := write(t, "old.jsonl", "precious\n")
	fresh := filepath.Join(t.TempDir(), "fresh")
	actc(t, statusBadInput, "run", bad, "--trace", old, "--out", fresh)
	actc(t, statusBadInput, "run", bad, "--trace", fresh)
	if _, err := os.Stat(fresh); !errors.Is(err, fs.ErrNotExist) || read(t, old) != "precious\n" {
		t.Errorf("the new path gave %v, and the old trace holds %q", err, read(t, old))
	}
}

func TestTraceReplacesAFileOrGoesToStandardOutput(t *testing.T) {
	path := write(t, "trace.jsonl", "old\n")
	actc(t, statusDone, "run", small, "--trace", path)
	trace := read(t, path)
	if lines := strings.Count(trace, "\n"); lines < 8*4 {
		t.Errorf("the trace has %d lines, for 8 iterations on 4 links", lines)
	}
	for line := range strings.Lines(trace) {
		decode[map[string]any](t, line)
	}
	if stdout, stderr := actc(t, statusDone, "run", small, "--trace", "-"); stdout != trace || !strings.Contains(stderr, "small: ") {
		t.Errorf("want the trace alone, and the summary on standard error; got\n%s", stdout)
	}
}

func TestFilesOfAnEarlierResultAreNamed(t *testing.T) {
	dir := t.TempDir()
	actc(t, statusDone, "fit", sensors, "--target", "load", "--site", "site", "--iterations", "9", "--out", dir)
	_, stderr := actc(t, statusDone, "run", small, "--out", dir)
	contains(t, stderr, "not part of this result", "model.json")
	if strings.Contains(stderr, "learning-curve") {
		t.Errorf("a file that was replaced is named as left over: %s", stderr)
	}
	read(t, dir, "model.json")
}

func TestAnEmptyResultReplacesNoEarlierOne(t *testing.T) {
	dir := t.TempDir()
	actc(t, statusDone, "run", small, "--out", dir)
	var said strings.Builder
	out := folder{dir: dir}
	if err := out.open(terminal.NewConsole(&said), nil); err != nil {
		t.Fatal(err)
	}
	dead := decode[network.Result](t, `{"iterations": 500, "agents": [{"backlog": 0}]}`)
	if !out.holdsMoreThan(dead) || !out.holdsMoreThan(new(network.Result)) || out.holdsMoreThan(result(t, "run", small)) {
		t.Error("want only a stream with no model and a run of no iteration to be held back")
	}
	contains(t, said.String(), "stays as it is")
}

func TestDivergenceFailsButKeepsTheEvidence(t *testing.T) {
	wild := write(t, "wild.yaml", strings.Replace(read(t, small), "step: 0.05", "step: 5", 1))
	dir := t.TempDir()
	_, stderr := actc(t, statusFailed, "run", wild, "--iterations", "2000", "--out", dir, "--trace", filepath.Join(dir, "trace"))
	contains(t, stderr, "diverged", "iteration", "agent")
	if decode[network.Result](t, read(t, dir, "result.json")).Diverged == nil || read(t, dir, "trace") == "" {
		t.Error("the saved result or the trace does not show the run")
	}
}

func TestTakenPortIsRefused(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	_, stderr := actc(t, statusBadInput, "run", small, "--serve", listener.Addr().String())
	contains(t, stderr, listener.Addr().String())
}

func TestControlCharactersStayOffTheTerminal(t *testing.T) {
	scenario := write(t, "s.yaml", strings.Replace(read(t, small), "[2, 3]", `[2, "\e[2J\x9b"]`, 1))
	summary, _ := actc(t, statusDone, "run", scenario)
	object, _ := actc(t, statusDone, "run", scenario, "--json")
	_, message := actc(t, statusBadInput, "run", "\x1b[2J\u009b.yaml")
	if all := summary + object + message; strings.ContainsAny(all, "\x1b\u009b") {
		t.Errorf("got %q", all)
	}
	if name := decode[network.Result](t, object).Agents[2].Name; name != "\x1b[2J\u009b" {
		t.Errorf("JSON changed the name to %q", name)
	}
}

func TestFitThenPredict(t *testing.T) {
	dir := t.TempDir()
	stdout, _ := actc(t, statusDone, "fit", sensors, "--target", "load", "--site", "site", "--iterations", "200", "--out", dir)
	contains(t, stdout, "Model of load", "temperature", "pooled least squares", "harbour")
	r := decode[network.Result](t, read(t, dir, "result.json"))

	table, _ := actc(t, statusDone, "predict", filepath.Join(dir, "model.json"), sensors)
	rows, err := csv.NewReader(strings.NewReader(table)).ReadAll()
	if err != nil || !reflect.DeepEqual(rows[0][4:], []string{"load", "prediction"}) {
		t.Fatalf("got %.200q and %v", table, err)
	}
	var squares, scored float64
	for _, row := range rows[1:] {
		load, loadErr := strconv.ParseFloat(row[4], 64)
		prediction, predictionErr := strconv.ParseFloat(row[5], 64)
		if loadErr == nil && predictionErr == nil {
			squares, scored = squares+(load-prediction)*(load-prediction), scored+1
		}
	}
	if rmse := math.Sqrt(squares / scored); !(math.Abs(rmse/r.RMSE-1) < 1e-6) || int(scored) != r.Rows {
		t.Errorf("predictions have RMSE %v on %v rows; the fit said %v on %d", rmse, scored, r.RMSE, r.Rows)
	}
}

func TestFitFlagsReachTheScenario(t *testing.T) {
	r := result(t, "fit", sensors, "--target", "load", "--features", "wind,humidity", "--agents", "2", "--holdout", "0.25",
		"--graph", write(t, "g.txt", "1 2\n"), "--codec", "sparsifier", "--rate", "2", "--iterations", "100")
	if len(r.Coefficients) != 2 || len(r.Agents) != 2 || r.HeldOut == nil || r.Agents[0].Codec != "sparsifier" || r.Agents[0].Rate != 2 {
		t.Errorf("got %+v with agents %+v", r.Fit, r.Agents)
	}
}

func TestPlan(t *testing.T) {
	dir := t.TempDir()
	stdout, _ := actc(t, statusDone, "plan", "hub", "--json", "--out", dir)
	hub := decode[network.Forecast](t, stdout)
	if !*hub.Stable || math.Abs(*hub.LowerBoundDB+20.21) > 0.01 || read(t, dir, "plan.json") != stdout {
		t.Errorf("got stable %v and a lower bound of %v, or plan.json differs", *hub.Stable, *hub.LowerBoundDB)
	}

	stdout, _ = actc(t, statusDone, "plan", "starved", "--json", "--budget", "90")
	for i, want := range []int{60, 90} {
		spent := 0
		for _, agent := range decode[network.Forecast](t, stdout).Variants[i].Agents {
			spent += agent.Rate
		}
		if spent != want {
			t.Errorf("variant %d spends %d, want %d", i, spent, want)
		}
	}

	stdout, _ = actc(t, statusDone, "plan", "tracking", "--budget-bits", "1200")
	contains(t, stdout, "payload bits an iteration: 1,200 once a broadcast")

	stdout, _ = actc(t, statusDone, "plan", "hub", "--target-db", "-19")
	contains(t, stdout, "the least budget that reaches -19.00 dB")
}
