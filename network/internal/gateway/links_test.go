package gateway

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"actc/network/internal/simnet"
	"actc/network/internal/timing"
	"actc/network/result"
)

func TestSlowLinksNeedNoFlag(t *testing.T) {
	for _, link := range []simnet.Link{satellite, {BitsPerSecond: 9600}, {Delay: time.Second, BitsPerSecond: 9600}} {
		simulate(t, 3, link, nil, func(_ *testing.T, c *cluster) {
			c.wantSame(network(ring + "iterations: 300"))
			c.wantSaid("has finished")
		})
	}
}

// Each host's order and report take most of a minute, which is far beyond the deadline.
func TestLargeReportArrivesOnce(t *testing.T) {
	for _, deadline := range []time.Duration{0, 5 * time.Second} {
		simulate(t, 2, simnet.Link{BitsPerSecond: 64_000}, nil, func(t *testing.T, c *cluster) {
			const agents, dimension = 4, 20_000
			c.config.Session.Deadline = deadline
			c.wantSame(strings.Replace(network(fmt.Sprintf("graph: {kind: ring, agents: %d}\niterations: 2", agents)), "10,", fmt.Sprint(dimension, ","), 1))
			const estimates, batches = 8 * agents / 2 * dimension, 2 * 2 * dimension * 5 / 8
			if sent := c.nodes[0].wire.Sent(); sent > (estimates+batches)*12/10 {
				t.Errorf("a node sent %d bytes for %d", sent, estimates+batches)
			}
		})
	}
}

// On a tree two rounds share a packet, and only the reports go beside them.
func TestRoundsCostLittleMoreThanTheirMessages(t *testing.T) {
	simulate(t, 4, office, nil, func(t *testing.T, c *cluster) {
		cost := func(rounds int) (ip, messages float64) {
			before := c.sent()
			r := c.wantSame(network(fmt.Sprintf("graph: {kind: star, agents: 4}\nperiod: 10\niterations: %d", 10*rounds)))
			return float64(c.sent() - before), r.Bits.Message / 8
		}
		cost(1) // the nodes' own connections outlast a run
		shortIP, shortMessages := cost(100)
		longIP, longMessages := cost(300)
		const links, packetBytes = 6, 52 + 42
		if beside := (longIP - shortIP - longMessages + shortMessages) / (200 * links); beside > packetBytes/2+8 {
			t.Errorf("each message costs %.1f bytes beside itself", beside)
		}
	})
}

func TestPairedRoundsNeverWaitForEachOther(t *testing.T) {
	for _, graph := range []string{"{kind: ring, agents: 5}", "{kind: complete, agents: 5}", "{edges: [[1, 2], [2, 3], [3, 1], [3, 4], [4, 5], [5, 1]], directed: true}"} {
		simulate(t, 5, office, nil, func(t *testing.T, c *cluster) {
			began := time.Now()
			c.wantSame(network("iterations: 21\ngraph: " + graph))
			if took := time.Since(began); took > timing.Ping(timing.MinPatience) {
				t.Errorf("%s took %s of simulated time, so a ping had to free it", graph, took)
			}
		})
	}
}

func TestBrokenConnectionsLoseNothing(t *testing.T) {
	for seed := range uint64(3) {
		simulate(t, 3, simnet.Link{Delay: 10 * time.Millisecond}, nil, func(t *testing.T, c *cluster) {
			t.Log("seed", seed)
			random := rand.New(rand.NewPCG(seed, 0))
			c.midRun(func() {
				for range 12 {
					time.Sleep(time.Duration(random.IntN(2000)) * time.Millisecond)
					c.nodes[random.IntN(3)].wire.Reset()
				}
			})
			c.wantSame(network(ring + "iterations: 600\nallocation: {budget: 24, at: 20, every: 20}"))
		})
	}
}

func events(r *result.Result) (told []string) {
	for _, event := range r.HostEvents {
		told = append(told, event.Host+" "+event.Event)
	}
	return told
}

func TestDeadHostIsNoticedAsSoonAsItsLinkAllows(t *testing.T) {
	for _, each := range []struct {
		link           simnet.Link
		deadline, want time.Duration
	}{
		{office, 0, timing.MinPatience},
		{office, time.Second, time.Second},
		{office, 10 * time.Minute, 10 * time.Minute},
		{satellite, 0, timing.MaxPatience},
		{satellite, 30 * time.Second, 30 * time.Second},
	} {
		simulate(t, 3, each.link, nil, func(t *testing.T, c *cluster) {
			var died, noticed time.Time
			c.midRun(func() {
				died = time.Now()
				c.isolate(c.nodes[2], true)
			})
			c.config.Session.Deadline, c.config.Warn = each.deadline, func(string) { noticed = time.Now() }
			r, err := c.run(t.Context(), network(ring+"iterations: 60\nallocation: {budget: 24, at: 20, every: 20}"))
			if err != nil || fmt.Sprint(events(r)) != "[10.0.0.3:7000 lost]" || r.HostEvents[0].Cause != fmt.Sprint("it was silent for ", each.want) {
				t.Fatalf("%+v: %v, %+v", each, err, r)
			}
			// The warning waits for the end of the window.
			if took := noticed.Sub(died); took < each.want*9/10 || took > each.want*3/2 {
				t.Errorf("%+v: it was noticed after %s of simulated time", each, took)
			}
		})
	}
}

func TestHostRejoinsOnceItsLinkIsBack(t *testing.T) {
	simulate(t, 3, simnet.Link{Delay: 10 * time.Millisecond}, nil, func(t *testing.T, c *cluster) {
		c.midRun(func() {
			c.isolate(c.nodes[0], true)
			time.Sleep(8 * time.Second)
			c.isolate(c.nodes[0], false)
		})
		r, err := c.run(t.Context(), network(ring+"iterations: 1000\nallocation: {budget: 24, at: 50, every: 50}"))
		if err != nil || fmt.Sprint(events(r)) != "[10.0.0.1:7000 lost 10.0.0.1:7000 rejoined]" {
			t.Errorf("%v, %+v", err, r.HostEvents)
		}
	})
}

func TestNetworkThatSplitsFails(t *testing.T) {
	simulate(t, 4, office, nil, func(t *testing.T, c *cluster) {
		for _, leaf := range c.nodes[1:3] {
			c.net.Cut(c.nodes[0].wire, leaf.wire, true)
		}
		r, err := c.run(t.Context(), network("graph: {kind: star, agents: 4}\niterations: 50\nplacement: {1: [1], 2: [2], 3: [3], 4: [4]}"))
		if err == nil || !strings.Contains(err.Error(), "split into 3 parts") || !r.Partial {
			t.Errorf("got %v", err)
		}
		c.wantSaid("host 10.0.0.1:7000 is left out", "could not reach each other")
	})
}

func TestStopDoesNotWaitForAPeer(t *testing.T) {
	simulate(t, 2, office, nil, func(t *testing.T, c *cluster) {
		ctx, cancel := context.WithCancel(t.Context())
		var stopped time.Time
		c.midRun(func() {
			c.isolate(c.nodes[1], true)
			stopped = time.Now()
			cancel()
		})
		c.config.Session.Deadline, c.config.CheckpointDir = time.Hour, t.TempDir()
		r, err := c.run(ctx, network(ring+"iterations: 2000"))
		if took := time.Since(stopped); !errors.Is(err, context.Canceled) || !r.Partial || took > timing.Stop(0) {
			t.Errorf("got %v after %s of simulated time", err, took)
		}
	})
}

func TestNodeDropsTheRunOfAVanishedCoordinator(t *testing.T) {
	simulate(t, 2, office, nil, func(t *testing.T, c *cluster) {
		c.midRun(func() {
			for _, n := range c.nodes {
				c.net.Cut(c.coordinator, n.wire, true)
			}
		})
		if _, err := c.run(t.Context(), network(ring+"iterations: 2000")); err == nil || c.nodes[0].Stats().Sessions != 1 {
			t.Fatalf("got %v with %+v", err, c.nodes[0].Stats())
		}
		time.Sleep(2 * timing.LazyAck)
		if c.wantSaid("has gone; its run is dropped"); c.nodes[0].Stats().Sessions != 0 {
			t.Error("the session is still there")
		}
	})
}

// The vetting must pass all that a coordinator may order.
func TestNodesTakeEveryKindOfRun(t *testing.T) {
	simulate(t, 2, office, nil, func(_ *testing.T, c *cluster) {
		const pair = "graph: {edges: [[1, 2]]}\n"
		c.wantSame(network(pair + "iterations: 30\nstrategy: choco"))
		c.wantSame(strings.Replace(network(pair+"iterations: 30"), "dimension: 10", "dimension: 2, initial: [[1, 2], [3, 4]]", 1))
		c.config.Trace = io.Discard
		c.wantSame(network("graph: {kind: complete, agents: 16}\niterations: 20000\nperiod: 1000"))
	})
}
