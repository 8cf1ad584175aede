package transport

import (
	"bufio"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"time"

	"actc/internal/certs"
	"actc/network/internal/timing"
)

// A dialer opens connections under a Config's rules. It does TLS itself, since
// gRPC would flatten the reason for a failure into text.
type dialer struct {
	config   Config
	identity *certs.Identity // nil for plaintext
}

func newDialer(c Config) (dialer, error) {
	if c.Network == nil {
		c.Network = tcp{}
	}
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

// connect opens a socket within the time given. The socket closes when ctx ends.
func (d dialer) connect(ctx context.Context, address string, within time.Duration, total *meter) (*socket, error) {
	if err := d.config.checkPeer(address); err != nil {
		return nil, err
	}
	attempt, cancel := context.WithTimeout(ctx, within)
	defer cancel()
	conn, err := d.config.Network.Dial(attempt, address)
	if err != nil {
		return nil, err
	}
	return newSocket(ctx, conn, total), nil
}

// secure makes a connection ready for HTTP/2.
func (d dialer) secure(conn net.Conn, address string) (net.Conn, error) {
	if d.identity == nil {
		return conn, nil
	}
	secured := tls.Client(conn, d.client(address))
	// In TLS 1.3 the server judges our certificate after our side of the
	// handshake is done. Its verdict comes with its first bytes, and writing
	// before then could lose it to a reset.
	reader := bufio.NewReaderSize(secured, 16)
	if _, err := reader.Peek(1); err != nil {
		return nil, err
	}
	return peekedConn{secured, reader}, nil
}

func (d dialer) client(address string) *tls.Config {
	client := d.identity.NodeClient
	if len(d.config.Peers) > 0 {
		client = d.identity.CoordinatorClient
	}
	host, _, _ := net.SplitHostPort(address)
	config := client(host)
	config.NextProtos = []string{"h2"}
	return config
}

// vouches reports whether a client's certificate would do for a server at address. Only then may it
// be sent what is meant for that address.
func (d dialer) vouches(client tls.ConnectionState, address string) bool {
	return d.config.checkPeer(address) == nil && (d.identity == nil || d.client(address).VerifyConnection(client) == nil)
}

// speaksTLS finds out whether a server that dropped plaintext offers a
// certificate. It goes no further with the handshake than that.
func (d dialer) speaksTLS(ctx context.Context, address string) bool {
	ctx, cancel := context.WithTimeout(ctx, timing.Connect)
	defer cancel()
	conn, err := d.connect(ctx, address, timing.Connect, new(meter))
	if err != nil {
		return false
	}
	defer conn.Close()
	err = tls.Client(conn, &tls.Config{ServerName: memberID, RootCAs: x509.NewCertPool(), NextProtos: []string{"h2"}}).Handshake()
	_, offered := errors.AsType[*tls.CertificateVerificationError](err)
	return offered
}

type peekedConn struct {
	net.Conn
	reader *bufio.Reader
}

func (c peekedConn) Read(b []byte) (int, error) { return c.reader.Read(b) }
