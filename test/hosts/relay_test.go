package hosts

import (
	"net"
	"sync"
	"sync/atomic"
	"testing"
)

// A relay stands in front of a host. It gives the host an address that outlasts its
// process, counts the bytes, and can refuse or cut connections.
type relay struct {
	listener net.Listener
	target   atomic.Value // a string; with none, it hangs up

	// If not zero: the connections that it carries, and the bytes after which it cuts each.
	admit, cutAfter int64

	accepted, cuts, bytes atomic.Int64
	clients               sync.Map // of the open connections
}

func newRelay(t *testing.T, target string, options ...func(*relay)) *relay {
	r := &relay{listener: must(net.Listen("tcp", "127.0.0.1:0"))}
	t.Cleanup(func() { r.listener.Close() })
	r.target.Store(target)
	for _, option := range options {
		option(r)
	}
	go func() {
		for {
			client, err := r.listener.Accept()
			if err != nil {
				return
			}
			go r.carry(client)
		}
	}()
	return r
}

func relaysTo(t *testing.T, nodes []*node, options ...func(*relay)) []*relay {
	relays := make([]*relay, len(nodes))
	for i, n := range nodes {
		relays[i] = newRelay(t, n.address, options...)
	}
	return relays
}

func (r *relay) dialled() string { return r.listener.Addr().String() }

func (r *relay) carry(client net.Conn) {
	defer client.Close()
	target := r.target.Load().(string)
	if count := r.accepted.Add(1); target == "" || r.admit > 0 && count > r.admit {
		return
	}
	server, err := net.Dial("tcp", target)
	if err != nil {
		return
	}
	r.clients.Store(client, nil)
	defer r.clients.Delete(client)
	go r.copy(client, server)
	r.copy(server, client)
}

func (r *relay) hangUp() {
	for client := range r.clients.Range {
		client.(net.Conn).Close()
	}
}

// copy drops what it has read when it cuts, as a broken link does.
func (r *relay) copy(to, from net.Conn) {
	defer to.Close()
	defer from.Close()
	buffer := make([]byte, 32<<10)
	for carried := int64(0); ; {
		n, readErr := from.Read(buffer)
		r.bytes.Add(int64(n))
		if carried += int64(n); r.cutAfter > 0 && carried > r.cutAfter {
			r.cuts.Add(1)
			return
		}
		if _, err := to.Write(buffer[:n]); err != nil || readErr != nil {
			return
		}
	}
}

// freeAddress is for a coordinator behind a relay, which must be told its port beforehand.
func freeAddress() string {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	defer listener.Close()
	return listener.Addr().String()
}

// behind gives the flags that put a coordinator behind r.
func behind(r *relay) []string {
	return []string{"--listen", r.target.Load().(string), "--advertise", r.dialled()}
}
