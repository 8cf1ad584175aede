package network

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"testing"
	"time"
)

// stepCost runs a scenario on so many cores, and returns the nanoseconds for each agent-step.
func stepCost(b *testing.B, s *Scenario, cores int) (float64, *Result) {
	b.Helper()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
	began := time.Now()
	r, err := Run(b.Context(), s, Options{})
	if err != nil {
		b.Fatal(err)
	}
	return float64(time.Since(began)) / float64(r.Runs*r.Iterations*len(r.Agents)), r
}

func benchmarkSteps(b *testing.B, s *Scenario, cores int) {
	b.Helper()
	cost := 0.0
	var r *Result
	for b.Loop() {
		var once float64
		once, r = stepCost(b, s, cores)
		cost += once
	}
	b.ReportMetric(cost/float64(b.N), "ns/agent-step")
	b.ReportMetric(float64(r.Elapsed.MemoryBytes)/(1<<20), "MiB")
}

// BenchmarkAgainstNumPy times the hub network beside a vectorised script, named by
// ACTC_BASELINE, whose `bench` command prints "S s, N ns per agent-step".
func BenchmarkAgainstNumPy(b *testing.B) {
	script := exec.CommandContext(b.Context(), "/usr/bin/python3", cmp.Or(os.Getenv("ACTC_BASELINE"), "../../shared/reference/actc.py"), "bench")
	script.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1")
	output, err := script.Output()
	var seconds, numpy float64
	if _, scanErr := fmt.Sscanf(string(output), "%f s, %f ns", &seconds, &numpy); err != nil || scanErr != nil {
		b.Skipf("no NumPy baseline (%v); set ACTC_BASELINE", err)
	}
	for b.Loop() {
		one, _ := stepCost(b, onHub(b, 200, 2000, ""), 1)
		two, _ := stepCost(b, onHub(b, 200, 2000, ""), 2)
		b.ReportMetric(numpy, "numpy-ns/agent-step")
		b.ReportMetric(one, "ns/agent-step")
		b.ReportMetric(numpy/one, "times-numpy")
		b.ReportMetric(one/two, "speed-up-on-two-cores")
	}
}

func BenchmarkHub(b *testing.B) {
	for _, codec := range []string{"{codec: quantizer}", "{codec: none}", "{codec: sparsifier}", "{codec: dithered}"} {
		s := onHub(b, 50, 4000, "compression: "+codec)
		b.Run(s.Compression.Codec[0], func(b *testing.B) { benchmarkSteps(b, s, 1) })
	}
}

func BenchmarkDimension(b *testing.B) {
	for _, m := range []int{64, 256, 1024, 4096} {
		s := scenarioOf(b, fmt.Sprintf("iterations: %d\nstep: 0.00001\nzeta: 0.01\ngraph: {kind: ring, agents: 10}\ndata: {dimension: %d}", 4_000_000/m, m))
		b.Run(fmt.Sprint(m), func(b *testing.B) { benchmarkSteps(b, s, 1) })
	}
}

func BenchmarkDegree(b *testing.B) {
	for _, degree := range []int{4, 16, 64} {
		s := scenarioOf(b, fmt.Sprintf("iterations: 4000\ngraph: {kind: regular, agents: 100, degree: %d}", degree))
		b.Run(fmt.Sprint(degree), func(b *testing.B) { benchmarkSteps(b, s, 1) })
	}
}

func BenchmarkIterations(b *testing.B) {
	for _, iterations := range []int{10_000, 100_000, 1_000_000} {
		b.Run(fmt.Sprint(iterations), func(b *testing.B) { benchmarkSteps(b, onHub(b, 1, iterations, ""), 1) })
	}
}

// BenchmarkAgents comes last, because MiB is the most that the process has ever held.
func BenchmarkAgents(b *testing.B) {
	for _, c := range []struct{ agents, iterations int }{{1000, 4000}, {100_000, 300}} {
		s := scenarioOf(b, fmt.Sprintf("iterations: %d\ngraph: {kind: regular, agents: %d, degree: 4}\nallocation: {budget: %d}", c.iterations, c.agents, 2*c.agents))
		for _, cores := range []int{1, 2} {
			b.Run(fmt.Sprintf("%d/cores=%d", c.agents, cores), func(b *testing.B) { benchmarkSteps(b, s, cores) })
		}
	}
}
