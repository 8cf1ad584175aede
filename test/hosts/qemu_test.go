//go:build qemu

package hosts

import (
	"math"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// Each codec has an agent on either node, and every link crosses between them. Lost
// messages make the copies catch up across architectures too.
const mixedScenario = `
seed: 5
runs: 1
iterations: 1500
step: 0.01
zeta: 0.2
graph: {kind: ring, agents: 8}
data: {dimension: 37, regressor_variance: 1, noise_variance: 0.1}
compression:
  codec: [none, none, quantizer, quantizer, sparsifier, sparsifier, dithered, dithered]
allocation: {budget_bits: 4000, at: 300, every: 300}
faults: [{kind: loss, probability: 0.05}]
placement: {1: [1, 3, 5, 7], 2: [2, 4, 6, 8]}
`

func TestQemuArm64NodeLearnsWithAnAmd64Node(t *testing.T) {
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		t.Skip("this test emulates arm64 on linux/amd64")
	}
	dir := t.TempDir()
	foreign, scenario := filepath.Join(dir, "actc-arm64"), write(t, filepath.Join(dir, "mixed.yaml"), mixedScenario)
	if err := build(foreign, "arm64"); err != nil {
		t.Fatal(err)
	}
	nodes := []*node{startNode(t), ready(launch(t, exec.Command("qemu-aarch64", append([]string{foreign}, nodeArguments...)...)))}

	got, want := succeed(t, "run", scenario, on(nodes...), "--deadline", "30s", "--wait", "1m"), succeed(t, "run", scenario)
	if got.Faults.Rejected != 0 || got.Faults.Repaired == 0 || len(got.HostEvents) > 0 {
		t.Errorf("%v messages rejected, %v repaired; host events %+v", got.Faults.Rejected, got.Faults.Repaired, got.HostEvents)
	}
	for _, n := range nodes {
		if rejected, steps := n.metric("rejected_messages_total"), n.metric("agent_steps_total"); rejected != 0 || steps != 4*1500 {
			t.Errorf("node %s rejected %v messages in %v steps", n.address, rejected, steps)
		}
	}
	// Only copies must be exact: an agent's own step may round otherwise on arm64.
	if math.Abs(*got.MSEDB-*want.MSEDB) > 0.5 {
		t.Errorf("seed %d: %.2f dB, and %.2f dB on amd64 alone", want.Seed, *got.MSEDB, *want.MSEDB)
	}
}
