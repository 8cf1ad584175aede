package host

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"actc/agent/compress"
	"actc/messages"
	"actc/network/internal/actors"
	"actc/network/internal/ledger"
)

// A ring of these agents has work for three cores.
const seed, ringAgents, ringDimension = 5, 30, 1500

var root = actors.NewSystem().Root

// ring is one host's part of a ring with some faults, whose agents are dealt out to the hosts in turn.
func ring(host, hosts uint32) *messages.Setup {
	setup := &messages.Setup{
		Seed: seed, Truth: &messages.Truth{Model: slices.Repeat([]float64{1}, ringDimension), Drift: 0.01},
		Rules: &messages.Rules{
			Agents: ringAgents, Dimension: ringDimension, Zeta: 0.1, Period: 2, Patience: 3, History: true, ErrorLimit: 1e9, Codecs: []string{"quantizer"},
		},
		Faults: []*messages.Fault{{Kind: "loss", Probability: 0.3, Agents: []uint32{4, 17}}, {Kind: "delay", Probability: 1, Rounds: 2, Agents: []uint32{9}}},
	}
	for id := host; id < ringAgents; id += hosts {
		peers := []uint32{(id + 1) % ringAgents, (id + ringAgents - 1) % ringAgents}
		slices.Sort(peers)
		setup.Agents = append(setup.Agents, &messages.AgentSetup{
			Id: id, Step: 1e-4, Rate: 6, Spread: []float64{1}, SelfWeight: 0.5, Weights: []float64{0.25, 0.25},
			Peers: peers, PeerHosts: []uint32{peers[0] % hosts, peers[1] % hosts}, PeerCodecs: []uint32{0, 0}, Listens: []bool{true, true},
		})
	}
	return setup
}

func window(number uint64, first, iterations uint32) *messages.Order {
	return &messages.Order{Number: number, Task: &messages.Order_Window{Window: &messages.Window{First: first, Rounds: iterations, Stride: 3}}}
}

// A cluster is shards whose packets wait in one list.
type cluster struct {
	shards []*shard
	flying []*messages.Packet
}

func newCluster(t *testing.T, hosts uint32, cores int) *cluster {
	t.Helper()
	t.Logf("seed %d", seed)
	c := new(cluster)
	config := Config{Codec: compress.Named, Cores: cores, Send: func(p *messages.Packet) { c.flying = append(c.flying, p) }}
	for h := range hosts {
		s, err := newShard(root, h, ring(h, hosts), config)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(s.stop)
		c.shards = append(c.shards, s)
	}
	return c
}

// carryOut gives all an order, over a network that reorders packets, and loses and repeats a share of them.
func (c *cluster) carryOut(t *testing.T, order *messages.Order, mishaps float64) (reports []*messages.Report) {
	t.Helper()
	for _, s := range c.shards {
		if err := s.begin(order); err != nil {
			t.Fatal(err)
		}
	}
	rng := rand.New(rand.NewPCG(seed, order.Number))
	for turns := 0; slices.ContainsFunc(c.shards, (*shard).busy); turns++ {
		if turns > 10_000 {
			t.Fatal("the shards wait for each other for ever")
		}
		quiet := len(c.flying) == 0
		for _, s := range c.shards {
			if s.work(); quiet {
				s.chase()
			}
		}
		if len(c.flying) == 0 {
			continue
		}
		i := rng.IntN(len(c.flying))
		p := c.flying[i]
		if rng.Float64() >= mishaps {
			c.flying = slices.Delete(c.flying, i, i+1)
		}
		switch {
		case rng.Float64() < mishaps || int(p.To) >= len(c.shards):
		case p.GetBatch() != nil:
			c.shards[p.To].receive(p.From, p.GetBatch())
		default:
			c.shards[p.To].resend(p.From, p.GetResend())
		}
	}
	for _, s := range c.shards {
		reply, err := s.report(true)
		if err != nil {
			t.Fatal(err)
		}
		reports = append(reports, reply.Report)
	}
	return reports
}

var orders = []*messages.Order{
	{Number: 1, Task: &messages.Order_Consensus{Consensus: &messages.Consensus{Iteration: 1, Rounds: 4}}},
	window(2, 1, 15), window(3, 16, 1), window(4, 17, 1), window(5, 18, 14),
}

func TestCoresChangeNoBitOfAReport(t *testing.T) {
	one, three := newCluster(t, 1, 1), newCluster(t, 1, 3)
	if got := len(three.shards[0].workers); got != 3 {
		t.Fatalf("it has %d workers", got)
	}
	for _, order := range orders {
		if !proto.Equal(one.carryOut(t, order, 0)[0], three.carryOut(t, order, 0)[0]) {
			t.Fatalf("the reports on order %d differ", order.Number)
		}
	}
}

func TestHostsOnABadNetworkLearnAsOneDoes(t *testing.T) {
	whole := newCluster(t, 1, 1)
	clusters := []*cluster{newCluster(t, 2, 2), newCluster(t, 7, 1), newCluster(t, ringAgents+1, 1)}
	for _, order := range orders {
		want := whole.carryOut(t, order, 0)[0]
		for _, c := range clusters {
			got, hosts := new(messages.Tally), len(c.shards)
			for h, report := range c.carryOut(t, order, 0.2) {
				ledger.MergeWindow(got, report.Tally, 0)
				for i, status := range report.Agents {
					if !proto.Equal(status, want.Agents[h+i*hosts]) {
						t.Fatalf("order %d on %d hosts: agent %d differs", order.Number, hosts, h+i*hosts)
					}
				}
			}
			if !slices.Equal(got.Kinds, want.Tally.Kinds) || !proto.Equal(got.Incidents, want.Tally.Incidents) {
				t.Fatalf("order %d on %d hosts: counted %v and %v, want %v and %v",
					order.Number, hosts, got.Kinds, got.Incidents, want.Tally.Kinds, want.Tally.Incidents)
			}
		}
	}
}

func TestAnAbsentHostIsALoss(t *testing.T) {
	c := newCluster(t, 2, 1)
	c.shards = c.shards[:1]
	order := window(1, 1, 20)
	order.Absent = []uint32{1}
	report := c.carryOut(t, order, 0)[0]
	if lost, want := report.Tally.Incidents.Lost, uint64(ringAgents*10); lost != want || len(c.flying) > 0 || report.Agents[0].LeftOut != 2 {
		t.Errorf("%d messages are lost, want %d; %d packets were sent, and an agent leaves out %d", lost, want, len(c.flying), report.Agents[0].LeftOut)
	}
}

func TestASetupAtOddsWithItselfIsRefused(t *testing.T) {
	for want, spoil := range map[string]func(*messages.Setup){
		"past the limits":   func(s *messages.Setup) { s.Rules.Dimension = MaxDimension + 1 },
		"knows no strategy": func(s *messages.Setup) { s.Rules.Strategy = "telepathy" },
		"unknown codec":     func(s *messages.Setup) { s.Rules.Codecs[0] = "zip" },
		"differ in length":  func(s *messages.Setup) { s.Agents[3].Listens = nil },
		"lacks agent 29":    func(s *messages.Setup) { s.Agents = s.Agents[:ringAgents-1] },
		"but not back":      func(s *messages.Setup) { s.Agents[0].Peers[0] = 5 },
	} {
		setup := ring(0, 1)
		spoil(setup)
		if _, err := newShard(root, 0, setup, Config{Codec: compress.Named}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
