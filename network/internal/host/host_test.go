package host

import (
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"actc/agent/compress"
	"actc/agent/data"
	"actc/messages"
)

// spawned starts a host, and returns a function that gives it orders and waits for one reply.
func spawned(t *testing.T, config Config) func(...*messages.Order) *messages.Reply {
	t.Helper()
	t.Logf("seed %d", seed)
	replies := make(chan *messages.Reply, 8)
	config.Codec, config.Cores, config.Send = compress.Named, 3, func(p *messages.Packet) { replies <- p.GetReply() }
	pid := root.Spawn(Props(0, config))
	t.Cleanup(func() { _ = root.StopFuture(pid).Wait() })
	return func(orders ...*messages.Order) *messages.Reply {
		for _, order := range orders {
			root.Send(pid, &messages.Packet{Body: &messages.Packet_Order{Order: order}})
		}
		return <-replies
	}
}

func setUp(number uint64, saved *messages.Saved) *messages.Order {
	return &messages.Order{Number: number, Task: &messages.Order_Setup{Setup: ring(0, 1)}, Restore: saved}
}

func save(number uint64, name string) *messages.Order {
	return &messages.Order{Number: number, Task: &messages.Order_Save{Save: name}}
}

func TestAnOrderIsObeyedOnceAndInTurn(t *testing.T) {
	give := spawned(t, Config{})
	if reply := give(window(1, 1, 4)); !strings.Contains(reply.Failure, "out of turn") {
		t.Errorf("a window before any setup got %q", reply.Failure)
	}
	give(setUp(2, nil))
	if reply := give(setUp(2, nil), window(1, 1, 4), window(3, 1, 4)); reply.Order != 3 || reply.Report.Tally.AgentCounts[0] != 4 {
		t.Errorf("after two old orders and a new one, it answered order %d", reply.Order)
	}
	if reply := give(window(4, 5, uint32(MaxWindow(2))+1)); !strings.Contains(reply.Failure, "out of range") {
		t.Errorf("too long a window got %q", reply.Failure)
	}
}

func TestAHostGoesOnFromItsDisk(t *testing.T) {
	config := Config{StateDir: t.TempDir(), Log: func(line string) { t.Error(line) }}
	give := spawned(t, config)
	give(setUp(1, nil))
	give(window(2, 1, 9))
	if reply := give(save(3, "../ab-1")); !strings.Contains(reply.Failure, "not the name") {
		t.Errorf("a path for a name got %q", reply.Failure)
	}
	saved := give(save(4, "ab-1")).Saved
	want := give(window(5, 10, 9))

	give = spawned(t, config)
	give(setUp(1, saved))
	if got := give(window(5, 10, 9)); saved.State != nil || !proto.Equal(got, want) {
		t.Errorf("it did not go on from its disk as it would have: %s", got.Failure)
	}
	if reply := spawned(t, Config{})(setUp(1, saved)); !reply.BadInput || !strings.Contains(reply.Failure, "--state") {
		t.Errorf("without its folder it said %q", reply.Failure)
	}
}

func TestAPanicOnAnyCoreFailsTheOrder(t *testing.T) {
	for _, culprit := range []int{0, ringAgents / 3, 2 * ringAgents / 3} {
		give := spawned(t, Config{Source: func(_, agent int) data.Source {
			return data.Func(func(iteration int, _ []float64) (float64, bool) {
				if agent == culprit && iteration == 5 {
					panic("a broken sensor")
				}
				return 0, false
			})
		}})
		give(setUp(1, nil))
		if reply := give(window(2, 1, 9)); reply.Failure != "panic: a broken sensor" {
			t.Errorf("agent %d: the reply is %q", culprit, reply.Failure)
		}
		if reply := give(setUp(3, nil)); reply.Failure != "" {
			t.Errorf("it cannot be set up again: %s", reply.Failure)
		}
	}
}
