// Package certs makes and loads the certificates of mutual TLS.
//
// A folder that --tls can read holds ca.pem, the authority that every host
// trusts, and cert.pem and key.pem, by which this host is known. The folder
// that Make is given also keeps ca-key.pem, which only Make reads.
package certs

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/netip"
	"path/filepath"
	"time"
)

// CoordinatorName stands in certificates for the coordinator's address, which
// is not known when they are made.
const CoordinatorName = "actc-coordinator"

// An Identity is a host's certificate and key, and the authority that it trusts.
type Identity struct {
	own       tls.Certificate
	authority *x509.CertPool
}

// Load reads a folder and proves that its files belong together and are in date.
func Load(dir string) (*Identity, error) {
	identity, err := load(dir)
	if err != nil {
		return nil, fmt.Errorf("%w; give --tls a folder made by `actc certs`, which also renews one", err)
	}
	return identity, nil
}

func load(dir string) (*Identity, error) {
	authorityPath, ownPath, keyPath := filepath.Join(dir, authorityFile), filepath.Join(dir, certificateFile), filepath.Join(dir, keyFile)
	authority, err := readCertificate(authorityPath)
	if err != nil {
		return nil, err
	}
	own, err := readCertificate(ownPath)
	if err != nil {
		return nil, err
	}
	key, err := readKey(keyPath)
	if err != nil {
		return nil, err
	}
	if !key.PublicKey.Equal(own.PublicKey) {
		return nil, fmt.Errorf("%s is not the key of %s", keyPath, ownPath)
	}
	if err := errors.Join(inDate(authorityPath, authority), inDate(ownPath, own)); err != nil {
		return nil, err
	}
	if own.CheckSignatureFrom(authority) != nil {
		return nil, fmt.Errorf("%s was not signed by the authority in %s", ownPath, authorityPath)
	}
	pool := x509.NewCertPool()
	pool.AddCert(authority)
	return &Identity{own: tls.Certificate{Certificate: [][]byte{own.Raw}, PrivateKey: key, Leaf: own}, authority: pool}, nil
}

func inDate(path string, c *x509.Certificate) error {
	if now := time.Now(); now.Before(c.NotBefore) || now.After(c.NotAfter) {
		return fmt.Errorf("%s %s", path, OutOfDate(c))
	}
	return nil
}

// OutOfDate words why a certificate's dates were refused. It gives the time,
// because a sensor's clock is wrong more often than its certificate.
func OutOfDate(c *x509.Certificate) string {
	now := time.Now().UTC()
	state := "expired on " + c.NotAfter.Format(time.DateOnly)
	if now.Before(c.NotBefore) {
		state = "is not valid until " + c.NotBefore.Format(time.DateOnly)
	}
	return fmt.Sprintf("%s (this host's clock says %s)", state, now.Format(time.DateOnly))
}

// Names lists the hosts that a certificate is good for.
func Names(c *x509.Certificate) []string {
	names := append([]string(nil), c.DNSNames...)
	for _, ip := range c.IPAddresses {
		names = append(names, ip.String())
	}
	return names
}

// Server admits only clients that hold a certificate from the same authority.
func (id *Identity) Server() *tls.Config {
	return &tls.Config{
		MinVersion:             tls.VersionTLS13,
		Certificates:           []tls.Certificate{id.own},
		ClientAuth:             tls.RequireAndVerifyClientCert,
		ClientCAs:              id.authority,
		SessionTicketsDisabled: true,
	}
}

// CoordinatorClient accepts only a server whose certificate names host.
func (id *Identity) CoordinatorClient(host string) *tls.Config {
	return id.client(host, func(*x509.Certificate) bool { return false })
}

// NodeClient accepts a server whose certificate names host or the coordinator.
// On loopback it also accepts its own certificate, so that a health check can
// dial localhost.
func (id *Identity) NodeClient(host string) *tls.Config {
	return id.client(host, func(c *x509.Certificate) bool {
		return c.VerifyHostname(CoordinatorName) == nil || IsLoopback(host) && c.Equal(id.own.Leaf)
	})
}

// CanCoordinate reports whether nodes that dial host would accept this certificate.
func (id *Identity) CanCoordinate(host string) bool {
	return id.own.Leaf.VerifyHostname(CoordinatorName) == nil || id.own.Leaf.VerifyHostname(host) == nil
}

func (id *Identity) client(host string, excused func(*x509.Certificate) bool) *tls.Config {
	if ip, err := netip.ParseAddr(host); err == nil {
		host = ip.WithZone("").String()
	}
	return &tls.Config{
		MinVersion:   tls.VersionTLS13,
		Certificates: []tls.Certificate{id.own},
		// The standard check takes one name only; VerifyConnection replaces it.
		InsecureSkipVerify: true,
		VerifyConnection: func(state tls.ConnectionState) error {
			server := state.PeerCertificates[0]
			if _, err := server.Verify(x509.VerifyOptions{Roots: id.authority}); err != nil {
				return err
			}
			if excused(server) {
				return nil
			}
			return server.VerifyHostname(host)
		},
	}
}
