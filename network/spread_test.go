package network

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// wholeRunsOn starts some nodes, and returns the options that give them whole runs.
func wholeRunsOn(t *testing.T, count int) (Options, []*Node) {
	t.Helper()
	o, nodes := Options{Spread: "runs"}, make([]*Node, count)
	for i := range nodes {
		var err error
		if nodes[i], err = StartNode(NodeOptions{Endpoint: Endpoint{Listen: "127.0.0.1:0"}}); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(nodes[i].Stop)
		o.Hosts = append(o.Hosts, nodes[i].Address())
	}
	return o, nodes
}

func TestSpreadRunsGiveTheResultOfOneProcess(t *testing.T) {
	file := filepath.Join(t.TempDir(), "links.txt") // which the nodes may not read
	if err := os.WriteFile(file, []byte("a b\nb c\nc a\nc d\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	o, nodes := wholeRunsOn(t, 2)
	for name, s := range map[string]*Scenario{
		"faults":     onHub(t, 3, 400, eventful+"sweep: {zeta: [0.1, 0.2]}"),
		"many hosts": scenarioOf(t, "runs: 2\niterations: 12\ngraph: {kind: regular, agents: 1100, degree: 4}\nallocation: {budget: 3300, at: 8}"),
		"graphs": scenarioOf(t, `
runs: 2
iterations: 60
data: {noise_variance: {uniform: [0.1, 1]}, drift: 0.01}
allocation: {budget: 12, at: 30}
sweep:
  graph: [{file: '`+file+`'}, {weights: [[0.5, 0.3], [0.5, 0.7]]}, {kind: ring, agents: 3, directed: true}]`),
	} {
		if repeatable(t, ran(t, s, o)) != repeatable(t, ran(t, s, Options{})) {
			t.Errorf("%s: the result differs from that of one process", name)
		}
	}
	for i, node := range nodes {
		if node.Stats().AgentSteps == 0 {
			t.Errorf("node %d did no work", i)
		}
	}
}

func TestSpreadRunsOutliveANodeAndResume(t *testing.T) {
	s := scenarioOf(t, quick+"runs: 300")
	want := repeatable(t, ran(t, s, Options{}))
	o, nodes := wholeRunsOn(t, 2)
	resumed := o
	resumed.CheckpointDir, resumed.Resume = stopHalfWay(t, s, o), true
	if repeatable(t, ran(t, s, resumed)) != want {
		t.Error("the resumed result differs from that of one process")
	}

	var warnings string
	var stopping sync.Once
	o.Warn = func(warning string) { warnings += warning }
	o.Progress = func(int64, int64) { stopping.Do(func() { go nodes[0].Stop() }) }
	if repeatable(t, ran(t, s, o)) != want || !strings.Contains(warnings, "others will do its runs") {
		t.Errorf("the result differs after a node has left, or the warnings are %q", warnings)
	}
}

func TestSpreadRunsReportADivergence(t *testing.T) {
	s := scenarioOf(t, quick+"runs: 20\nsweep: {data.regressor_variance: [1, 1000]}")
	o, _ := wholeRunsOn(t, 1)
	want, _ := Run(t.Context(), s, Options{})
	if got, err := Run(t.Context(), s, o); !errors.Is(err, ErrDiverged) || repeatable(t, got) != repeatable(t, want) {
		t.Errorf("the error is %v, or the result differs from that of one process", err)
	}
}
