package transport

import (
	"context"
	"crypto/tls"
	"errors"
	"io"
	"log"
	"net"
	"net/http/httptest"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"google.golang.org/grpc"

	"actc/internal/certs"
)

// expiredNode serves a certificate of dir's authority that ran out in 2010.
func expiredNode(t *testing.T, dir string) string {
	var identity *certs.Identity
	// The clock in here says 2000.
	synctest.Test(t, func(*testing.T) {
		must(certs.Make(dir, nil))
		identity = must(certs.Load(dir))
	})
	return serve(t, func(conn net.Conn) { _ = tls.Server(conn, identity.Server()).Handshake() })
}

// pickyNode has a certificate from dir, and trusts another authority.
func pickyNode(t *testing.T, dir string) string {
	config := must(certs.Load(dir)).Server()
	config.ClientCAs = must(certs.Load(tlsDir(t))).Server().ClientCAs
	return serve(t, func(conn net.Conn) { _ = tls.Server(conn, config).Handshake() })
}

func otherService(t *testing.T) string {
	server, listener := grpc.NewServer(), must(net.Listen("tcp", anyPort))
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(server.Stop)
	return listener.Addr().String()
}

func webServer(t *testing.T) string {
	server := httptest.NewUnstartedServer(nil)
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.Start()
	t.Cleanup(server.Close)
	return server.Listener.Addr().String()
}

func TestProbeGivesCauseAndRemedy(t *testing.T) {
	dir := tlsDir(t, "roof")
	secure, plain := startHost(t, Config{TLSDir: dir}).Address(), startHost(t, Config{}).Address()
	roof := startHost(t, Config{TLSDir: filepath.Join(dir, "roof")}).Address()
	hangsUp := serve(t, func(conn net.Conn) { _ = conn.Close() })
	stranger := startHost(t, Config{TLSDir: tlsDir(t)}).Address()
	for name, c := range map[string]struct {
		address, dir  string
		cause, remedy string
		mayPass       bool
	}{
		"hung up":            {hangsUp, "", "closed the connection", "actc node --listen", true},
		"hung up on TLS":     {hangsUp, dir, "closed the connection", "actc node --listen", true},
		"wrong name":         {roof, dir, "names roof, not 127.0.0.1", "--hosts 127.0.0.1", false},
		"another authority":  {stranger, dir, "another authority", "same `actc certs", false},
		"ours refused":       {pickyNode(t, dir), dir, "refused our certificate", "same `actc certs", false},
		"expired":            {expiredNode(t, t.TempDir()), dir, "expired on 2010-01-01", "`actc certs` again", false},
		"TLS to plaintext":   {plain, dir, "it speaks plaintext", "--tls", false},
		"plaintext to TLS":   {secure, "", "it speaks TLS", "--tls", false},
		"web server":         {webServer(t), "", "not an actc node", "check the port", false},
		"web server, by TLS": {webServer(t), dir, "not an actc node", "check the port", false},
		"other gRPC":         {otherService(t), "", "not an actc node", "check the port", false},
	} {
		t.Run(name, func(t *testing.T) {
			coordinator := startHost(t, Config{TLSDir: c.dir, Peers: []string{c.address}})
			err := coordinator.Probe(t.Context(), c.address)
			wantError(t, err, c.address, c.cause, c.remedy)
			if errors.Is(err, ErrUnreachable) != c.mayPass || errors.Is(err, ErrConfig) {
				t.Errorf("%v is of the wrong kind", err)
			}
			coordinator.Send(c.address, packet(1, 0))
			coordinator.wantDisconnected(c.address)
		})
	}
}

func TestCheck(t *testing.T) {
	for _, c := range []Config{{}, {TLSDir: filepath.Join(tlsDir(t, "roof"), "roof")}} {
		node := startHost(t, c)
		if err := Check(t.Context(), node.Address(), c); err != nil {
			t.Error(err)
		}
		node.wantUntouched()
		node.Close()
		wantUnreachable(t, Check(t.Context(), node.Address(), c), node.Address(), "refused", "actc node --listen")

		silent := serve(t, func(net.Conn) {})
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		wantUnreachable(t, Check(ctx, silent, c), silent, "timed out", "firewall")
		cancel()

		ctx, cancel = context.WithCancel(t.Context())
		if err := Check(ctx, serve(t, func(net.Conn) { cancel() }), c); !errors.Is(err, context.Canceled) {
			t.Errorf("a cancelled check gave %v", err)
		}
		cancel()
	}
}

func TestUnknownNameMayPass(t *testing.T) {
	lookup := &net.OpError{Op: "dial", Err: &net.DNSError{Name: "roof", IsNotFound: true}}
	wantUnreachable(t, explain("roof:9000", lookup), "roof:9000", "no such host", "spelling")
}

func wantUnreachable(t *testing.T, err error, parts ...string) {
	t.Helper()
	wantError(t, err, parts...)
	if !errors.Is(err, ErrUnreachable) {
		t.Errorf("%v does not wrap ErrUnreachable", err)
	}
}
