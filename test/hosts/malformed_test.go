package hosts

import (
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"actc/messages"
)

// setupWith orders two linked agents on one host, changed by spoil.
func setupWith(spoil func(*messages.Setup)) *messages.Order {
	setup := &messages.Setup{
		Rules: &messages.Rules{Agents: 2, Dimension: 2, Zeta: 0.5, Patience: 5, ErrorLimit: 1e9, Codecs: []string{"quantizer"}},
		Truth: &messages.Truth{Model: []float64{1, 1}},
	}
	for id := range uint32(2) {
		setup.Agents = append(setup.Agents, &messages.AgentSetup{
			Id: id, Step: 0.01, Rate: 2, SelfWeight: 0.5, Spread: []float64{1},
			Peers: []uint32{1 - id}, PeerHosts: []uint32{0}, Weights: []float64{0.5}, Listens: []bool{true}, PeerCodecs: []uint32{0},
		})
	}
	spoil(setup)
	return &messages.Order{Task: &messages.Order_Setup{Setup: setup}}
}

func soundSetup() *messages.Order { return setupWith(func(*messages.Setup) {}) }

func window(w *messages.Window) *messages.Order {
	return &messages.Order{Task: &messages.Order_Window{Window: w}}
}

func restoring(saved *messages.Saved) *messages.Order {
	order := soundSetup()
	order.Restore = saved
	return order
}

// lonely makes a setup hold this many agents of the greatest dimension.
func lonely(agents uint32) func(*messages.Setup) {
	return func(s *messages.Setup) {
		s.Rules.Agents, s.Rules.Dimension, s.Truth.Model, s.Agents = agents, 1<<16, make([]float64, 1<<16), nil
		for id := range agents {
			s.Agents = append(s.Agents, &messages.AgentSetup{Id: id, Rate: 2, Spread: []float64{1}})
		}
	}
}

func TestMalformedOrdersLeaveANodeStanding(t *testing.T) {
	t.Parallel()
	command := exec.Command(binary, append(slices.Clip(nodeArguments), "--state", t.TempDir(), "--data", t.TempDir())...)
	command.Env = append(os.Environ(), "GOMEMLIMIT=1GiB")
	n, coordinator := ready(launch(t, command)), newPeer(t)
	link := must(dial(t, n.address, nil))
	send := func(packet *messages.Packet) {
		if err := link.send(packet); err != nil {
			t.Fatal(err)
		}
	}
	number := uint64(0)
	obey := func(order *messages.Order) (failure string) {
		number++
		send(coordinator.order(number, order))
		return coordinator.expect(func(p *messages.Packet) bool { return p.GetReply().GetOrder() == number }).GetReply().Failure
	}

	send(coordinator.hello())
	coordinator.expect(func(p *messages.Packet) bool { return strings.Contains(p.GetRefusal(), "host 0 of 0") })
	send(coordinator.hello(n.address))
	if failure := obey(window(&messages.Window{First: 1, Rounds: 1, Stride: 1})); !strings.Contains(failure, "out of turn") {
		t.Errorf("a window before any setup: %q", failure)
	}

	for _, c := range []struct {
		order *messages.Order
		want  string
	}{
		{new(messages.Order), "no known kind"},
		{&messages.Order{Task: &messages.Order_Setup{}}, "dimension is 0"},
		{&messages.Order{Task: &messages.Order_Window{}}, "out of range"},
		{&messages.Order{Task: &messages.Order_Consensus{}}, "no known kind"},
		{&messages.Order{Task: &messages.Order_Measure{}}, "damaged"},
		{&messages.Order{Task: &messages.Order_Save{Save: "../escape"}}, "not the name of a checkpoint"},
		{&messages.Order{Task: &messages.Order_Forget{Forget: ""}}, "not the name of a checkpoint"},
		{&messages.Order{Task: &messages.Order_Consensus{Consensus: &messages.Consensus{Rounds: math.MaxUint32}}}, "too many"},
		{&messages.Order{Trace: true, Task: &messages.Order_Consensus{Consensus: &messages.Consensus{Rounds: 1 << 20}}}, "too many"},
		{window(&messages.Window{First: 1, Rounds: 1000, Stride: 1}), "out of range"},
		{window(&messages.Window{First: 1, Rounds: 1, Stride: 1, Rates: []uint32{2, 2, 2}}), "3 rates"},
		{window(&messages.Window{First: 1, Rounds: 1, Stride: 1, Rates: []uint32{2, math.MaxUint32}}), "rate is 4294967295"},
		{restoring(&messages.Saved{Name: "../escape"}), "not the name of a checkpoint"},
		{restoring(new(messages.Saved)), "holds 0 agents"},
		{restoring(&messages.Saved{State: &messages.HostState{Agents: []*messages.AgentState{{}, {}}}}), "does not fit"},
		{setupWith(func(s *messages.Setup) { s.Rules.Dimension = math.MaxUint32 }), "dimension is 4294967295"},
		{setupWith(lonely(2000)), "its limit is 1.0 GiB"},
		{setupWith(lonely(200_000)), "needs 195 GiB"},
		{setupWith(func(s *messages.Setup) { s.Truth = nil }), "not of its dimension"},
		{setupWith(func(s *messages.Setup) { s.Rules.Initial = []float64{1} }), "not of its dimension"},
		{setupWith(func(s *messages.Setup) { s.Rules.Codecs = []string{"morse"} }), "morse"},
		{setupWith(func(s *messages.Setup) { s.Rules.Agents = 1 }), "in a network of 1"},
		{setupWith(func(s *messages.Setup) { s.Agents[1].Id = 0 }), "out of order"},
		{setupWith(func(s *messages.Setup) { s.Agents[0].Weights = nil }), "differ in length"},
		{setupWith(func(s *messages.Setup) { s.Agents[0].PeerCodecs[0] = 9 }), "does not list"},
		{setupWith(func(s *messages.Setup) { s.Agents[0].Full = true }), "spread of 1"},
		{setupWith(func(s *messages.Setup) { s.Agents[0].Rate = 0 }), "rate is 0"},
		{setupWith(func(s *messages.Setup) { s.Agents[0].Peers[0] = 9 }), "lacks agent 9"},
		{setupWith(func(s *messages.Setup) { s.Tables = new(messages.Tables) }), "tables do not fit"},
		{setupWith(func(s *messages.Setup) {
			s.Truth, s.Tables = nil, &messages.Tables{Shares: []*messages.Share{{Files: []uint32{9}}, {}}}
		}), "damaged"},
	} {
		if failure := obey(soundSetup()) + obey(window(&messages.Window{First: 1, Rounds: 5, Stride: 1})); failure != "" {
			t.Fatalf("sound orders failed: %s", failure)
		}
		if failure := obey(c.order); !strings.Contains(failure, c.want) {
			t.Errorf("the failure is %q, want %q", failure, c.want)
		}
	}

	// Packets that have no answer, from the coordinator, from a host and from nobody.
	for _, from := range []uint32{coordinatorPlace, 0, 9} {
		for _, packet := range []*messages.Packet{
			{}, {Body: &messages.Packet_Order{}}, {Body: &messages.Packet_Reply{}}, {Body: &messages.Packet_Batch{}},
			{Body: &messages.Packet_Resend{}}, {Body: &messages.Packet_Ping{}}, {Body: &messages.Packet_Pong{}},
			{Body: &messages.Packet_Batch{Batch: &messages.Batch{Order: math.MaxUint64, Frames: []byte{0xff}}}},
			{Body: &messages.Packet_Ping{Ping: &messages.Ping{Order: number, Absent: []uint32{9}}}},
		} {
			coordinator.command(packet).From = from
			send(packet)
		}
	}
	if failure := obey(soundSetup()); failure != "" {
		t.Errorf("a sound setup failed: %s", failure)
	}
	short := []string{"run", steady, "--iterations", "100"}
	wantSame(t, succeed(t, append(short, on(n))...), succeed(t, short...))
}
