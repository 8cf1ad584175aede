package certs

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"golang.org/x/text/encoding/unicode"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func made(t testing.TB, hosts ...string) string {
	dir := filepath.Join(t.TempDir(), "tls")
	must(Make(dir, hosts))
	return dir
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got %v, want an error with %q", err, part)
		}
	}
}

func names(dir string) string {
	return strings.Join(Names(must(Load(dir)).own.Leaf), " ")
}

func TestMakeGivesEachHostOnlyWhatItNeeds(t *testing.T) {
	dir := t.TempDir()
	written := must(Make(dir, []string{"a", " B.example.:9000", "10.0.0.3", "[fd00::1]:9000", "A:1"}))
	want := []string{filepath.Join(dir, authorityKeyFile)}
	for folder, wantNames := range map[string]string{
		"":  "actc-coordinator localhost a b.example 127.0.0.1 ::1 10.0.0.3 fd00::1",
		"a": "a", "b.example": "b.example", "10.0.0.3": "10.0.0.3", "fd00__1": "fd00::1",
	} {
		folder = filepath.Join(dir, folder)
		if got := names(folder); got != wantNames {
			t.Errorf("%s names %q, want %q", folder, got, wantNames)
		}
		if curve := must(Load(folder)).own.Leaf.PublicKey.(*ecdsa.PublicKey).Curve; curve != elliptic.P256() {
			t.Errorf("%s uses %s", folder, curve.Params().Name)
		}
		want = append(want, filepath.Join(folder, authorityFile), filepath.Join(folder, certificateFile), filepath.Join(folder, keyFile))
	}
	onDisk := append(must(filepath.Glob(filepath.Join(dir, "*.pem"))), must(filepath.Glob(filepath.Join(dir, "*", "*")))...)
	for _, paths := range [][]string{want, written, onDisk} {
		slices.Sort(paths)
	}
	if !slices.Equal(written, want) || !slices.Equal(onDisk, want) {
		t.Errorf("reported %v\nfound %v\nwant %v", written, onDisk, want)
	}
	for _, path := range written {
		if mode := must(os.Stat(path)).Mode(); strings.HasSuffix(path, keyFile) && mode != 0o600 && runtime.GOOS != "windows" {
			t.Errorf("%s has mode %v", path, mode)
		}
	}
}

func TestMakeAgainKeepsTheAuthorityAndAddsHosts(t *testing.T) {
	dir := made(t, "a")
	first := must(Load(filepath.Join(dir, "a")))
	if written := must(Make(dir, []string{"b"})); len(written) != 4 {
		t.Errorf("wrote %v, want the shared certificate and b's three files", written)
	}
	if got := names(dir); got != "actc-coordinator localhost a b 127.0.0.1 ::1" {
		t.Errorf("the shared certificate names %s", got)
	}
	// The standard verifier, so that this does not lean on Identity's own.
	client := &tls.Config{RootCAs: first.authority, ServerName: "b", Certificates: []tls.Certificate{first.own}}
	if err := handshake(client, must(Load(filepath.Join(dir, "b"))).Server()); err != nil {
		t.Errorf("the earlier host cannot reach the later: %v", err)
	}
}

// handshake returns the client's error, or the server's refusal as the client sees it.
func handshake(client, server *tls.Config) error {
	listener := must(tls.Listen("tcp", "127.0.0.1:0", server))
	defer listener.Close()
	go func() {
		if conn, err := listener.Accept(); err == nil {
			_, _ = conn.Write([]byte{1})
			_ = conn.Close()
		}
	}()
	conn := tls.Client(must(net.Dial("tcp", listener.Addr().String())), client)
	defer conn.Close()
	_, err := conn.Read(make([]byte, 1))
	return err
}

func TestWhoAcceptsWhom(t *testing.T) {
	dir := made(t, "a", "b")
	shared, a, b := must(Load(dir)), must(Load(filepath.Join(dir, "a"))), must(Load(filepath.Join(dir, "b")))
	old := a.NodeClient("b")
	old.MinVersion, old.MaxVersion = tls.VersionTLS12, tls.VersionTLS12
	for name, c := range map[string]struct {
		client   *tls.Config
		server   *Identity
		accepted bool
	}{
		"coordinator to node":               {shared.CoordinatorClient("a"), a, true},
		"coordinator to the wrong node":     {shared.CoordinatorClient("a"), b, false},
		"coordinator to an unlisted node":   {shared.CoordinatorClient("c"), shared, false},
		"node to coordinator":               {a.NodeClient("10.1.2.3"), shared, true},
		"node to node":                      {a.NodeClient("B"), b, true},
		"node to the wrong node":            {a.NodeClient("c"), b, false},
		"node to itself on loopback":        {a.NodeClient("localhost"), a, true},
		"node to another on loopback":       {a.NodeClient("localhost"), b, false},
		"node to its copy elsewhere":        {a.NodeClient("b"), a, false},
		"node to a coordinator of stranger": {a.NodeClient("localhost"), must(Load(made(t))), false},
		"TLS 1.2":                           {old, b, false},
	} {
		if err := handshake(c.client, c.server.Server()); (err == nil) != c.accepted {
			t.Errorf("%s: got %v, want accepted = %v", name, err, c.accepted)
		}
	}
}

func TestMakeRefusesBadHostsBeforeWriting(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "tls")
	for _, host := range []string{"", "..", "../x", "a/b", "a b", "*.a", "10.0.0.256", "http://a", "a:port", ":9000", "é", strings.Repeat("a", 64)} {
		_, err := Make(dir, []string{"good", host})
		wantError(t, err, fmt.Sprintf("%q is not a host", host))
	}
	many := make([]string, 20_000)
	for i := range many {
		many[i] = fmt.Sprint("sensor-", i)
	}
	_, err := Make(dir, many)
	wantError(t, err, "too many")
	if exists(dir) {
		t.Error("the folder was made")
	}
}

func TestMakeNeverReplacesAnAuthority(t *testing.T) {
	for _, lost := range [][]string{{authorityKeyFile}, {authorityFile}, {authorityFile, authorityKeyFile}} {
		dir := made(t)
		for _, name := range lost {
			must(0, os.Remove(filepath.Join(dir, name)))
		}
		written, err := Make(dir, []string{"b"})
		wantError(t, err, lost[0], "start afresh")
		if len(written) > 0 {
			t.Errorf("without %v, wrote %v", lost, written)
		}
	}
}

func TestLoadNamesTheBadFile(t *testing.T) {
	other := made(t)
	foreign := func(name string) []byte { return must(os.ReadFile(filepath.Join(other, name))) }
	for _, c := range []struct {
		file    string
		content []byte
		want    string
	}{
		{keyFile, nil, "cannot read"},
		{authorityFile, []byte("hello"), "holds no CERTIFICATE"},
		{certificateFile, foreign(certificateFile)[:200], "holds no CERTIFICATE"},
		{certificateFile, make([]byte, maxFileBytes+1), "at most 1 MiB"},
		{keyFile, foreign(keyFile), "is not the key of"},
		{authorityFile, foreign(authorityFile), "was not signed by"},
	} {
		dir := made(t)
		path := filepath.Join(dir, c.file)
		must(0, os.Remove(path))
		if c.content != nil {
			must(0, os.WriteFile(path, c.content, 0o600))
		}
		_, err := Load(dir)
		wantError(t, err, path, c.want, "actc certs")
	}
}

func TestDatesAreExplainedAndRenewed(t *testing.T) {
	var old string
	today := made(t)
	// The clock in here says 2000.
	synctest.Test(t, func(*testing.T) {
		_, err := Load(today)
		wantError(t, err, "is not valid until", "clock says 2000-01-01")
		old = filepath.Join(today, "old")
		must(Make(old, nil))
	})
	_, err := Load(old)
	wantError(t, err, "expired on 2010-01-01")
	// The authority made in 2000 is in date only until 2030.
	if authority := must(readCertificate(filepath.Join(old, authorityFile))); inDate("", authority) == nil {
		must(Make(old, nil))
		must(Load(old))
	}
}

func TestLoadForgivesEditors(t *testing.T) {
	for name, edit := range map[string]func([]byte) []byte{
		"CRLF":  func(b []byte) []byte { return bytes.ReplaceAll(b, []byte("\n"), []byte("\r\n")) },
		"BOM":   func(b []byte) []byte { return append([]byte("\ufeff"), b...) },
		"title": func(b []byte) []byte { return append([]byte("For the roof\n\n"), b...) },
		"UTF-16": func(b []byte) []byte {
			return must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(b))
		},
	} {
		dir := made(t)
		for _, path := range must(filepath.Glob(filepath.Join(dir, "*.pem"))) {
			must(0, os.WriteFile(path, edit(must(os.ReadFile(path))), 0o600))
		}
		if _, err := Load(dir); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

// A name becomes a folder, and must match the host as it will be dialled.
func FuzzCertifiedName(f *testing.F) {
	for _, seed := range []string{"a", "B.example.:9000", "[fe80::1%eth0]:1", "::ffff:10.0.0.3", "../x", "node_1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, given string) {
		name, err := certifiedName(given)
		if err != nil {
			return
		}
		if again, err := certifiedName(name); again != name || strings.ContainsAny(name, `/\`) || strings.HasPrefix(name, ".") {
			t.Fatalf("%q became %q, and then %q (%v)", given, name, again, err)
		}
		holder := x509.Certificate{DNSNames: []string{name}, IPAddresses: []net.IP{net.ParseIP(name)}}
		if err := holder.VerifyHostname(name); err != nil {
			t.Fatal(err)
		}
	})
}
