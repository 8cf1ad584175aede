package simnet

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"actc/internal/certs"
	"actc/messages"
	"actc/network/internal/actors"
	"actc/network/internal/timing"
	"actc/network/internal/transport"
)

// These are the transport's tests on simulated time, which cannot share a process with its others.

// satellite has a round trip of 800 ms between two hosts.
var satellite = Link{Delay: 200 * time.Millisecond, BitsPerSecond: 9600}

// A simHost is a node with a certificate for its own address alone. It keeps what it is told.
type simHost struct {
	*transport.Transport
	t    *testing.T
	wire *Host
	told chan any
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func simulate(t *testing.T, link Link, test func(t *testing.T, n *Net, a, b, c simHost)) {
	Run(t, func(t *testing.T, n *Net) {
		system, dir, ips := actors.NewSystem(), t.TempDir(), []string{"10.0.0.1", "10.0.0.2", "10.0.0.3"}
		must(certs.Make(dir, ips))
		var hosts []simHost
		for _, ip := range ips {
			h := simHost{t: t, wire: n.Add(ip, link), told: make(chan any, 1000)}
			gateway := system.Root.Spawn(actor.PropsFromFunc(func(ctx actor.Context) {
				if _, own := ctx.Message().(*actor.Started); !own {
					h.told <- ctx.Message()
				}
			}))
			h.Transport = must(transport.Start(system, transport.Config{Listen: ip + ":7000", TLSDir: filepath.Join(dir, ip), Network: h.wire}, gateway))
			t.Cleanup(h.Close)
			hosts = append(hosts, h)
		}
		test(t, n, hosts[0], hosts[1], hosts[2])
	})
}

func packet(from simHost, frameBytes int) *messages.Packet {
	batch := &messages.Packet_Batch{Batch: &messages.Batch{Frames: make([]byte, frameBytes)}}
	return &messages.Packet{Version: messages.Version, Address: from.Address(), Body: batch}
}

func (h simHost) say(to simHost, frameBytes int) transport.Receipt {
	return h.Send(to.Address(), packet(h, frameBytes))
}

func (h simHost) wantPacket() {
	h.t.Helper()
	select {
	case message := <-h.told:
		if _, ok := message.(*messages.Packet); !ok {
			h.t.Fatalf("got %v, want a packet", message)
		}
	case <-time.After(time.Minute):
		h.t.Fatal("no packet came")
	}
}

func TestIdleLinkSendsNothingAndLives(t *testing.T) {
	simulate(t, satellite, func(t *testing.T, _ *Net, a, b, _ simHost) {
		receipt := a.say(b, 20)
		b.wantPacket()
		time.Sleep(2 * timing.LazyAck)
		before := a.wire.Sent() + b.wire.Sent()
		time.Sleep(24 * time.Hour)
		if sent := a.wire.Sent() + b.wire.Sent() - before; sent > 0 || !receipt.Safe() {
			t.Errorf("an idle day cost %d bytes, and the link lives: %v", sent, receipt.Safe())
		}
	})
}

func TestHostsThatBothTalkAddNothing(t *testing.T) {
	simulate(t, satellite, func(t *testing.T, _ *Net, a, b, _ simHost) {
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
	simulate(t, Link{}, func(t *testing.T, _ *Net, a, b, _ simHost) {
		b.say(a, 0)
		a.wantPacket()
		a.say(b, 0)
		if b.wantPacket(); len(a.Traffic()) > 0 {
			t.Errorf("it dialled %v", a.Traffic())
		}
	})
}

func TestHostIsNotSentWhatIsMeantForAnother(t *testing.T) {
	simulate(t, Link{}, func(_ *testing.T, _ *Net, a, b, c simHost) {
		b.Send(a.Address(), packet(c, 0))
		a.wantPacket()
		a.say(c, 0)
		c.wantPacket()
	})
}

func TestLongTransferIsASignOfLifeAtBothEnds(t *testing.T) {
	simulate(t, satellite, func(t *testing.T, _ *Net, a, b, _ simHost) {
		must(0, a.Probe(t.Context(), b.Address()))
		a.say(b, 0)
		b.wantPacket()
		receipt := a.say(b, 500_000) // seven minutes
		for time.Sleep(5 * time.Second); len(b.told) == 0; time.Sleep(time.Second) {
			silence := max(time.Since(a.Heard(b.Address())), time.Since(b.Heard(a.Address())))
			if silence > timing.MinPatience || !receipt.Safe() {
				t.Fatalf("silent for %s, and the link lives: %v", silence, receipt.Safe())
			}
		}
		b.wantPacket()
	})
}

func TestBusyBoundsWhatIsOnItsWay(t *testing.T) {
	simulate(t, satellite, func(t *testing.T, _ *Net, a, b, _ simHost) {
		sent := 0
		for range 3000 {
			if time.Sleep(10 * time.Millisecond); !a.Busy(b.Address()) {
				a.say(b, 200)
				sent++
			}
		}
		// The link could carry 120 of them in that time, less its handshake.
		if arrived := len(b.told); arrived < 60 || sent-arrived > 4096/200+1 {
			t.Errorf("%d packets were sent and %d arrived", sent, arrived)
		}
	})
}

func TestSilentPeerIsGivenUp(t *testing.T) {
	simulate(t, Link{Delay: time.Millisecond}, func(t *testing.T, n *Net, a, b, _ simHost) {
		a.say(b, 0)
		b.wantPacket()
		n.Cut(a.wire, b.wire, true)
		receipt := a.say(b, 0)
		time.Sleep(timing.LazyAck + timing.MinPatience + time.Second)
		if len(a.told) == 0 || <-a.told != (transport.Disconnected{Address: b.Address()}) || receipt.Safe() {
			t.Error("a cut connection lived on")
		}
	})
}

func TestPatienceFollowsTheLink(t *testing.T) {
	for _, c := range []struct {
		link        Link
		least, most time.Duration
	}{
		{Link{Delay: 5 * time.Millisecond, BitsPerSecond: 10e6}, timing.MinPatience, timing.MinPatience},
		{Link{BitsPerSecond: 64_000}, 30 * time.Second, time.Minute},
		{Link{Delay: 150 * time.Millisecond}, 30 * time.Second, 90 * time.Second},
		{satellite, timing.MaxPatience, timing.MaxPatience},
	} {
		simulate(t, c.link, func(t *testing.T, _ *Net, a, b, _ simHost) {
			must(0, a.Probe(t.Context(), b.Address()))
			if got := a.Patience(b.Address()); got < c.least || got > c.most {
				t.Errorf("%+v: the patience is %s", c.link, got)
			}
		})
	}
}
