package transport

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"sync"
	"time"

	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

const probeTimeout = 2 * time.Second

var (
	errNotActc   = errors.New("not an actc node")
	errSpeaksTLS = errors.New("the server speaks TLS")
)

// Check is Probe for a process with no Transport, such as a health check.
func Check(ctx context.Context, address string, c Config) error {
	d, err := newDialer(c)
	if err != nil {
		return err
	}
	if _, err := sharedOutbox(); err != nil {
		return err
	}
	return d.probe(ctx, address, new(meter))
}

func (d dialer) probe(caller context.Context, address string, m *meter) error {
	ctx, cancel := context.WithTimeout(caller, probeTimeout)
	defer cancel()
	conn, err := d.to(address, m)(ctx)
	if err == nil {
		err = greet(ctx, conn)
		if err != nil && d.identity == nil && d.speaksTLS(ctx, address, m) {
			err = errSpeaksTLS
		}
	}
	switch {
	case err == nil || errors.Is(err, ErrConfig):
		return err
	case errors.Is(caller.Err(), context.Canceled):
		return caller.Err()
	case ctx.Err() != nil:
		// The deadline shows itself as a closed socket.
		err = ctx.Err()
	}
	return explain(address, err)
}

// greet opens remote's stream over conn, awaits the greeting and hangs up.
func greet(ctx context.Context, conn net.Conn) error {
	defer conn.Close()
	opening := &openingConn{Conn: conn}
	client, err := grpc.NewClient("passthrough:///probe", clientOptions(func(context.Context, string) (net.Conn, error) {
		return opening, nil
	})...)
	if err != nil {
		return err
	}
	defer client.Close()
	stream, err := remote.NewRemotingClient(client).Receive(ctx)
	var answer *remote.RemoteMessage
	if err == nil {
		// A failure to send is reported by Recv.
		_ = stream.Send(&remote.RemoteMessage{MessageType: &remote.RemoteMessage_ConnectRequest{ConnectRequest: &remote.ConnectRequest{
			ConnectionType: &remote.ConnectRequest_ServerConnection{ServerConnection: new(remote.ServerConnection)},
		}}})
		answer, err = stream.Recv()
	}
	switch code := status.Code(err); {
	case isGreeting(answer):
		return nil
	case code == codes.DeadlineExceeded:
		return context.DeadlineExceeded
	case code == codes.Unavailable && !opening.foreign():
		return net.ErrClosed
	}
	return errNotActc
}

// speaksTLS finds out whether a server that dropped plaintext offers a
// certificate. It goes no further with the handshake than that.
func (d dialer) speaksTLS(ctx context.Context, address string, m *meter) bool {
	conn, err := d.tcp(ctx, address, m)
	if err != nil {
		return false
	}
	defer conn.Close()
	err = tls.Client(conn, &tls.Config{ServerName: memberID, RootCAs: x509.NewCertPool(), NextProtos: []string{"h2"}}).Handshake()
	_, offered := errors.AsType[*tls.CertificateVerificationError](err)
	return offered
}

// An openingConn remembers the first bytes that the server sent.
type openingConn struct {
	net.Conn
	mutex sync.Mutex
	first []byte
}

func (c *openingConn) Read(b []byte) (int, error) {
	n, err := c.Conn.Read(b)
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.first = append(c.first, b[:min(n, openingBytes-len(c.first))]...)
	return n, err
}

// foreign reports whether the server spoke, and not in HTTP/2.
func (c *openingConn) foreign() bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return len(c.first) > 0 && !opensHTTP2(c.first)
}

const openingBytes = 4

// opensHTTP2 recognises the head of a short SETTINGS frame, with which every gRPC server begins.
func opensHTTP2(first []byte) bool {
	const settingsFrame = 4
	return len(first) >= openingBytes && first[0] == 0 && first[1] == 0 && first[3] == settingsFrame
}
