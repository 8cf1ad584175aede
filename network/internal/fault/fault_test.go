package fault

import (
	"math"
	"math/bits"
	"slices"
	"testing"

	"google.golang.org/protobuf/encoding/protowire"

	"actc/agent"
	"actc/messages"
)

const seed = 3

// arrivals sends each iteration's number, and returns the rounds in which each arrived.
func arrivals(t *testing.T, f *messages.Fault, rounds uint32) map[uint32][]uint32 {
	t.Helper()
	t.Logf("seed %d", seed)
	line, arrived := NewSchedule([]*messages.Fault{f}, seed, 0).Line(0, 1), map[uint32][]uint32{}
	for now := uint32(1); now <= rounds+20; now++ {
		frame := line.Release(nil, At(now, 1))
		if now <= rounds {
			frame, _ = line.Pass(frame, protowire.AppendFixed32(nil, now), messages.Kind_KIND_STATE, At(now, 1), new(messages.Incidents))
		}
		for chunk := range slices.Chunk(frame, 5) {
			sent, _ := protowire.ConsumeFixed32(chunk[1:])
			arrived[sent] = append(arrived[sent], now)
		}
	}
	return arrived
}

func TestLossAndBurstsLoseTheirShare(t *testing.T) {
	const rounds = 100_000
	for kind, length := range map[string]float64{"loss": 1, "burst": 10} {
		arrived := arrivals(t, &messages.Fault{Kind: kind, Probability: 0.2, Rounds: uint32(length)}, rounds)
		lost, gaps := float64(rounds-len(arrived)), 0.0
		for i := uint32(1); i <= rounds; i++ {
			if arrived[i] == nil && arrived[i-1] != nil {
				gaps++
			}
		}
		// Blocks are lost independently, so a gap lasts 1/(1-p) of them.
		if math.Abs(lost/rounds-0.2) > 0.015 || math.Abs(lost/gaps/length-1.25) > 0.05 {
			t.Errorf("%s lost %g messages in %g gaps", kind, lost, gaps)
		}
	}
}

func TestTimingFaults(t *testing.T) {
	for _, c := range []struct {
		fault *messages.Fault
		want  [][]uint32 // when messages 1 to 4 arrive
	}{
		{&messages.Fault{Kind: "delay", Probability: 1, Rounds: 3, From: 2, Until: 4}, [][]uint32{{1}, {5}, {6}, {4}}},
		{&messages.Fault{Kind: "duplicate", Probability: 1, From: 4}, [][]uint32{{1}, {2}, {3}, {4, 5}}},
		{&messages.Fault{Kind: "reorder", Probability: 1, Rounds: 1, Until: 2}, [][]uint32{{2}, {2}, {3}, {4}}},
		{&messages.Fault{Kind: LinkDown, From: 2, Until: 3}, [][]uint32{{1}, nil, {3}, {4}}},
	} {
		arrived := arrivals(t, c.fault, 4)
		for i, want := range c.want {
			if got := arrived[uint32(i+1)]; !slices.Equal(got, want) {
				t.Errorf("%s: message %d arrived at %v, want %v", c.fault.Kind, i+1, got, want)
			}
		}
	}
}

func TestCorruptionFlipsOneBitOfACopy(t *testing.T) {
	line := NewSchedule([]*messages.Fault{{Kind: "corrupt", Probability: 1}}, seed, 0).Line(0, 1)
	message := []byte{0}
	frame, fate := line.Pass(nil, message, 0, At(1, 1), new(messages.Incidents))
	if fate != Corrupted || bits.OnesCount8(frame[1]) != 1 || message[0] != 0 {
		t.Errorf("got %08b (%s), and the original is %08b", frame[1], fate, message[0])
	}
}

func TestScopes(t *testing.T) {
	links := [][2]uint32{{0, 1}, {1, 0}, {1, 2}, {2, 3}}
	for _, c := range []struct {
		fault *messages.Fault
		want  []bool
	}{
		{&messages.Fault{Kind: LinkDown}, []bool{true, true, true, true}},
		{&messages.Fault{Kind: LinkDown, Agents: []uint32{0, 1}, Link: true}, []bool{true, true, false, false}},
		{&messages.Fault{Kind: Partition, Agents: []uint32{0, 1}}, []bool{false, false, true, false}},
		{&messages.Fault{Kind: Crash, Agents: []uint32{2}}, []bool{false, false, true, true}},
		{&messages.Fault{Kind: "slow", Agents: []uint32{2}}, []bool{false, false, false, false}},
	} {
		s := NewSchedule([]*messages.Fault{c.fault}, seed, 0)
		for i, link := range links {
			if s.Severed(link[0], link[1], 1) != c.want[i] {
				t.Errorf("%v on link %v: want severed %t", c.fault, link, c.want[i])
			}
		}
	}
}

func TestConditions(t *testing.T) {
	s := NewSchedule([]*messages.Fault{
		{Kind: Crash, Agents: []uint32{1}, From: 2, Until: 4, LoseState: true},
		{Kind: "slow", Agents: []uint32{1}, From: 3, Rounds: 3},
	}, seed, 0)
	for i, want := range []agent.Condition{agent.Up, agent.Down, agent.Down, agent.Reborn | agent.Idle, agent.Idle, agent.Up, agent.Idle} {
		if got := s.Of(1).Condition(At(uint32(i+1), 1)); got != want || s.Of(0).Condition(At(uint32(i+1), 1)) != agent.Up {
			t.Errorf("iteration %d: got %d, want %d", i+1, got, want)
		}
	}
}

func TestStateIsLostEvenIfAnotherCrashOutlastsTheLoss(t *testing.T) {
	s := NewSchedule([]*messages.Fault{{Kind: Crash, From: 2, Until: 4, LoseState: true}, {Kind: Crash, From: 3, Until: 6}}, seed, 0)
	if got := s.Condition(At(4, 1)); got != agent.Down|agent.Reborn {
		t.Errorf("the condition is %d, want down and without its state", got)
	}
}
