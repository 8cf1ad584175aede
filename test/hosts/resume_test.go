package hosts

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"syscall"
	"testing"

	"actc/network"
)

// checkpoints lists the coordinator's, the newest last.
func checkpoints(out string) []string {
	return must(filepath.Glob(filepath.Join(out, "checkpoints", "*.checkpoint")))
}

func newest(out string) string { return slices.Max(checkpoints(out)) }

// killInMidRun runs the faulty scenario until it has two checkpoints from after its
// start, and returns its --out.
func killInMidRun(t *testing.T, flags ...string) string {
	out := t.TempDir()
	run := hold(t, append([]string{"run", faulty, "--out", out, "--checkpoint-every", "1ms"}, flags...)...)
	run.reach(250)
	run.creep("two checkpoints", func() bool {
		saved := checkpoints(out)
		return len(saved) >= 2 && !strings.HasSuffix(saved[0], "-0000000000.checkpoint")
	})
	run.kill()
	return out
}

// resume checks that the faulty scenario goes on from the middle, and ends as if never stopped.
func resume(t *testing.T, out string, flags []string, texts ...string) *network.Result {
	t.Helper()
	run := hold(t, append([]string{"run", faulty, "--out", out, "--resume"}, flags...)...)
	if first := run.next(); first == nil || first.Iteration <= 1 {
		t.Fatalf("the resumed run's trace starts with %+v", first)
	}
	result := run.finish(0, texts...)
	wantSame(t, result, succeed(t, "run", faulty))
	return result
}

// wantIdentical is for one process, where all but the time repeats.
func wantIdentical(t *testing.T, got, want *network.Result) {
	t.Helper()
	if got.Elapsed, want.Elapsed = nil, nil; !reflect.DeepEqual(got, want) {
		t.Errorf("seed %d: the results differ: digest %s, %v dB, bits %+v; want %s, %v dB, %+v",
			want.Seed, got.Digest, *got.MSEDB, got.Bits, want.Digest, *want.MSEDB, want.Bits)
	}
}

func damage(t *testing.T, path string) {
	content := must(os.ReadFile(path))
	content[len(content)/2] ^= 1
	write(t, path, string(content))
}

func TestKilledRunResumes(t *testing.T) {
	t.Parallel()
	wantIdentical(t, resume(t, killInMidRun(t), nil), succeed(t, "run", faulty))
}

func TestKilledMonteCarloResumes(t *testing.T) {
	t.Parallel()
	out, command := t.TempDir(), []string{"run", faulty, "--runs", "30"}
	run := start(t, append(command, "--out", out, "--checkpoint-every", "1ms")...)
	eventually(t, "a checkpoint with finished runs", func() bool {
		return slices.ContainsFunc(checkpoints(out), func(path string) bool { return !strings.Contains(path, "-00000000-") })
	})
	if run.kill(); strings.Contains(newest(out), "-00000030-") {
		t.Fatal("the runs ended too early for the test")
	}
	resumed := start(t, append(command, "--out", out, "--resume", "--json")...)
	wantIdentical(t, resumed.result(0), succeed(t, command...))
	if resumed.said("from the beginning") {
		t.Error("the runs started afresh")
	}
}

func TestDamagedCheckpoints(t *testing.T) {
	t.Parallel()
	out := killInMidRun(t)
	damaged := newest(out)
	damage(t, damaged)
	resume(t, out, nil, damaged+" is damaged")

	for _, path := range checkpoints(out) {
		write(t, path, "")
	}
	start(t, "run", faulty, "--out", out, "--resume").exits(2, newest(out), "no sound checkpoint is left")
}

func TestResumeRefusesAChange(t *testing.T) {
	t.Parallel()
	out := killInMidRun(t)
	for _, change := range [][]string{{faulty, "--seed", "12"}, {faulty, "--iterations", "1501"}, {extended(t, faulty, "patience: 7")}} {
		start(t, append([]string{"run", "--out", out, "--resume"}, change...)...).exits(2, "of another scenario")
	}
	start(t, "run", faulty, "--out", out, "--resume", on(startNodes(t, 2)...)).exits(2, "resume with the same --hosts")
	resume(t, out, nil)
}

func TestResumeAfterEveryProcessIsKilled(t *testing.T) {
	t.Parallel()
	for _, part := range []string{"sound", "damaged"} {
		t.Run("a node's part is "+part, func(t *testing.T) {
			t.Parallel()
			// The coordinator keeps the part of the node that has no --state.
			state := t.TempDir()
			boot := func() []*node { return []*node{startNode(t, "--state", state), startNode(t)} }
			nodes := boot()
			out := killInMidRun(t, on(nodes...))
			for _, n := range nodes {
				n.kill()
			}
			var texts []string
			if own := filepath.Join(state, "host1-"+filepath.Base(newest(out))); part == "damaged" {
				start(t, "run", faulty, "--out", out, "--resume", on(startNodes(t, 2)...)).exits(2, "the same --state as before")
				damage(t, own)
				texts = []string{own + " is damaged", "using the checkpoint before it"}
			}
			resume(t, out, []string{on(boot()...)}, texts...)
			if left := must(filepath.Glob(filepath.Join(state, "*.checkpoint"))); len(left) > 0 {
				t.Errorf("the finished run left %v", left)
			}
		})
	}
}

func TestRunOutlivesANodesStateFolder(t *testing.T) {
	t.Parallel()
	state := filepath.Join(t.TempDir(), "state")
	n := startNode(t, "--state", state)
	if err := os.Remove(state); err != nil {
		t.Fatal(err)
	}
	write(t, state, "not a folder")
	resume(t, killInMidRun(t, on(n)), []string{on(n)})
	n.await("the coordinator keeps this checkpoint instead")
}

func TestTerminatedCoordinatorLeavesACheckpoint(t *testing.T) {
	t.Parallel()
	needSignals(t)
	nodes := startNodes(t, 2, "--state", t.TempDir())
	for _, flags := range [][]string{nil, {on(nodes...)}} {
		out := t.TempDir()
		run := hold(t, append([]string{"run", faulty, "--out", out, "--checkpoint-every", "1h"}, flags...)...)
		run.reach(250)
		run.signal(syscall.SIGTERM)
		run.creep("a checkpoint", func() bool { return len(checkpoints(out)) > 0 })
		if !run.finish(143, "--resume").Partial {
			t.Error("the result is not marked as partial")
		}
		resume(t, out, flags)
	}
}
