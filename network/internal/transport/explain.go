package transport

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"strings"

	"actc/internal/certs"
	"actc/internal/text"
)

const (
	namesShown    = 12
	sameAuthority = "give every host a folder from the same `actc certs --out DIR`"
)

var (
	errNotActc   = errors.New("not an actc node")
	errSpeaksTLS = errors.New("the server speaks TLS")
)

// explain words a failed handshake as its address, its cause and the remedy.
func explain(address string, err error) error {
	if why := lastingCause(err); why != "" {
		return fmt.Errorf("cannot use %s: %s", address, why)
	}
	return explainNetwork(address, err)
}

// lastingCause words a failure that waiting will not cure, or returns "".
func lastingCause(err error) string {
	if wrong, ok := errors.AsType[x509.HostnameError](err); ok {
		return fmt.Sprintf("its certificate names %s, not %s; dial it by one of those names, or run `actc certs --out DIR --hosts %[2]s` "+
			"and restart it with the new files", text.List(certs.Names(wrong.Certificate), namesShown), wrong.Host)
	}
	if _, ok := errors.AsType[x509.UnknownAuthorityError](err); ok {
		return "its certificate comes from another authority; " + sameAuthority
	}
	if invalid, ok := errors.AsType[x509.CertificateInvalidError](err); ok {
		if invalid.Reason == x509.Expired {
			return fmt.Sprintf("its certificate %s; set the clock, or run `actc certs` again and restart it with the new files",
				certs.OutOfDate(invalid.Cert))
		}
		return fmt.Sprintf("its certificate is not valid (%v); %s", invalid, sameAuthority)
	}
	record, notTLS := errors.AsType[tls.RecordHeaderError](err)
	alert := alertIn(err)
	switch {
	case strings.Contains(alert, "certificate"):
		return fmt.Sprintf("it refused our certificate (%s); check its clock, and %s", alert, sameAuthority)
	case notTLS && opensHTTP2(record.RecordHeader[:]):
		return "it speaks plaintext and this host speaks TLS; start both with --tls, or neither"
	case errors.Is(err, errSpeaksTLS):
		return "it speaks TLS and this host speaks plaintext; start both with --tls, or neither"
	case alert != "" || notTLS || errors.Is(err, errNotActc):
		return "what listens there is not an actc node; check the port against that of `actc node --listen`"
	}
	return ""
}

// alertIn returns the alert that the other end sent, for which crypto/tls exports no type, or "".
func alertIn(err error) string {
	if failure, ok := errors.AsType[*net.OpError](err); ok && failure.Op == "remote error" {
		return failure.Err.Error()
	}
	return ""
}

// clientFault words why a client failed the handshake, or returns "" if it only went away.
func clientFault(err error) string {
	_, notTLS := errors.AsType[tls.RecordHeaderError](err)
	_, unverified := errors.AsType[*tls.CertificateVerificationError](err)
	switch alert := alertIn(err); {
	case notTLS:
		return "it does not speak TLS; start it with --tls too"
	case strings.Contains(alert, "certificate"):
		return fmt.Sprintf("it did not accept this host's certificate (%s); check the name that it dials and its clock, and %s", alert, sameAuthority)
	case unverified:
		return cmp.Or(lastingCause(err), fmt.Sprintf("its certificate is not valid (%v); %s", rootCause(err), sameAuthority))
	case strings.Contains(err.Error(), "provide a certificate"): // nor is there a type for this
		return "it has no certificate; " + sameAuthority
	}
	return ""
}

// explainNetwork words a failure that may pass. An unknown name is one: a
// container has none until it starts.
func explainNetwork(address string, err error) error {
	const start = "check that `actc node --listen` is running there on that port"
	if lookup, ok := errors.AsType[*net.DNSError](err); ok {
		why := "no such host"
		if !lookup.IsNotFound {
			why = "its name could not be looked up"
		}
		return unreachable(address, why+"; check the spelling, or give its IP address")
	}
	if timeout, ok := errors.AsType[net.Error](err); ok && timeout.Timeout() {
		return unreachable(address, "timed out with no answer; "+start+", that the host is up and that no firewall is between")
	}
	if failure, ok := errors.AsType[*net.OpError](err); ok && failure.Op == "dial" {
		return unreachable(address, fmt.Sprintf("%v; %s, and on an interface that this host can reach", rootCause(err), start))
	}
	return unreachable(address, "it closed the connection without an answer; "+start)
}

// rootCause drops the layers that only repeat the address.
func rootCause(err error) error {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return err
}
