package hosts

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"actc/messages"
)

func TestStrangersCanDoNothing(t *testing.T) {
	t.Parallel()
	ours, theirs, data := makeCertificates(t, "127.0.0.1"), makeCertificates(t, "127.0.0.1"), t.TempDir()
	write(t, filepath.Join(data, "private.csv"), rows(1, 50, 2))
	n, front := startNode(t, "--tls", ours, "--data", data), newRelay(t, freeAddress())
	run := hold(t, append([]string{"run", faulty, on(n), "--tls", ours}, behind(front)...)...)
	run.reach(100)

	start(t, "run", steady, on(n)).exits(2, n.address, "it speaks TLS")
	start(t, "fit", "private.csv", "--target", "y", on(n), "--tls", theirs).exits(2, n.address, "another authority")
	start(t, "health", n.address, "--tls", theirs).exits(1, "another authority")

	// The program gives up once it doubts the other end. These clients do not.
	trusted := x509.NewCertPool()
	trusted.AppendCertsFromPEM(must(os.ReadFile(filepath.Join(ours, "ca.pem"))))
	holding := func(dir string) *tls.Config {
		pair := must(tls.LoadX509KeyPair(filepath.Join(dir, "cert.pem"), filepath.Join(dir, "key.pem")))
		return &tls.Config{RootCAs: trusted, GetClientCertificate: func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return &pair, nil }}
	}
	stranger := newPeer(t)
	for _, address := range []string{n.address, front.dialled()} {
		if err := must(dial(t, address, holding(ours))).greeted(); err != nil {
			t.Errorf("%s refuses its own authority: %v", address, err)
		}
		for name, settings := range map[string]*tls.Config{"plain text": nil, "no certificate": {RootCAs: trusted}, "another authority": holding(theirs)} {
			if s, err := dial(t, address, settings); err == nil && s.send(stranger.hello(n.address)) == nil && s.greeted() == nil {
				t.Errorf("%s answers a client with %s", address, name)
			}
		}
	}
	if sessions := n.metric("sessions"); sessions != 1 || len(stranger.packets) > 0 {
		t.Errorf("the node has %v sessions, and sent the stranger %d packets", sessions, len(stranger.packets))
	}
	wantSame(t, run.finish(0), succeed(t, "run", faulty))
	start(t, "health", n.address, "--tls", ours).exits(0)
	n.await("a client at 127.0.0.1:.* is refused: it did not accept this host's certificate")
}

func TestVersionsRefuseEachOtherByName(t *testing.T) {
	t.Parallel()
	future, present := fmt.Sprintf("version %d", messages.Version+1), fmt.Sprintf("version %d", messages.Version)

	n, coordinator := startNode(t), newPeer(t)
	hello := coordinator.hello(n.address)
	hello.Version++
	if err := must(dial(t, n.address, nil)).send(hello); err != nil {
		t.Fatal(err)
	}
	refusal := coordinator.expect(func(*messages.Packet) bool { return true }).GetRefusal()
	if !strings.Contains(refusal, future) || !strings.Contains(refusal, present) {
		t.Errorf("the node's refusal is %q", refusal)
	}
	n.await("is refused: .*" + future)

	host := newPeer(t)
	run := start(t, "run", steady, "--hosts", host.address)
	hello = host.expect(func(p *messages.Packet) bool { return p.GetHello() != nil })
	answer := &messages.Packet{Version: messages.Version + 1, Session: hello.Session, To: coordinatorPlace, Body: &messages.Packet_Refusal{Refusal: "no"}}
	if err := must(dial(t, hello.Address, nil)).send(answer); err != nil {
		t.Fatal(err)
	}
	run.exits(1, host.address, future, present, "install the same actc")
}

func TestMistakesNameTheAddressAndTheRemedy(t *testing.T) {
	t.Parallel()
	certificates := makeCertificates(t, "elsewhere.example")
	n, misnamed, nobody := startNode(t), startNode(t, "--tls", filepath.Join(certificates, "elsewhere.example")), newRelay(t, "")

	start(t, "run", steady, "--hosts", n.address+","+nobody.dialled(), "--wait", "300ms").exits(1, "cannot reach "+nobody.dialled(), "actc node --listen", "--wait")
	start(t, "health", nobody.dialled()).exits(1, "cannot reach "+nobody.dialled())
	start(t, "node", "--listen", n.address).exits(2, "cannot listen on "+n.address, "a free port")
	start(t, "run", steady, on(n), "--listen", n.address).exits(2, "cannot listen on "+n.address, "a free port")
	start(t, "run", steady, on(misnamed), "--tls", certificates).exits(2, misnamed.address, "names elsewhere.example, not 127.0.0.1", "actc certs")
	start(t, "health", misnamed.address, "--tls", filepath.Join(certificates, "elsewhere.example")).exits(0) // its own check, on loopback
	start(t, "run", steady, on(n), "--tls", certificates).exits(2, n.address, "it speaks plaintext")
	start(t, "run", steady, on(n), "--advertise", nobody.dialled(), "--iterations", "50").exits(0) // as behind NAT
	start(t, "node", "--listen", ":0").exits(2, "not on loopback", "--tls", "--insecure")
	start(t, "run", steady, on(n), "--listen", ":0").exits(2, "not on loopback", "--tls", "--insecure")
}
