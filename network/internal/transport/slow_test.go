package transport

import (
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"actc/internal/certs"
	"actc/messages"
	"actc/network/internal/simnet"
	"actc/network/internal/timing"
)

// satellite has a round trip of 800 ms between two hosts.
var satellite = simnet.Link{Delay: 200 * time.Millisecond, BitsPerSecond: 9600}

// A simHost is a node with a certificate for its own address alone.
type simHost struct {
	host
	wire *simnet.Host
}

// simulate runs a test on simulated time, with three hosts.
func simulate(t *testing.T, link simnet.Link, test func(t *testing.T, n *simnet.Net, a, b, c simHost)) {
	must(sharedOutbox())
	synctest.Test(t, func(t *testing.T) {
		n, dir, ips := simnet.New(), t.TempDir(), []string{"10.0.0.1", "10.0.0.2", "10.0.0.3"}
		t.Cleanup(n.Close)
		must(certs.Make(dir, ips))
		var hosts []simHost
		for _, ip := range ips {
			wire := n.Add(ip, link)
			hosts = append(hosts, simHost{startHost(t, Config{Listen: ip + ":7000", TLSDir: filepath.Join(dir, ip), Network: wire}), wire})
		}
		test(t, n, hosts[0], hosts[1], hosts[2])
	})
}

func (h simHost) say(to simHost, frameBytes int) Receipt {
	p := packet(1, frameBytes)
	p.Version, p.Address = messages.Version, h.Address()
	return h.Send(to.Address(), p)
}

func TestIdleLinkSendsNothingAndLives(t *testing.T) {
	simulate(t, satellite, func(t *testing.T, _ *simnet.Net, a, b, _ simHost) {
		receipt := a.say(b, 20)
		b.wantPacket(1)
		time.Sleep(2 * timing.LazyAck)
		before := a.wire.Sent() + b.wire.Sent()
		time.Sleep(24 * time.Hour)
		if sent := a.wire.Sent() + b.wire.Sent() - before; sent > 0 || !receipt.Safe() {
			t.Errorf("an idle day cost %d bytes, and the link lives: %v", sent, receipt.Safe())
		}
	})
}

func TestHostsThatBothTalkAddNothing(t *testing.T) {
	simulate(t, satellite, func(t *testing.T, _ *simnet.Net, a, b, _ simHost) {
		talk := func(turns int) {
			for range turns {
				a.say(b, 20)
				b.say(a, 20)
				time.Sleep(30 * time.Second)
			}
		}
		talk(5) // each has dialled the other, and one connection falls idle
		const turns, packetBytes = 100, 52 + 42 + 4 + 20
		sent, dialled := a.wire.Sent()+b.wire.Sent(), b.Traffic()[a.Address()]
		talk(turns)
		if sent = a.wire.Sent() + b.wire.Sent() - sent; sent > 2*turns*(packetBytes+1) || b.Traffic()[a.Address()] != dialled {
			t.Errorf("%d packets cost %d bytes, and the second connection went from %v to %v", 2*turns, sent, dialled, b.Traffic()[a.Address()])
		}
	})
}

func TestAnswersNeedNoDial(t *testing.T) {
	simulate(t, simnet.Link{}, func(t *testing.T, _ *simnet.Net, a, b, _ simHost) {
		b.say(a, 0)
		a.wantPacket(1)
		a.say(b, 0)
		if b.wantPacket(1); len(a.Traffic()) > 0 {
			t.Errorf("it dialled %v", a.Traffic())
		}
	})
}

func TestHostIsNotSentWhatIsMeantForAnother(t *testing.T) {
	simulate(t, simnet.Link{}, func(t *testing.T, _ *simnet.Net, a, b, c simHost) {
		misnamed := packet(1, 0)
		misnamed.Version, misnamed.Address = messages.Version, c.Address()
		b.Send(a.Address(), misnamed)
		a.wantPacket(1)
		a.say(c, 0)
		c.wantPacket(1)
	})
}

func TestLongTransferIsASignOfLifeAtBothEnds(t *testing.T) {
	simulate(t, satellite, func(t *testing.T, _ *simnet.Net, a, b, _ simHost) {
		must(0, a.Probe(t.Context(), b.Address()))
		a.say(b, 0)
		b.wantPacket(1)
		receipt := a.say(b, 500_000) // seven minutes
		for time.Sleep(5 * time.Second); len(b.told) == 0; time.Sleep(time.Second) {
			silence := max(time.Since(a.Heard(b.Address())), time.Since(b.Heard(a.Address())))
			if silence > timing.MinPatience || !receipt.Safe() {
				t.Fatalf("silent for %s, and the link lives: %v", silence, receipt.Safe())
			}
		}
		b.wantPacket(1)
	})
}

func TestBusyBoundsWhatIsOnItsWay(t *testing.T) {
	simulate(t, satellite, func(t *testing.T, _ *simnet.Net, a, b, _ simHost) {
		sent := 0
		for range 3000 {
			if time.Sleep(10 * time.Millisecond); !a.Busy(b.Address()) {
				a.say(b, 200)
				sent++
			}
		}
		// The link could carry 120 of them in that time, less its handshake.
		if arrived := len(b.told); arrived < 60 || sent-arrived > busyBytes/200+1 {
			t.Errorf("%d packets were sent and %d arrived", sent, arrived)
		}
	})
}

func TestSilentPeerIsGivenUp(t *testing.T) {
	simulate(t, simnet.Link{Delay: time.Millisecond}, func(t *testing.T, n *simnet.Net, a, b, _ simHost) {
		a.say(b, 0)
		b.wantPacket(1)
		n.Cut(a.wire, b.wire, true)
		receipt := a.say(b, 0)
		time.Sleep(timing.LazyAck + timing.MinPatience + time.Second)
		if len(a.told) == 0 || receipt.Safe() {
			t.Fatal("a cut connection lived on")
		}
		a.wantDisconnected(b.Address())
	})
}

func TestPatienceFollowsTheLink(t *testing.T) {
	for _, c := range []struct {
		link        simnet.Link
		least, most time.Duration
	}{
		{simnet.Link{Delay: 5 * time.Millisecond, BitsPerSecond: 10e6}, timing.MinPatience, timing.MinPatience},
		{simnet.Link{BitsPerSecond: 64_000}, 30 * time.Second, time.Minute},
		{simnet.Link{Delay: 150 * time.Millisecond}, 30 * time.Second, 90 * time.Second},
		{satellite, timing.MaxPatience, timing.MaxPatience},
	} {
		simulate(t, c.link, func(t *testing.T, _ *simnet.Net, a, b, _ simHost) {
			must(0, a.Probe(t.Context(), b.Address()))
			if got := a.Patience(b.Address()); got < c.least || got > c.most {
				t.Errorf("%+v: the patience is %s", c.link, got)
			}
		})
	}
}
