package hosts

import (
	"bufio"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"actc/network"
)

type node struct {
	*process
	address, metrics string
}

var nodeArguments = []string{"node", "--listen", "127.0.0.1:0", "--serve", "127.0.0.1:0"}

func startNode(t testing.TB, flags ...string) *node {
	t.Helper()
	return ready(start(t, slices.Concat(nodeArguments, flags)...))
}

func ready(p *process) *node {
	p.t.Helper()
	return &node{p, p.await(`listening on (\S+)\n`), p.await(`metrics at (\S+)\n`) + "/metrics"}
}

func startNodes(t testing.TB, count int, flags ...string) []*node {
	t.Helper()
	nodes := make([]*node, count)
	for i := range nodes {
		nodes[i] = startNode(t, flags...)
	}
	return nodes
}

func (n *node) dialled() string { return n.address }

func (n *node) metric(name string) float64 {
	n.t.Helper()
	response, err := http.Get(n.metrics)
	if err != nil {
		n.t.Fatal(err)
	}
	defer response.Body.Close()
	match := regexp.MustCompile(`(?m)^actc_node_` + name + ` (\S+)$`).FindSubmatch(must(io.ReadAll(response.Body)))
	if match == nil {
		n.t.Fatalf("the node has no metric %s", name)
	}
	return must(strconv.ParseFloat(string(match[1]), 64))
}

// on is the flag that names nodes, or relays in front of them.
func on[T interface{ dialled() string }](hosts ...T) string {
	addresses := make([]string, len(hosts))
	for i, host := range hosts {
		addresses[i] = host.dialled()
	}
	return "--hosts=" + strings.Join(addresses, ",")
}

func makeCertificates(t *testing.T, hosts string) string {
	dir := t.TempDir()
	start(t, "certs", "--out", dir, "--hosts", hosts).exits(0)
	return dir
}

// result waits for a process that was given --json.
func (p *process) result(status int, texts ...string) *network.Result {
	p.t.Helper()
	p.exits(status, texts...)
	result := new(network.Result)
	if err := json.Unmarshal([]byte(p.stdout.String()), result); err != nil {
		p.t.Fatal(err)
	}
	return result
}

func succeed(t testing.TB, arguments ...string) *network.Result {
	t.Helper()
	return start(t, append(slices.Clip(arguments), "--json")...).result(0)
}

// wantSame checks that nothing real went wrong, and that the same was sent and learnt.
func wantSame(t *testing.T, got, want *network.Result) {
	t.Helper()
	if len(got.HostEvents) > 0 {
		t.Errorf("host events: %+v", got.HostEvents)
	}
	if got.Digest != want.Digest || got.Digest == "" {
		t.Errorf("seed %d: digest %q, want %q", want.Seed, got.Digest, want.Digest)
	}
	if got.Bits.Message != want.Bits.Message {
		t.Errorf("seed %d: %v message bits, want %v", want.Seed, got.Bits.Message, want.Bits.Message)
	}
}

// A heldRun traces into a pipe, so it gets no more than a few hundred iterations ahead
// of the test's reading. That puts a failure in mid-run on any machine.
type heldRun struct {
	*process
	lines     *bufio.Reader
	iteration int
}

type traceLine struct {
	Iteration              int
	Sender, Receiver, Kind string
	Bits                   network.Bits
}

func hold(t *testing.T, arguments ...string) *heldRun {
	t.Helper()
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer writer.Close()
	t.Cleanup(func() { reader.Close() })
	command := exec.Command(binary, append(slices.Clip(arguments), "--json", "--trace", "-")...)
	command.Stdout = writer
	return &heldRun{process: launch(t, command), lines: bufio.NewReader(reader)}
}

// next returns the next line of the trace, or nil at its end. The result goes to stdout.
func (r *heldRun) next() *traceLine {
	for {
		text, err := r.lines.ReadBytes('\n')
		if line := new(traceLine); json.Unmarshal(text, line) == nil && line.Kind != "" {
			r.iteration = line.Iteration
			return line
		}
		if _, _ = r.stdout.Write(text); err != nil {
			return nil
		}
	}
}

// advance reports whether the run got as far as an iteration.
func (r *heldRun) advance(iteration int) bool {
	for r.iteration < iteration && r.next() != nil {
		continue
	}
	return r.iteration >= iteration
}

func (r *heldRun) reach(iteration int) {
	r.t.Helper()
	if !r.advance(iteration) {
		r.t.Fatalf("the run ended after iteration %d, before %d", r.iteration, iteration)
	}
}

// creep lets the run go on slowly until a condition holds.
func (r *heldRun) creep(what string, holds func() bool) {
	r.t.Helper()
	eventually(r.t, what, func() bool {
		going, held := r.advance(r.iteration+2), holds()
		if !going && !held {
			r.t.Fatalf("the run ended while the test waited for %s", what)
		}
		return held
	})
}

func (r *heldRun) creepUntilSaid(text string) {
	r.t.Helper()
	r.creep(text, func() bool { return r.said(text) })
}

// finish lets the run go on freely.
func (r *heldRun) finish(status int, texts ...string) *network.Result {
	r.t.Helper()
	for r.next() != nil {
		continue
	}
	return r.result(status, texts...)
}
