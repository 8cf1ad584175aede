package transport

import (
	"bufio"
	"context"
	"crypto/tls"
	"net"

	"actc/internal/certs"
)

// A dialer opens connections under a Config's rules. It does TLS itself, since
// gRPC would flatten the reason for a failure into text.
type dialer struct {
	config   Config
	identity *certs.Identity // nil for plaintext
}

// A dialFunc opens a connection, ready for HTTP/2, that closes when ctx ends.
type dialFunc func(ctx context.Context) (net.Conn, error)

func newDialer(c Config) (dialer, error) {
	if c.TLSDir != "" && c.Insecure {
		return dialer{}, badConfig("--tls %s and --insecure contradict each other; give one of them", c.TLSDir)
	}
	for _, address := range c.Peers {
		if err := c.checkPeer(address); err != nil {
			return dialer{}, err
		}
	}
	if c.TLSDir == "" {
		return dialer{config: c}, nil
	}
	identity, err := certs.Load(c.TLSDir)
	if err != nil {
		return dialer{}, badConfig("%w", err)
	}
	return dialer{c, identity}, nil
}

func (d dialer) to(address string, m *meter) dialFunc {
	return func(ctx context.Context) (net.Conn, error) {
		conn, err := d.tcp(ctx, address, m)
		if err != nil || d.identity == nil {
			return conn, err
		}
		secured, err := d.secure(conn, address)
		if err != nil {
			_ = conn.Close()
		}
		return secured, err
	}
}

func (d dialer) tcp(ctx context.Context, address string, m *meter) (net.Conn, error) {
	if err := d.config.checkPeer(address); err != nil {
		return nil, err
	}
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, err
	}
	return meteredConn{closeWith(ctx, conn), m}, nil
}

func (d dialer) secure(conn net.Conn, address string) (net.Conn, error) {
	client := d.identity.NodeClient
	if len(d.config.Peers) > 0 {
		client = d.identity.CoordinatorClient
	}
	host, _, _ := net.SplitHostPort(address)
	config := client(host)
	config.NextProtos = []string{"h2"}
	secured := tls.Client(conn, config)
	// In TLS 1.3 the server judges our certificate after our side of the
	// handshake is done. Its verdict comes with its first bytes, and writing
	// before then could lose it to a reset.
	reader := bufio.NewReaderSize(secured, 16)
	if _, err := reader.Peek(1); err != nil {
		return nil, err
	}
	return peekedConn{secured, reader}, nil
}

type peekedConn struct {
	net.Conn
	reader *bufio.Reader
}

func (c peekedConn) Read(b []byte) (int, error) { return c.reader.Read(b) }

type meteredConn struct {
	net.Conn
	meter *meter
}

func (c meteredConn) Read(b []byte) (int, error) {
	n, err := c.Conn.Read(b)
	c.meter.read.Add(uint64(n))
	return n, err
}

// Write counts first, since the peer may answer, and the count be read, before it returns.
func (c meteredConn) Write(b []byte) (int, error) {
	c.meter.written.Add(uint64(len(b)))
	return c.Conn.Write(b)
}

// closeWith closes conn when ctx ends, which frees whatever is blocked on it.
func closeWith(ctx context.Context, conn net.Conn) net.Conn {
	return closingConn{conn, context.AfterFunc(ctx, func() { _ = conn.Close() })}
}

type closingConn struct {
	net.Conn
	forget func() bool
}

func (c closingConn) Close() error {
	c.forget()
	return c.Conn.Close()
}

// A closingListener's connections close with ctx. Without it, stopping a gRPC
// server waits for every client that has connected and says nothing.
type closingListener struct {
	net.Listener
	ctx context.Context
}

func (l closingListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	return closeWith(l.ctx, conn), nil
}
