package placement

import (
	"slices"
	"testing"

	"actc/messages"
	"actc/network/internal/experiment"
	"actc/network/topology"
)

func TestGatherJoinsTheReleasesHosts(t *testing.T) {
	const n, degree, dimension = 12, 3, 3000
	graph, err := topology.Spec{Kind: "regular", Agents: n, Degree: degree}.Build(1)
	if err != nil {
		t.Fatal(err)
	}
	d := &Deployment{
		Experiment: &experiment.Experiment{Graph: graph, Dimension: dimension}, Placement: Together(graph), Agents: make([]*messages.AgentSetup, n),
	}
	for k := range n + 1 {
		d.FirstLink = append(d.FirstLink, degree*k)
	}
	var saved []*messages.Saved
	for _, members := range [][]int{{1, 2, 4, 5, 7, 10}, {0, 3, 6, 8, 9, 11}} { // as the release placed them
		state := new(messages.HostState)
		for i, k := range members {
			state.Agents = append(state.Agents, &messages.AgentState{Rate: uint32(k)})
			state.Delayed = append(state.Delayed, &messages.Delayed{Link: uint32(degree*i + 1), Due: uint32(k)})
		}
		saved = append(saved, &messages.Saved{State: state})
	}
	whole := d.Gather(saved)
	if len(whole) != 1 || len(whole[0].State.Delayed) != n {
		t.Fatalf("got %v", whole)
	}
	for k, state := range whole[0].State.Agents {
		if held := whole[0].State.Delayed[k]; state.Rate != uint32(k) || held.Link != degree*held.Due+1 {
			t.Errorf("agent %d has the state of %d, or agent %d's message is on link %d", k, state.Rate, held.Due, held.Link)
		}
	}
	if other := slices.Concat(saved, saved); !slices.Equal(d.Gather(other), other) {
		t.Error("it joined hosts that the release would not have made")
	}
}
