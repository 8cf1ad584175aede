package certs

import (
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"strconv"
	"strings"
)

const maxNameBytes = 253

// Underscores are not legal in DNS, but Compose services have them.
var hostName = regexp.MustCompile(`^(\w[\w-]{0,62}\.)*\w[\w-]{0,62}\.?$`)

// IsHost reports whether host is an IP address or could be a machine's name.
func IsHost(host string) bool {
	if _, err := netip.ParseAddr(host); err == nil {
		return true
	}
	mistypedIP := strings.Trim(host, "0123456789.") == ""
	return !mistypedIP && len(host) <= maxNameBytes && hostName.MatchString(host)
}

// IsLoopback reports whether host means this machine wherever it is said.
func IsLoopback(host string) bool {
	ip, err := netip.ParseAddr(host)
	return err == nil && ip.IsLoopback() || strings.EqualFold(strings.TrimSuffix(host, "."), "localhost")
}

// certifiedName turns a host, with or without a port, into the name that a certificate holds.
func certifiedName(given string) (string, error) {
	host := strings.TrimSpace(given)
	if name, port, err := net.SplitHostPort(host); err == nil {
		if _, err := strconv.ParseUint(port, 10, 16); err == nil {
			host = name
		}
	} else if strings.HasPrefix(host, "[") && strings.HasSuffix(host, "]") {
		host = host[1 : len(host)-1]
	}
	if !IsHost(host) {
		return "", fmt.Errorf("%q is not a host; give the name or IP address that others dial, such as sensor-1 or 10.0.0.3:9000", given)
	}
	if ip, err := netip.ParseAddr(host); err == nil {
		return ip.WithZone("").Unmap().String(), nil
	}
	return strings.ToLower(strings.TrimSuffix(host, ".")), nil
}
