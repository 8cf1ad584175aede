//go:build qemu

package hosts

import (
	"math"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
)

// Each codec has an agent on every node, and each agent is heard on both other nodes. Lost
// messages make the copies catch up across architectures too.
const mixedScenario = `
seed: 5
runs: 1
iterations: 1500
step: 0.01
zeta: 0.2
graph: {kind: ring, agents: 12}
data: {dimension: 37, regressor_variance: 1, noise_variance: 0.1}
compression:
  codec: [none, none, none, quantizer, quantizer, quantizer, sparsifier, sparsifier, sparsifier, dithered, dithered, dithered]
allocation: {budget_bits: 6000, at: 300, every: 300}
faults: [{kind: loss, probability: 0.05}]
placement: {1: [1, 4, 7, 10], 2: [2, 5, 8, 11], 3: [3, 6, 9, 12]}
`

func TestQemuArmNodesLearnWithAnAmd64Node(t *testing.T) {
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		t.Skip("this test emulates arm and arm64 on linux/amd64")
	}
	dir := t.TempDir()
	t.Setenv("GOARM", "6")
	scenario := write(t, filepath.Join(dir, "mixed.yaml"), mixedScenario)
	for _, architecture := range []string{"arm64", "arm"} {
		if err := build(filepath.Join(dir, architecture), architecture); err != nil {
			t.Fatal(err)
		}
	}
	arm64 := []string{"qemu-aarch64", filepath.Join(dir, "arm64")}
	// The ARM1176 is the processor of the first Raspberry Pi and the Zero.
	arm := []string{"qemu-arm", "-cpu", "arm1176", filepath.Join(dir, "arm")}
	emulate := func(program []string, arguments ...string) *process {
		return launch(t, exec.Command(program[0], slices.Concat(program[1:], arguments)...))
	}
	nodes := []*node{startNode(t), ready(emulate(arm64, nodeArguments...)), ready(emulate(arm, nodeArguments...))}

	got, want := succeed(t, "run", scenario, on(nodes...), "--deadline", "30s", "--wait", "1m"), succeed(t, "run", scenario)
	if got.Faults.Rejected != 0 || got.Faults.Repaired == 0 || len(got.HostEvents) > 0 {
		t.Errorf("%v messages rejected, %v repaired; host events %+v", got.Faults.Rejected, got.Faults.Repaired, got.HostEvents)
	}
	for _, n := range nodes {
		if rejected, steps := n.metric("rejected_messages_total"), n.metric("agent_steps_total"); rejected != 0 || steps != 4*1500 {
			t.Errorf("node %s rejected %v messages in %v steps", n.address, rejected, steps)
		}
	}
	// The oldest processor can also coordinate.
	emulate(arm, "fit", "../../examples/sensors.csv", "--target", "load", "--site", "site").exits(0)
	// Only copies must be exact: an agent's own step may round otherwise on another processor.
	if math.Abs(*got.MSEDB-*want.MSEDB) > 0.5 {
		t.Errorf("seed %d: %.2f dB, and %.2f dB on amd64 alone", want.Seed, *got.MSEDB, *want.MSEDB)
	}
}
