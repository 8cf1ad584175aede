package serve

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"strconv"
	"strings"

	"actc/network"
)

const loopbackHost = "127.0.0.1"

// An addressError is one that the user mends by naming another address.
type addressError struct{ address, problem string }

func (e addressError) Error() string {
	return fmt.Sprintf("cannot serve on %q: %s", e.address, e.problem)
}

func (addressError) Unwrap() error { return network.ErrBadInput }

// split reads an address, which may be written as a URL. With no host it means loopback.
func split(address string) (host, port string, err error) {
	bare := strings.TrimSuffix(strings.TrimPrefix(strings.TrimSpace(address), "http://"), "/")
	if !strings.Contains(bare, ":") {
		bare = ":" + bare
	}
	host, port, err = net.SplitHostPort(bare)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil {
		return "", "", addressError{address, "give a port up to 65535, such as 8080, or a host and a port, such as 127.0.0.1:8080"}
	}
	return cmp.Or(host, loopbackHost), port, nil
}

func listen(address string) (host string, listener net.Listener, err error) {
	host, port, err := split(address)
	if err != nil {
		return "", nil, err
	}
	address = net.JoinHostPort(host, port)
	listener, err = net.Listen("tcp", address)
	if err == nil {
		return host, listener, nil
	}
	if cause, ok := errors.AsType[*os.SyscallError](err); ok {
		err = cause.Err
	}
	return "", nil, addressError{address, err.Error() + "; name a free port of this machine, or port 0 to have one chosen"}
}

// urlOf gives a server on every interface by its loopback address, which a browser can open.
func urlOf(bound *net.TCPAddr) string {
	host := bound.IP.String()
	if bound.IP.IsUnspecified() {
		host = loopbackHost
	}
	return "http://" + net.JoinHostPort(host, strconv.Itoa(bound.Port))
}

// isLocal reports whether a Host header names loopback, or the host that the user gave.
// Any port will do, since a tunnel changes it.
func isLocal(header, given string) bool {
	host, _, err := net.SplitHostPort(header)
	if err != nil {
		host = strings.Trim(header, "[]")
	}
	ip, _ := netip.ParseAddr(host)
	return ip.IsLoopback() || strings.EqualFold(host, "localhost") || strings.EqualFold(host, given)
}
