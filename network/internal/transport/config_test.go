package transport

import (
	"errors"
	"net"
	"path/filepath"
	"strings"
	"testing"
)

func TestStartRefusesBadSettings(t *testing.T) {
	taken := startHost(t, Config{}).Address()
	// The same node, by an address that does not count as loopback.
	offLoopback := strings.Replace(taken, "127.0.0.1", "0.0.0.0", 1)
	for _, c := range []struct {
		config Config
		want   []string
	}{
		{Config{}, []string{"--listen"}},
		{Config{Listen: "9000"}, []string{`"9000"`, "host:port"}},
		{Config{Listen: taken}, []string{taken, "a free port"}},
		{Config{Listen: ":0"}, []string{":0 is not on loopback", "--tls", "--insecure"}},
		{Config{Listen: anyPort, Advertise: offLoopback}, []string{offLoopback + " is not on loopback"}},
		{Config{Listen: anyPort, Advertise: "a b"}, []string{`"a b"`, "host:port"}},
		{Config{Peers: []string{taken, offLoopback}}, []string{offLoopback + " is not on loopback"}},
		{Config{Peers: []string{"localhost"}}, []string{`"localhost"`, "host:port"}},
		{Config{Peers: []string{taken}, TLSDir: filepath.Join(tlsDir(t, "north"), "north")}, []string{"a node's certificate"}},
		{Config{Listen: anyPort, TLSDir: t.TempDir()}, []string{"ca.pem", "actc certs"}},
		{Config{Listen: anyPort, TLSDir: tlsDir(t), Insecure: true}, []string{"give one of them"}},
	} {
		_, err := Start(system, c.config, nil)
		wantError(t, err, c.want...)
		if !errors.Is(err, ErrConfig) {
			t.Errorf("%+v: %v does not wrap ErrConfig", c.config, err)
		}
	}
}

func TestPlaintextDialsOffLoopbackOnlyIfInsecure(t *testing.T) {
	careful, peer := startHost(t, Config{}), startHost(t, Config{})
	address := strings.Replace(peer.Address(), "127.0.0.1", "0.0.0.0", 1)
	if err := careful.Probe(t.Context(), address); !errors.Is(err, ErrConfig) {
		t.Errorf("the probe gave %v", err)
	}
	careful.Send(address, packet(1, 0))
	careful.wantDisconnected(address)
	startHost(t, Config{Insecure: true}).Send(address, packet(2, 0))
	peer.wantPacket(2)
}

func TestAdvertisedAddress(t *testing.T) {
	loopback, everywhere := &net.TCPAddr{IP: net.IPv6loopback, Port: 7}, &net.TCPAddr{IP: net.IPv6zero, Port: 7}
	for _, c := range []struct {
		config Config
		host   string
		bound  *net.TCPAddr
		want   string
	}{
		{Config{}, "localhost", loopback, "localhost:7"},
		{Config{}, "::1", loopback, "[::1]:7"},
		{Config{Advertise: "roof:80"}, "", everywhere, "roof:80"},
		{Config{Advertise: "roof:0"}, "", everywhere, "roof:7"},
		{Config{Advertise: "roof"}, "", everywhere, "roof:7"},
		{Config{Peers: []string{"localhost:1"}}, "", everywhere, "127.0.0.1:7"},
	} {
		c.config.Insecure = true
		if got, err := c.config.advertised(c.host, c.bound); got != c.want || err != nil {
			t.Errorf("%+v: got %s (%v), want %s", c.config, got, err, c.want)
		}
	}
}

func FuzzCheckAddress(f *testing.F) {
	for address, good := range map[string]bool{
		"roof:9000": true, "node_1.lab.:1": true, "10.0.0.3:65535": true, "[::1]:9000": true, "[fe80::1%eth0]:9000": true,
		"": false, "roof": false, ":9000": false, "roof:": false, "roof:0": false, "roof:65536": false, "roof:-1": false,
		"roof:http": false, "::1:9000": false, "http://roof:9000": false, "a b:1": false, "10.0.0.256:1": false, "unix:///tmp/x": false,
	} {
		if err := CheckAddress(address); (err == nil) != good {
			f.Errorf("%q gave %v", address, err)
		}
		f.Add(address)
	}
	f.Fuzz(func(t *testing.T, address string) {
		err := CheckAddress(address)
		if err != nil && !errors.Is(err, ErrConfig) {
			t.Fatalf("%v does not wrap ErrConfig", err)
		}
		if host, _, malformed := net.SplitHostPort(address); err == nil && (malformed != nil || host == "") {
			t.Fatalf("%q was accepted", address)
		}
	})
}
