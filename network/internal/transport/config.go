package transport

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"strconv"

	"actc/internal/certs"
	"actc/network/internal/timing"
)

// Config says where a host listens and how it is secured.
type Config struct {
	// Listen is host:port. With no host it means every interface, and with port 0 any free port.
	Listen string
	// Advertise is what others should dial, if that is not Listen. With no port, or 0, it takes the real one.
	Advertise string
	// TLSDir is a folder made by package certs.
	TLSDir string
	// Insecure allows plaintext off loopback.
	Insecure bool
	// Peers is set for a coordinator: the nodes that it will dial. With no
	// Listen it takes a free port on the interface that routes to the first.
	Peers []string
	// Log, if set, hears of clients that fail the TLS handshake, a few times a minute at most.
	Log func(string)
	// Network is TCP if it is nil.
	Network Network
}

var (
	// ErrConfig is wrapped by errors that are bad input.
	ErrConfig = errors.New("bad network settings")
	// ErrUnreachable is wrapped by errors that waiting might cure.
	ErrUnreachable = errors.New("host unreachable")
)

// A kindError is of a kind without saying so in its text.
type kindError struct {
	error
	kind error
}

func (e kindError) Unwrap() []error { return []error{e.error, e.kind} }

func badConfig(format string, args ...any) error {
	return kindError{fmt.Errorf(format, args...), ErrConfig}
}

func unreachable(address, why string) error {
	return kindError{fmt.Errorf("cannot reach %s: %s", address, why), ErrUnreachable}
}

// CheckAddress checks that address is a host and port that could be dialled.
func CheckAddress(address string) error {
	host, port, err := splitAddress(address)
	switch {
	case err != nil:
		return err
	case host == "":
		return badConfig("the address %q has no host; write it as host:port, such as localhost:%d", address, port)
	case port == 0:
		return badConfig("the address %q has port 0, which cannot be dialled; give the port that the node listens on", address)
	}
	return nil
}

// splitAddress allows what only a listener may have: no host, and port 0.
func splitAddress(address string) (host string, port int, err error) {
	host, digits, err := net.SplitHostPort(address)
	if err != nil || host != "" && !certs.IsHost(host) {
		return "", 0, badConfig("%q is not an address; write it as host:port, such as sensor-1:9000, 10.0.0.3:9000 or [::1]:9000", address)
	}
	number, err := strconv.ParseUint(digits, 10, 16)
	if err != nil {
		return "", 0, badConfig("the address %q has the port %q; write it as host:port, with a port from 1 to 65535", address, digits)
	}
	return host, int(number), nil
}

// loopbackOnly reports whether c has neither TLS nor leave to do without.
func (c Config) loopbackOnly() bool { return c.TLSDir == "" && !c.Insecure }

func plaintextRefused(address string) error {
	return badConfig("%s is not on loopback, and without TLS anyone on the network could read or steer a run; "+
		"give --tls DIR (`actc certs` makes it), or --insecure on a network that you trust", address)
}

// checkPeer checks an address that others are to dial.
func (c Config) checkPeer(address string) error {
	if err := CheckAddress(address); err != nil {
		return err
	}
	if host, _, _ := net.SplitHostPort(address); c.loopbackOnly() && !certs.IsLoopback(host) {
		return plaintextRefused(address)
	}
	return nil
}

// listen opens c's port and returns the address that others should dial.
func listen(c Config) (net.Listener, string, error) {
	if c.Listen == "" {
		if len(c.Peers) == 0 {
			return nil, "", badConfig("there is no address to listen on; give one with --listen, such as localhost:9000")
		}
		host, err := routeTo(c.Peers[0])
		if err != nil {
			return nil, "", err
		}
		c.Listen = net.JoinHostPort(host, "0")
	}
	host, _, err := splitAddress(c.Listen)
	if err != nil {
		return nil, "", err
	}
	if c.loopbackOnly() && !certs.IsLoopback(host) {
		return nil, "", plaintextRefused(c.Listen)
	}
	listener, err := c.Network.Listen(c.Listen)
	if err != nil {
		return nil, "", badConfig("cannot listen on %s: %w; give --listen an address of this machine and a free port, "+
			"or stop the program that holds this one", c.Listen, rootCause(err))
	}
	address, err := c.advertised(host, listener.Addr().(*net.TCPAddr))
	if err != nil {
		_ = listener.Close()
		return nil, "", err
	}
	return listener, address, nil
}

// advertised chooses the address to give out for a listener that was asked for host.
func (c Config) advertised(host string, bound *net.TCPAddr) (address string, err error) {
	port := 0
	switch everywhere := bound.IP.IsUnspecified(); {
	case certs.IsHost(c.Advertise):
		host = c.Advertise
	case c.Advertise != "":
		host, port, err = splitAddress(c.Advertise)
	case everywhere && len(c.Peers) > 0:
		host, err = routeTo(c.Peers[0])
	case everywhere:
		if host, err = os.Hostname(); err != nil || !certs.IsHost(host) {
			host, err = "localhost", nil
		}
	}
	if err != nil {
		return "", err
	}
	if port == 0 {
		port = bound.Port
	}
	address = net.JoinHostPort(host, strconv.Itoa(port))
	return address, c.checkPeer(address)
}

// routeTo finds this machine's address on the way to peer.
func routeTo(peer string) (string, error) {
	host, _, _ := net.SplitHostPort(peer)
	if certs.IsLoopback(host) && net.ParseIP(host) == nil {
		return "127.0.0.1", nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), timing.MinPatience)
	defer cancel()
	// Connecting a UDP socket picks the route and sends nothing.
	conn, err := new(net.Dialer).DialContext(ctx, "udp", peer)
	if err != nil {
		return "", explainNetwork(peer, err)
	}
	defer conn.Close()
	host, _, err = net.SplitHostPort(conn.LocalAddr().String())
	return host, err
}
