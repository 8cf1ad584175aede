package hosts

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestHostsDoNotChangeTheResult(t *testing.T) {
	t.Parallel()
	certificates := makeCertificates(t, "127.0.0.1")
	plain, secure := startNodes(t, 2), startNodes(t, 3, "--tls", certificates+"/127.0.0.1")
	for _, command := range [][]string{{"run", "hub", "--runs", "1", "--iterations", "2000"}, {"run", faulty, "--runs", "2"}} {
		want := succeed(t, command...)
		if want.Allocation == nil || command[1] == faulty && want.Faults.Repaired == 0 {
			t.Fatalf("%s tests no reallocation or no repair", command[1])
		}
		wantSame(t, succeed(t, append(command, on(plain...))...), want)
		wantSame(t, succeed(t, append(command, on(secure...), "--tls", certificates)...), want)
	}
	for _, n := range slices.Concat(plain, secure) {
		if n.metric("agent_steps_total") == 0 {
			t.Errorf("node %s did no work", n.address)
		}
		eventually(t, "the runs to be over", func() bool { return n.metric("sessions") == 0 })
	}
}

func TestLocalhostAndItsAddressAreOneHost(t *testing.T) {
	t.Parallel()
	byName, byNumber := startNode(t, "--listen", "localhost:0"), startNode(t)
	alias := strings.Replace(byNumber.address, "127.0.0.1", "localhost", 1)
	hosts := []string{strings.Replace(byName.address, "localhost", "127.0.0.1", 1), alias, byNumber.address}
	command := []string{"run", steady, "--iterations", "200"}
	wantSame(t, succeed(t, append(command, "--hosts", strings.Join(hosts, ","))...), succeed(t, command...))
}

func TestNodesMayStartAfterTheCoordinator(t *testing.T) {
	t.Parallel()
	relays := []*relay{newRelay(t, ""), newRelay(t, "")}
	command := []string{"run", steady, "--iterations", "200", "--json"}
	coordinator := start(t, append(command, on(relays...), "--wait", "1m")...)
	for _, r := range relays {
		eventually(t, "the coordinator to find nobody", func() bool { return r.accepted.Load() > 0 })
		r.target.Store(startNode(t).address)
	}
	wantSame(t, coordinator.result(0), succeed(t, command...))
}

func TestNodesServeTwoCoordinatorsAtOnce(t *testing.T) {
	t.Parallel()
	nodes := startNodes(t, 2)
	first := hold(t, "run", faulty, on(nodes...))
	first.reach(100)
	second := []string{"run", steady, "--iterations", "200"}
	wantSame(t, succeed(t, append(second, on(nodes...))...), succeed(t, second...))
	wantSame(t, first.finish(0), succeed(t, "run", faulty))
}

func TestPlacement(t *testing.T) {
	t.Parallel()
	nodes := startNodes(t, 2)
	run := func(scenario string) *process {
		return start(t, "run", scenario, "--iterations", "100", "--json", on(nodes...))
	}

	automatic, crossings := run(steady).result(0), 0
	for k, agent := range automatic.Agents {
		if agent.Host != automatic.Agents[(k+1)%len(automatic.Agents)].Host {
			crossings++
		}
	}
	if crossings != 2 {
		t.Errorf("the ring crosses between hosts %d times, want 2", crossings)
	}

	given := run(extended(t, steady, fmt.Sprintf("placement: {%q: [1, 3, 5], 2: [2, 4, 6]}", nodes[0].address))).result(0)
	for k, agent := range given.Agents {
		if want := nodes[k%2].address; agent.Host != want {
			t.Errorf("agent %s ran on %s, want %s", agent.Name, agent.Host, want)
		}
	}
	wantSame(t, given, automatic)
	wantSame(t, run(extended(t, steady, "placement: {2: [1, 2, 3, 4, 5, 6]}")).result(0), automatic)
	run(extended(t, steady, "placement: {3: [1]}")).exits(2, `placement names the host "3"`)
}

func TestCutConnectionsLoseNothing(t *testing.T) {
	t.Parallel()
	cutting := func(bytes int64) func(*relay) { return func(r *relay) { r.cutAfter = bytes } }
	relays := relaysTo(t, startNodes(t, 3), cutting(12_000))
	command := []string{"run", faulty, "--iterations", "750"}
	wantSame(t, succeed(t, append(command, on(relays...), "--deadline", "2s")...), succeed(t, command...))
	for _, r := range relays {
		if r.cuts.Load() == 0 {
			t.Errorf("no connection to %s was cut", r.dialled())
		}
	}
}
