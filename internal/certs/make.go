package certs

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"actc/internal/files"
)

const (
	authorityYears   = 30
	certificateYears = 10
	// Certificates start in the past, for hosts whose clocks are behind.
	backdating = 48 * time.Hour
	// The shared certificate must fit a TLS handshake, of 256 KiB at most.
	maxNameListBytes = 200_000
)

// An authority signs certificates.
type authority struct {
	certificate *x509.Certificate
	key         *ecdsa.PrivateKey
}

// Make fills dir with an authority and with a certificate that names the
// coordinator, loopback and every host, and gives each host a folder in dir
// whose certificate names that host alone. A host may carry a port.
//
// Run again, it keeps the authority, the keys and the earlier hosts, and renews
// the certificates of dir and of the hosts given. It returns the files written.
func Make(dir string, hosts []string) (written []string, err error) {
	if dir == "" {
		return nil, errors.New("no folder was named for the certificates; give one with --out")
	}
	own := make([]string, len(hosts))
	for i, host := range hosts {
		if own[i], err = certifiedName(host); err != nil {
			return nil, err
		}
	}
	own = distinct(own)
	shared, err := sharedNames(dir, own)
	if err != nil {
		return nil, err
	}
	if err := files.MakeDir(dir); err != nil {
		return nil, err
	}
	var w writer
	signer, err := w.authority(dir)
	if err != nil {
		return w.written, err
	}
	if err := w.issue(dir, signer, shared); err != nil {
		return w.written, err
	}
	for _, name := range own {
		if err := w.hostFolder(dir, signer, name); err != nil {
			return w.written, err
		}
	}
	return w.written, nil
}

// sharedNames adds hosts to those that dir's certificate already names.
func sharedNames(dir string, hosts []string) ([]string, error) {
	names := []string{CoordinatorName, "localhost", "127.0.0.1", "::1"}
	path := filepath.Join(dir, certificateFile)
	if earlier, err := readCertificate(path); err == nil {
		names = append(names, Names(earlier)...)
	} else if !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w; give another folder, or remove that file and name every host again", err)
	}
	names = distinct(append(names, hosts...))
	if len(strings.Join(names, "    ")) > maxNameListBytes {
		return nil, fmt.Errorf("%d hosts are too many for one certificate, whose names may take %d bytes; give fewer", len(names), maxNameListBytes)
	}
	return names, nil
}

// distinct drops repeats and keeps the order.
func distinct(names []string) []string {
	seen := make(map[string]bool, len(names))
	return slices.DeleteFunc(names, func(name string) bool {
		repeat := seen[name]
		seen[name] = true
		return repeat
	})
}

// authority loads dir's authority, or makes one if there is none.
func (w *writer) authority(dir string) (authority, error) {
	path, keyPath := filepath.Join(dir, authorityFile), filepath.Join(dir, authorityKeyFile)
	kept, err := loadAuthority(path, keyPath)
	if err == nil {
		return kept, nil
	}
	// A new authority would cut off the hosts that hold an earlier one's certificates.
	if !errors.Is(err, fs.ErrNotExist) || exists(path) || exists(filepath.Join(dir, certificateFile)) {
		return authority{}, fmt.Errorf("%w; to add hosts give the folder in which the authority was made, or start afresh in an empty one", err)
	}
	key, err := w.key(keyPath)
	if err != nil {
		return authority{}, err
	}
	template := newTemplate("actc authority", authorityYears)
	template.IsCA, template.MaxPathLenZero, template.KeyUsage = true, true, x509.KeyUsageCertSign
	certificate, err := w.sign(path, authority{template, key}, template, key)
	return authority{certificate, key}, err
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func loadAuthority(path, keyPath string) (a authority, err error) {
	if a.certificate, err = readCertificate(path); err != nil {
		return a, err
	}
	if a.key, err = readKey(keyPath); err != nil {
		return a, err
	}
	if !a.key.PublicKey.Equal(a.certificate.PublicKey) {
		return a, fmt.Errorf("%s is not the key of %s", keyPath, path)
	}
	return a, inDate(path, a.certificate)
}

func (w *writer) hostFolder(dir string, signer authority, name string) error {
	// Windows allows no colon in a folder's name.
	dir = filepath.Join(dir, strings.ReplaceAll(name, ":", "_"))
	if err := files.MakeDir(dir); err != nil {
		return err
	}
	if err := w.write(filepath.Join(dir, authorityFile), certificateBlock, signer.certificate.Raw); err != nil {
		return err
	}
	return w.issue(dir, signer, []string{name})
}

// issue gives dir a certificate for names, good for both ends of a connection.
func (w *writer) issue(dir string, signer authority, names []string) error {
	key, err := w.key(filepath.Join(dir, keyFile))
	if err != nil {
		return err
	}
	template := newTemplate(names[0], certificateYears)
	template.KeyUsage = x509.KeyUsageDigitalSignature
	template.ExtKeyUsage = []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth}
	for _, name := range names {
		if ip := net.ParseIP(name); ip != nil {
			template.IPAddresses = append(template.IPAddresses, ip)
		} else {
			template.DNSNames = append(template.DNSNames, name)
		}
	}
	_, err = w.sign(filepath.Join(dir, certificateFile), signer, template, key)
	return err
}

// key loads the key at path, or makes it. As a key is never replaced, a crash
// cannot leave a certificate beside the wrong one.
func (w *writer) key(path string) (*ecdsa.PrivateKey, error) {
	key, err := readKey(path)
	if err == nil {
		return key, nil
	}
	if !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w; remove that file to have a new key made", err)
	}
	if key, err = ecdsa.GenerateKey(elliptic.P256(), rand.Reader); err != nil {
		return nil, err
	}
	der, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return nil, err
	}
	return key, w.write(path, keyBlock, der)
}

func (w *writer) sign(path string, signer authority, template *x509.Certificate, key *ecdsa.PrivateKey) (*x509.Certificate, error) {
	der, err := x509.CreateCertificate(rand.Reader, template, signer.certificate, key.Public(), signer.key)
	if err != nil {
		return nil, fmt.Errorf("cannot sign %s: %w", path, err)
	}
	if err := w.write(path, certificateBlock, der); err != nil {
		return nil, err
	}
	return x509.ParseCertificate(der)
}

func newTemplate(name string, years int) *x509.Certificate {
	now := time.Now()
	return &x509.Certificate{
		Subject:               pkix.Name{CommonName: name},
		NotBefore:             now.Add(-backdating),
		NotAfter:              now.AddDate(years, 0, 0),
		BasicConstraintsValid: true,
	}
}
