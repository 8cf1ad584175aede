// Package simnet is a network in memory for tests, whose links can be slow, far and cut. Its
// time is simulated, so an hour on it takes milliseconds.
//
// It models what a program sees of TCP: bytes arrive whole and in order, a segment at a time, and the
// connections of a host share its link. It drops nothing, so a cut link only holds its bytes back.
package simnet

import (
	"context"
	"net"
	"net/netip"
	"sync"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"actc/network/internal/transport"
)

const (
	segmentBytes = 1448
	headerBytes  = 52 // of IP and TCP
	// bufferSegments may wait in each stage of a connection.
	bufferSegments = 1024
	// retry is how often a cut link is tried again.
	retry = time.Second
)

// A Link joins a host to the network. The zero value has no delay and no cap.
type Link struct {
	Delay         time.Duration // between two hosts, that of both links
	BitsPerSecond int           // each way
}

// A Net is hosts that can reach each other. It is safe for concurrent use.
type Net struct {
	mutex     sync.Mutex
	listeners map[string]*listener
	cut       map[[2]*Host]bool
	conns     []connection
	hosts     map[netip.Addr]*Host
}

type connection struct {
	from, to *Host
	end      func()
}

// A Host is a transport.Network. It listens and dials by IP address and port.
type Host struct {
	net      *Net
	ip       netip.Addr
	link     Link
	up, down time.Time // when each way is next free
	sent     int
}

// Run calls test in a testing/synctest bubble, with a network that has no host yet.
//
// A process has one Proto.Actor remote, whose actors must not serve a bubble and the real world at
// once. So a package whose tests call Run must have none that dial a real address.
func Run(t *testing.T, test func(*testing.T, *Net)) {
	link, err := transport.Start(nil, transport.Config{Listen: "127.0.0.1:0"}, nil) // starts that remote
	if err != nil {
		t.Fatal(err)
	}
	link.Close()
	synctest.Test(t, func(t *testing.T) {
		n := &Net{listeners: map[string]*listener{}, cut: map[[2]*Host]bool{}, hosts: map[netip.Addr]*Host{}}
		t.Cleanup(n.close)
		test(t, n)
	})
}

// Add makes a host.
func (n *Net) Add(ip string, link Link) *Host {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	h := &Host{net: n, ip: netip.MustParseAddr(ip), link: link}
	n.hosts[h.ip] = h
	return h
}

// Cut stops all bytes between two hosts, or lets them pass again.
func (n *Net) Cut(a, b *Host, cut bool) {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	n.cut[[2]*Host{a, b}], n.cut[[2]*Host{b, a}] = cut, cut
}

// Reset ends a host's connections, and loses what is on its way.
func (h *Host) Reset() {
	h.net.mutex.Lock()
	defer h.net.mutex.Unlock()
	for _, c := range h.net.conns {
		if c.from == h || c.to == h {
			c.end()
		}
	}
}

// Sent is the IP bytes that the host has sent, without TCP's own handshakes and acknowledgements.
func (h *Host) Sent() int {
	h.net.mutex.Lock()
	defer h.net.mutex.Unlock()
	return h.sent
}

// Listen takes an address of the host's, with a port.
func (h *Host) Listen(address string) (net.Listener, error) {
	at, err := netip.ParseAddrPort(address)
	if err != nil {
		return nil, err
	}
	l := &listener{address: net.TCPAddrFromAddrPort(at), conns: make(chan net.Conn)}
	l.ctx, l.close = context.WithCancel(context.Background())
	h.net.mutex.Lock()
	defer h.net.mutex.Unlock()
	h.net.listeners[address] = l
	return l, nil
}

// Dial takes a round trip.
func (h *Host) Dial(ctx context.Context, address string) (net.Conn, error) {
	at, _ := netip.ParseAddrPort(address) // a bad one has no host
	refused := &net.OpError{Op: "dial", Err: syscall.ECONNREFUSED}
	h.net.mutex.Lock()
	to, l := h.net.hosts[at.Addr()], h.net.listeners[address]
	h.net.mutex.Unlock()
	if to == nil || l == nil {
		return nil, refused
	}
	if !h.reach(ctx, to) || !sleep(ctx, 2*(h.link.Delay+to.link.Delay)) {
		return nil, ctx.Err()
	}
	near, nearWire := net.Pipe()
	far, farWire := net.Pipe()
	select {
	case l.conns <- far:
	case <-l.ctx.Done():
		return nil, refused
	}
	life, cancel := context.WithCancel(context.Background())
	context.AfterFunc(life, func() { _, _ = nearWire.Close(), farWire.Close() })
	h.net.mutex.Lock()
	defer h.net.mutex.Unlock()
	h.net.conns = append(h.net.conns, connection{h, to, cancel})
	h.carry(life, cancel, to, nearWire, farWire)
	to.carry(life, cancel, h, farWire, nearWire)
	return near, nil
}

// carry moves one direction of a connection through the sender's link and the receiver's.
func (h *Host) carry(ctx context.Context, end func(), to *Host, in, out net.Conn) {
	type segment struct {
		data []byte
		due  time.Time
	}
	written, flying := make(chan []byte, bufferSegments), make(chan segment, bufferSegments)
	go func() {
		defer close(written)
		for {
			data := make([]byte, segmentBytes)
			n, err := in.Read(data)
			if err != nil {
				return
			}
			written <- data[:n]
		}
	}()
	go func() {
		defer close(flying)
		for data := range written {
			if h.reach(ctx, to) && sleep(ctx, h.occupy(&h.up, len(data))) {
				flying <- segment{data, time.Now().Add(h.link.Delay + to.link.Delay)}
			}
		}
		h.reach(ctx, to) // for the news that it has closed
	}()
	go func() {
		defer end()
		for s := range flying {
			if sleep(ctx, time.Until(s.due)) && sleep(ctx, to.occupy(&to.down, len(s.data))) {
				_, _ = out.Write(s.data) // the other end may have closed
			}
		}
	}()
}

// occupy takes one way of the link for a segment, and returns the time until that has passed.
func (h *Host) occupy(free *time.Time, bytes int) time.Duration {
	h.net.mutex.Lock()
	defer h.net.mutex.Unlock()
	if bytes += headerBytes; free == &h.up {
		h.sent += bytes
	}
	if h.link.BitsPerSecond == 0 {
		return 0
	}
	wait := max(time.Until(*free), 0) + time.Duration(8*bytes)*time.Second/time.Duration(h.link.BitsPerSecond)
	*free = time.Now().Add(wait)
	return wait
}

// reach waits until the way to a host is open, and reports false if ctx ends first.
func (h *Host) reach(ctx context.Context, to *Host) bool {
	for {
		h.net.mutex.Lock()
		cut := h.net.cut[[2]*Host{h, to}]
		h.net.mutex.Unlock()
		if !cut || !sleep(ctx, retry) {
			return ctx.Err() == nil
		}
	}
}

func sleep(ctx context.Context, d time.Duration) bool {
	if d > 0 {
		select {
		case <-time.After(d):
		case <-ctx.Done():
		}
	}
	return ctx.Err() == nil
}

// close ends every connection, and then waits out the timers of those who used them, as a bubble must
// before it ends.
func (n *Net) close() {
	n.mutex.Lock()
	for _, c := range n.conns {
		c.end()
	}
	n.mutex.Unlock()
	time.Sleep(time.Hour)
}

type listener struct {
	address net.Addr
	conns   chan net.Conn
	ctx     context.Context
	close   context.CancelFunc
}

func (l *listener) Addr() net.Addr { return l.address }

func (l *listener) Accept() (net.Conn, error) {
	select {
	case conn := <-l.conns:
		return conn, nil
	case <-l.ctx.Done():
		return nil, net.ErrClosed
	}
}

func (l *listener) Close() error {
	l.close()
	return nil
}
