package hosts

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"actc/messages"
	"actc/network"
)

func TestSocketBitsAgreeWithARelay(t *testing.T) {
	t.Parallel()
	for name, flags := range map[string][]string{"plain text": nil, "TLS": {"--tls", makeCertificates(t, "127.0.0.1")}} {
		relays, front := relaysTo(t, startNodes(t, 3, flags...)), newRelay(t, freeAddress())
		result := succeed(t, slices.Concat([]string{"run", faulty, on(relays...)}, behind(front), flags)...)
		var counted, byPair float64
		for _, r := range append(relays, front) {
			counted += 8 * float64(r.bytes.Load())
		}
		for _, pair := range result.Ledger.Hosts {
			byPair += pair.Socket
		}
		t.Logf("%s: bits.socket is %.4f times the relays' count", name, result.Bits.Socket/counted)
		if !(math.Abs(result.Bits.Socket/counted-1) <= 0.02) || byPair != result.Bits.Socket {
			t.Errorf("%s: bits.socket is %v, by pair %v, and the relays counted %v", name, result.Bits.Socket, byPair, counted)
		}
	}
}

func TestTraceAcrossHostsSumsToTheLedger(t *testing.T) {
	t.Parallel()
	run := hold(t, "run", faulty, on(startNodes(t, 3)...))
	sums := map[string]network.Bits{}
	for line := run.next(); line != nil; line = run.next() {
		for _, key := range []string{"all", line.Kind, line.Sender + " to " + line.Receiver} {
			sum := sums[key]
			sums[key] = network.Bits{
				Formula: sum.Formula + line.Bits.Formula, Payload: sum.Payload + line.Bits.Payload,
				Message: sum.Message + line.Bits.Message, Control: sum.Control + line.Bits.Control,
			}
		}
	}
	result := run.result(0)
	ledger := map[string]network.Bits{"all": *result.Bits}
	for _, kind := range result.Ledger.Kinds {
		ledger[kind.Kind] = kind.Bits
	}
	for _, link := range result.Ledger.Links {
		ledger[link.From+" to "+link.To] = link.Bits
	}
	for key, want := range ledger {
		if want.Socket = 0; sums[key] != want || want == (network.Bits{}) {
			t.Errorf("%s: the trace sums to %+v, and the ledger has %+v", key, sums[key], want)
		}
	}
}

// On a thin link a reply is still on its way when the coordinator asks after it.
func TestSlowReplyIsSentOnce(t *testing.T) {
	t.Parallel()
	n, coordinator := startNode(t), newPeer(t)
	link, ping := must(dial(t, n.address, nil)), coordinator.command(&messages.Packet{Body: &messages.Packet_Ping{Ping: &messages.Ping{Order: 1}}})
	for i, packets := range [][]*messages.Packet{
		{coordinator.hello(n.address), coordinator.order(1, soundSetup())},
		{ping, ping, coordinator.order(2, soundSetup())},
	} {
		for _, packet := range packets {
			if err := link.send(packet); err != nil {
				t.Fatal(err)
			}
		}
		if got := coordinator.expect(func(p *messages.Packet) bool { return p.GetReply() != nil }).GetReply().Order; got != uint64(i+1) {
			t.Fatalf("a reply to order %d came in place of that to %d", got, i+1)
		}
	}
}

// BenchmarkTwoNodes times whole runs, so its figures include the set-up, the consensus
// and the coordinator's traffic.
func BenchmarkTwoNodes(b *testing.B) {
	nodes := startNodes(b, 2)
	for _, size := range []struct{ agents, iterations int }{{10, 20_000}, {1000, 2000}} {
		scenario := write(b, filepath.Join(b.TempDir(), "scenario.yaml"), fmt.Sprintf(`
step: 0.01
zeta: 0.1
graph: {kind: regular, agents: %d, degree: 4}
data: {dimension: 30, regressor_variance: 1, noise_variance: 0.1}
compression: {codec: quantizer, rate: 2}`, size.agents))
		b.Run(fmt.Sprint(size.agents, "agents"), func(b *testing.B) {
			var seconds, socket, crossing float64
			for b.Loop() {
				result := succeed(b, "run", scenario, "--runs", "1", "--iterations", strconv.Itoa(size.iterations), on(nodes...))
				seconds, socket, crossing = seconds+result.Elapsed.Seconds, socket+result.Bits.Socket, crossing+crossingBits(result)
			}
			b.ReportMetric(float64(b.N*size.iterations)/seconds, "iterations/s")
			b.ReportMetric(socket/crossing, "socket-B/message-B")
		})
	}
}

// crossingBits is the part of bits.message that went from one host to another.
func crossingBits(result *network.Result) (bits float64) {
	hostOf := map[string]string{}
	for _, agent := range result.Agents {
		hostOf[agent.Name] = agent.Host
	}
	for _, link := range result.Ledger.Links {
		if hostOf[link.From] != hostOf[link.To] {
			bits += link.Message
		}
	}
	return bits
}
