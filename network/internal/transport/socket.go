package transport

import (
	"context"
	"net"
	"sync/atomic"
	"time"

	"actc/network/internal/timing"
)

// A Network makes connections. Tests give a simulated one.
type Network interface {
	Listen(address string) (net.Listener, error)
	Dial(ctx context.Context, address string) (net.Conn, error)
}

type tcp struct{}

// Go's default probes every 15 s, which costs more than a slow stream does.
var keepAlive = net.KeepAliveConfig{Enable: true, Idle: timing.KeepAlive, Interval: timing.KeepAliveRetry, Count: 4}

func (tcp) Listen(address string) (net.Listener, error) {
	return (&net.ListenConfig{KeepAliveConfig: keepAlive}).Listen(context.Background(), "tcp", address)
}

func (tcp) Dial(ctx context.Context, address string) (net.Conn, error) {
	return (&net.Dialer{KeepAliveConfig: keepAlive}).DialContext(ctx, "tcp", address)
}

// A meter counts bytes.
type meter struct{ written, read atomic.Uint64 }

// A socket is a connection below TLS, where bytes show as they arrive and not only once a
// whole record or message has.
type socket struct {
	net.Conn
	meter
	total  *meter // of many sockets
	opened time.Time
	forget func() bool

	link  atomic.Pointer[link]   // told of each read
	first atomic.Pointer[[]byte] // what the other end began with
}

// newSocket closes conn when ctx ends, which frees whatever is blocked on it.
func newSocket(ctx context.Context, conn net.Conn, total *meter) *socket {
	return &socket{Conn: conn, total: total, opened: time.Now(), forget: context.AfterFunc(ctx, func() { _ = conn.Close() })}
}

func (s *socket) Read(b []byte) (int, error) {
	n, err := s.Conn.Read(b)
	if n == 0 {
		return n, err
	}
	s.total.read.Add(uint64(n))
	if s.read.Add(uint64(n)) == uint64(n) {
		s.first.Store(new(append([]byte(nil), b[:min(n, openingBytes)]...)))
	}
	if l := s.link.Load(); l != nil {
		l.update(func(p *pulse, now time.Time) { p.hear(now, s.read.Load()) })
	}
	return n, err
}

// Write counts first, since the peer may answer, and the count be read, before it returns.
func (s *socket) Write(b []byte) (int, error) {
	s.written.Add(uint64(len(b)))
	s.total.written.Add(uint64(len(b)))
	return s.Conn.Write(b)
}

func (s *socket) Close() error {
	s.forget()
	return s.Conn.Close()
}

// foreign reports whether the other end spoke, and not in HTTP/2.
func (s *socket) foreign() bool {
	first := s.first.Load()
	return first != nil && !opensHTTP2(*first)
}

const openingBytes = 4

// opensHTTP2 recognises the head of a short SETTINGS frame, with which every gRPC server begins.
func opensHTTP2(first []byte) bool {
	const settingsFrame = 4
	return len(first) >= openingBytes && first[0] == 0 && first[1] == 0 && first[3] == settingsFrame
}
