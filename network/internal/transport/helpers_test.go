package transport

import (
	"io"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"actc/internal/certs"
	"actc/messages"
	"actc/network/internal/actors"
)

const (
	anyPort = "127.0.0.1:0"
	// patience only turns a hang into a failure.
	patience = time.Minute
)

var system = actors.NewSystem()

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got %v, want an error with %q", err, part)
		}
	}
}

func tlsDir(t testing.TB, hosts ...string) string {
	dir := t.TempDir()
	must(certs.Make(dir, hosts))
	return dir
}

// A host is a Transport whose gateway keeps what it is told.
type host struct {
	*Transport
	t    testing.TB
	told chan any
}

func startHost(t testing.TB, c Config) host {
	t.Helper()
	if c.Listen == "" && c.Peers == nil {
		c.Listen = anyPort
	}
	told := make(chan any, 1<<13)
	gateway := system.Root.Spawn(actor.PropsFromFunc(func(ctx actor.Context) {
		if _, own := ctx.Message().(*actor.Started); !own {
			told <- ctx.Message()
		}
	}))
	transport, err := Start(system, c, gateway)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(transport.Close)
	return host{transport, t, told}
}

func (h host) next() any {
	h.t.Helper()
	select {
	case message := <-h.told:
		return message
	case <-time.After(patience):
		h.t.Fatal("the gateway was told nothing")
		return nil
	}
}

func (h host) wantPacket(session uint64) *messages.Packet {
	h.t.Helper()
	message := h.next()
	p, ok := message.(*messages.Packet)
	if !ok || p.Session != session {
		h.t.Fatalf("got %T %.80v, want packet %d", message, message, session)
	}
	return p
}

func (h host) wantDisconnected(address string) {
	h.t.Helper()
	if message := h.next(); message != (Disconnected{address}) {
		h.t.Fatalf("got %v, want to be disconnected from %s", message, address)
	}
}

// wantUntouched proves that h still serves, and has been told nothing since the last check.
func (h host) wantUntouched() {
	h.t.Helper()
	const marker = 1 << 40
	h.Send(h.Address(), packet(marker, 0))
	h.wantPacket(marker)
}

func packet(session uint64, frameBytes int) *messages.Packet {
	return &messages.Packet{Session: session, Body: &messages.Packet_Batch{Batch: &messages.Batch{Frames: make([]byte, frameBytes)}}}
}

// serve runs handle on each connection to a new port, and closes them all with the test.
func serve(t testing.TB, handle func(net.Conn)) string {
	listener := must(net.Listen("tcp", anyPort))
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			go handle(newSocket(t.Context(), conn, new(meter)))
		}
	}()
	return listener.Addr().String()
}

// A relay stands in front of a host and counts what it is given to pass on.
type relay struct {
	address  string
	up, down atomic.Uint64
	// Nothing passes while frozen is locked.
	frozen sync.RWMutex
}

func startRelay(t testing.TB, to string) *relay {
	r := new(relay)
	r.address = serve(t, func(near net.Conn) {
		defer near.Close()
		far, err := net.Dial("tcp", to)
		if err != nil {
			return
		}
		go r.copy(near, far, &r.down)
		r.copy(far, near, &r.up)
	})
	return r
}

func (r *relay) copy(to io.WriteCloser, from io.Reader, count *atomic.Uint64) {
	defer to.Close()
	for buffer := make([]byte, 1<<16); ; {
		n, err := from.Read(buffer)
		r.frozen.RLock()
		count.Add(uint64(n))
		r.frozen.RUnlock()
		if _, failed := to.Write(buffer[:n]); err != nil || failed != nil {
			return
		}
	}
}

// eventually waits for a state that no event announces.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	deadline := time.After(patience)
	for poll := time.Tick(time.Millisecond); !holds(); {
		select {
		case <-poll:
		case <-deadline:
			t.Fatalf("it never became true that %s", what)
		}
	}
}
