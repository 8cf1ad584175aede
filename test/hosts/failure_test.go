package hosts

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"syscall"
	"testing"

	"actc/network"
)

// A trio runs the steady scenario on three nodes, and is held early on for the last to fail.
type trio struct {
	*heldRun
	victim *node
	relay  *relay // in front of the victim
}

func startTrio(t *testing.T, flags ...string) trio {
	nodes := startNodes(t, 3)
	relays := relaysTo(t, nodes)
	run := hold(t, append([]string{"run", steady, on(relays...), "--deadline", "1s"}, flags...)...)
	run.reach(100)
	return trio{run, nodes[2], relays[2]}
}

func (r trio) killVictim() {
	r.relay.target.Store("")
	r.victim.kill()
}

func wantEvents(t *testing.T, result *network.Result, host string, want ...string) {
	t.Helper()
	var got []string
	for _, event := range result.HostEvents {
		if got = append(got, event.Event); event.Host != host {
			t.Errorf("an event struck another host than %s: %+v", host, event)
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("host events %+v, want %v", result.HostEvents, want)
	}
}

// wantError compares a result of the steady scenario with a run in one process, on the
// same samples, in which the agents of a lost host crash. With no such host, none does.
func wantError(t *testing.T, got *network.Result, lost string) {
	t.Helper()
	const toleranceDB = 0.25
	var down []string
	for _, agent := range got.Agents {
		if agent.Down != (agent.Host == lost) {
			t.Errorf("agent %s on %s: down is %v", agent.Name, agent.Host, agent.Down)
		} else if agent.Down {
			down = append(down, agent.Name)
		}
	}
	want := succeed(t, "run", steady)
	if lost != "" {
		whole := *want.MSEDB
		want = succeed(t, "run", extended(t, steady, fmt.Sprintf("faults: [{kind: crash, agents: [%s], from: 100}]", strings.Join(down, ", "))))
		if *want.MSEDB < whole+3*toleranceDB {
			t.Fatalf("the loss costs only %.2f dB, which the test could not see", *want.MSEDB-whole)
		}
	}
	if got.Iterations != want.Iterations || math.Abs(*got.MSEDB-*want.MSEDB) > toleranceDB {
		t.Errorf("seed %d: %.2f dB after %d iterations, want %.2f dB after %d", want.Seed, *got.MSEDB, got.Iterations, *want.MSEDB, want.Iterations)
	}
}

func TestKilledNodeIsLeftOut(t *testing.T) {
	t.Parallel()
	run := startTrio(t)
	run.killVictim()
	result := run.finish(0, "host "+run.relay.dialled()+" is left out", "silent for 1s")
	wantEvents(t, result, run.relay.dialled(), "lost")
	wantError(t, result, run.relay.dialled())
}

func TestKilledNodeRejoinsOnceRestarted(t *testing.T) {
	t.Parallel()
	for _, when := range []string{"before it is missed", "after it is left out"} {
		t.Run(when, func(t *testing.T) {
			t.Parallel()
			run := startTrio(t)
			if run.killVictim(); when == "after it is left out" {
				run.creepUntilSaid("is left out")
			}
			run.relay.target.Store(startNode(t).address)
			run.creepUntilSaid("has rejoined")
			result := run.finish(0)
			wantEvents(t, result, run.relay.dialled(), "lost", "rejoined")
			wantError(t, result, "")
		})
	}
}

func TestTerminatedNodeLeavesACheckpoint(t *testing.T) {
	t.Parallel()
	needSignals(t)
	out := t.TempDir()
	run := startTrio(t, "--out", out, "--checkpoint-every", "1h")
	run.victim.signal(syscall.SIGTERM)
	run.creepUntilSaid("it was told to stop")
	run.victim.exits(0)
	if saved := checkpoints(out); len(saved) != 1 {
		t.Errorf("checkpoints %v, want one", saved)
	}
	run.relay.target.Store("")
	result := run.finish(0)
	wantEvents(t, result, run.relay.dialled(), "lost")
	wantError(t, result, run.relay.dialled())
}

func TestNodesThatCannotReachEachOther(t *testing.T) {
	t.Parallel()
	// The coordinator's connection comes first, and nothing gets through after it.
	relays := relaysTo(t, startNodes(t, 2), func(r *relay) { r.admit = 1 })
	result := start(t, "run", steady, on(relays...), "--deadline", "1s", "--json").result(0, "could not reach each other")
	wantError(t, result, result.HostEvents[len(result.HostEvents)-1].Host)
}

func TestRunFailsWhenEveryHostIsGone(t *testing.T) {
	t.Parallel()
	nodes := startNodes(t, 2)
	relays := relaysTo(t, nodes)
	run := hold(t, "run", steady, on(relays...), "--deadline", "1s", "--out", t.TempDir())
	run.reach(100)
	for i, n := range nodes {
		relays[i].target.Store("")
		n.kill()
	}
	result := run.finish(1, "every host is gone", relays[0].dialled(), relays[1].dialled(), "--resume")
	if !result.Partial || result.Iterations < 100 {
		t.Errorf("partial is %v after %d iterations; want what was done", result.Partial, result.Iterations)
	}
}

func TestNodeDropsARunWhoseCoordinatorHasGone(t *testing.T) {
	t.Parallel()
	nodes, front := startNodes(t, 2), newRelay(t, freeAddress())
	run := hold(t, append([]string{"run", steady, on(nodes...), "--deadline", "1s"}, behind(front)...)...)
	run.reach(100)
	if agents := nodes[0].metric("agents"); agents != 3 {
		t.Errorf("%v agents at work, want 3", agents)
	}
	front.target.Store("")
	run.kill()
	for _, n := range nodes {
		n.await("has gone; its run is dropped")
		if left := n.metric("sessions") + n.metric("agents"); left != 0 {
			t.Errorf("%v sessions and agents are left", left)
		}
	}
	succeed(t, "run", steady, "--iterations", "50", on(nodes...))
}
