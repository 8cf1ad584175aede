package gateway

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"actc/internal/certs"
	"actc/network/internal/actors"
	"actc/network/internal/experiment"
	"actc/network/internal/host"
	"actc/network/internal/montecarlo"
	"actc/network/internal/simnet"
	"actc/network/internal/source"
	"actc/network/internal/transport"
	"actc/network/internal/workload"
	"actc/network/result"
	"actc/network/scenario"
)

// Round trips between two hosts are 800 ms and 4 ms.
var (
	satellite = simnet.Link{Delay: 200 * time.Millisecond, BitsPerSecond: 9600}
	office    = simnet.Link{Delay: time.Millisecond, BitsPerSecond: 100e6}
)

// network is a scenario with more keys, which must name a graph.
func network(more string) string {
	return "seed: 5\nruns: 1\nstep: 0.01\nzeta: 0.5\ncompression: {codec: quantizer, rate: 4}\n" +
		"data: {dimension: 10, regressor_variance: 1, noise_variance: 0.1}\n" + more
}

const ring = "graph: {kind: ring, agents: 6}\n"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A cluster is a coordinator and nodes with TLS, on simulated links and simulated time.
type cluster struct {
	t           *testing.T
	net         *simnet.Net
	certs       string
	coordinator *simnet.Host
	nodes       []*node
	// config is that of the next run. Its Session.Transport is set for it.
	config montecarlo.Config

	mutex sync.Mutex
	said  []string // by the nodes and the coordinator
}

type node struct {
	*Gateway
	wire    *simnet.Host
	address string
	stop    func()
}

// simulate adjusts each node's configuration, if adjust is not nil.
func simulate(t *testing.T, nodes int, link simnet.Link, adjust func(h int, c *Config), test func(*testing.T, *cluster)) {
	simnet.Run(t, func(t *testing.T, net *simnet.Net) {
		c := &cluster{t: t, net: net, certs: t.TempDir()}
		c.coordinator, c.config.Warn = c.net.Add("10.0.0.100", link), c.say
		var ips []string
		for h := range nodes {
			ips = append(ips, fmt.Sprint("10.0.0.", h+1))
		}
		must(certs.Make(c.certs, ips))
		system := actors.NewSystem()
		for h, ip := range ips {
			n := &node{wire: c.net.Add(ip, link), address: ip + ":7000"}
			config := Config{
				Transport: transport.Config{Listen: n.address, TLSDir: filepath.Join(c.certs, ip), Network: n.wire},
				Host:      host.Config{Codec: experiment.CodecFinder(nil)}, Log: c.say,
				Resolve: func(string) (string, error) { return "", source.ErrElsewhere },
			}
			if adjust != nil {
				adjust(h, &config)
			}
			n.Gateway = must(Start(system, config))
			n.stop = sync.OnceFunc(n.Stop)
			t.Cleanup(n.stop)
			c.nodes = append(c.nodes, n)
		}
		test(t, c)
	})
}

func (c *cluster) say(line string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.said = append(c.said, line)
}

func (c *cluster) hasSaid(text string) bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return strings.Contains(strings.Join(c.said, "\n"), text)
}

func (c *cluster) wantSaid(texts ...string) {
	c.t.Helper()
	synctest.Wait()
	for _, text := range texts {
		if !c.hasSaid(text) {
			c.t.Errorf("nobody said %q, only %q", text, c.said)
		}
	}
}

// isolate cuts a node off from all hosts, or joins it again.
func (c *cluster) isolate(n *node, cut bool) {
	c.net.Cut(n.wire, c.coordinator, cut)
	for _, other := range c.nodes {
		c.net.Cut(n.wire, other.wire, cut)
	}
}

// sent is the IP bytes of all hosts.
func (c *cluster) sent() int {
	sent := c.coordinator.Sent()
	for _, n := range c.nodes {
		sent += n.wire.Sent()
	}
	return sent
}

func carryOut(ctx context.Context, text string, config montecarlo.Config) (*result.Result, error) {
	s := must(scenario.Parse("test.yaml", []byte(text)))
	checked := must(workload.Check(must(experiment.Check(s, nil)), false))
	config.Session.Local.Codec, config.Started = experiment.CodecFinder(nil), time.Now()
	return montecarlo.Run(ctx, s, checked, config)
}

func (c *cluster) run(ctx context.Context, text string) (*result.Result, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, 24*time.Hour, errors.New("the run hangs"))
	defer cancel()
	config := c.config
	config.Session.Transport = transport.Config{Listen: "10.0.0.100:7000", TLSDir: c.certs, Network: c.coordinator}
	for _, n := range c.nodes {
		config.Session.Transport.Peers = append(config.Session.Transport.Peers, n.address)
	}
	return carryOut(ctx, text, config)
}

// wantSame runs a scenario on the nodes, and checks it against one process.
func (c *cluster) wantSame(text string) *result.Result {
	c.t.Helper()
	got, err := c.run(c.t.Context(), text)
	if err != nil {
		c.t.Fatal(err)
	}
	if want := must(carryOut(c.t.Context(), text, montecarlo.Config{})); got.Digest != want.Digest || len(got.HostEvents) > 0 {
		c.t.Errorf("seed %d: digest %q after the events %+v, want %q", want.Seed, got.Digest, got.HostEvents, want.Digest)
	}
	return got
}

// midRun calls strike once, a few rounds after the first window.
func (c *cluster) midRun(strike func()) {
	once := sync.OnceFunc(func() { time.AfterFunc(20*time.Millisecond, strike) })
	c.config.Progress = func(done, _ int64) {
		if done > 0 {
			once()
		}
	}
}
