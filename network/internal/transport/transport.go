// Package transport carries packets between hosts, at most once, over
// Proto.Actor's remote and mutual TLS.
//
// Packets leave through remote's endpoint writers and travel in its protocol.
// They arrive through this package's own implementation of remote's gRPC
// service, because the library's obeys any client: it stops actors, relays
// messages, and panics on what it does not know.
//
// A connection carries packets both ways, whichever end dialled it, and says nothing twice: a
// small packet costs 42 bytes of TLS, HTTP/2, gRPC and envelope beside its body.
//
// Packets to one address keep their order while one connection carries them. Whoever
// needs more numbers them, repeats them and ends with an acknowledgement.
package transport

import (
	"cmp"
	"context"
	"errors"
	"net"
	"sync"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/grpc"

	"actc/messages"
	"actc/network/internal/timing"
)

// MaxPacketBytes is the largest encoded packet that is sent or accepted.
const MaxPacketBytes = 64 << 20

// Disconnected tells the gateway that a connection with an address has ended
// or could not be made. Packets sent to it before may be lost.
type Disconnected struct{ Address string }

// Traffic counts bytes on sockets, TLS included.
type Traffic struct{ Written, Read uint64 }

// A Transport listens on one address and dials any number. Its methods are safe
// for concurrent use, and a process may have several.
type Transport struct {
	system  *actor.ActorSystem
	gateway *actor.PID
	address string
	dialer  dialer
	outbox  *outbox
	server  *grpc.Server

	// Every socket closes with ctx.
	ctx    context.Context
	cancel context.CancelFunc

	accepted meter // of the connections that others dialled

	mutex sync.Mutex
	peers map[string]*peer
}

func newTransport(c Config) (*Transport, error) {
	d, err := newDialer(c)
	if err != nil {
		return nil, err
	}
	out, err := sharedOutbox()
	if err != nil {
		return nil, err
	}
	t := &Transport{dialer: d, outbox: out, peers: map[string]*peer{}}
	t.ctx, t.cancel = context.WithCancel(context.Background())
	return t, nil
}

// Start listens, and sends gateway every packet that arrives, as a
// *messages.Packet, and each Disconnected. Its error wraps ErrConfig, or
// ErrUnreachable if c has no Listen and there is no route yet to its first peer.
func Start(system *actor.ActorSystem, c Config, gateway *actor.PID) (*Transport, error) {
	t, err := newTransport(c)
	if err != nil {
		return nil, err
	}
	listener, address, err := listen(t.dialer.config)
	if err != nil {
		return nil, err
	}
	identity := t.dialer.identity
	if host, _, _ := net.SplitHostPort(address); len(c.Peers) > 0 && identity != nil && !identity.CanCoordinate(host) {
		_ = listener.Close()
		return nil, badConfig("--tls %s holds a node's certificate, which other nodes would refuse from a coordinator at %s; "+
			"give the folder that `actc certs` made, not a host's folder inside it", c.TLSDir, host)
	}
	t.system, t.gateway, t.address, t.server = system, gateway, address, newServer(t)
	go func() { _ = t.server.Serve(listener) }()
	return t, nil
}

// Check is Probe for a process with no Transport, such as a health check.
func Check(ctx context.Context, address string, c Config) error {
	t, err := newTransport(c)
	if err != nil {
		return err
	}
	defer t.cancel()
	return t.Probe(ctx, address)
}

// Address is what others should dial.
func (t *Transport) Address() string { return t.address }

// A Receipt follows a packet that was sent.
type Receipt struct {
	transport *Transport
	peer      *peer
	link      *link
}

// Safe reports whether the packet has arrived or is on its way, so that sending it
// again would only load the link.
func (r Receipt) Safe() bool {
	if r.link == nil {
		return false
	}
	r.transport.mutex.Lock()
	defer r.transport.mutex.Unlock()
	return r.peer.route() == r.link
}

// Send queues a packet, dialling if need be, and does not wait for the network. If p.Address is this
// host's as the receiver knows it, answers come back on the same connection.
// The caller may reuse p at once. The packet is dropped if maxQueuedBytes
// already wait for that address, or, with a line in the system's log, if it is
// larger than MaxPacketBytes.
func (t *Transport) Send(address string, p *messages.Packet) Receipt {
	if size := p.SizeVT(); size > MaxPacketBytes {
		t.system.Logger().Error("dropped a packet that cannot be sent", "address", address, "bytes", size, "limit", MaxPacketBytes)
		return Receipt{}
	}
	to, l := t.link(address, p.Address)
	if l == nil || !l.send(p) {
		return Receipt{}
	}
	return Receipt{t, to, l}
}

// Probe connects to the node at address, and waits for as long as the handshake makes progress. Its
// error gives the cause and the remedy, and wraps ErrUnreachable if waiting may help.
func (t *Transport) Probe(ctx context.Context, address string) error {
	t.with(address, func(p *peer) { p.awaySince = time.Time{} }) // someone is waiting for it
	_, l := t.link(address, "")
	if l == nil {
		return net.ErrClosed
	}
	err := l.await(ctx)
	switch {
	case err == nil:
		t.with(address, func(p *peer) { p.patience = cmp.Or(p.patience, l.status().patience) })
		return nil
	case errors.Is(err, ErrConfig) || errors.Is(err, context.Canceled):
		return err
	case l.plain && !l.alive() && l.socket.Load() != nil && t.dialer.speaksTLS(ctx, address):
		err = errSpeaksTLS
	case errors.Is(ctx.Err(), context.Canceled):
		return ctx.Err()
	}
	return explain(address, err)
}

// Busy reports whether so much is on its way to an address that more would only queue.
func (t *Transport) Busy(address string) (busy bool) {
	t.with(address, func(p *peer) { busy = p.route() != nil && p.route().busy() })
	return busy
}

// Heard is when bytes last came from an address, if only part of a packet, or zero.
func (t *Transport) Heard(address string) (heard time.Time) {
	t.with(address, func(p *peer) { heard = p.lastHeard() })
	return heard
}

// Patience is how long a host that owes an answer may be silent, by what was measured of its link.
func (t *Transport) Patience(address string) time.Duration {
	patience := timing.MinPatience
	t.with(address, func(p *peer) { patience = max(patience, p.patience) })
	return patience
}

// Drop ends the connections with an address, and forgets what waits for it. After a long silence a
// new one gets through sooner than TCP's next retry.
func (t *Transport) Drop(address string) {
	t.with(address, func(p *peer) {
		for _, l := range []*link{p.dialled, p.accepted} {
			if l != nil {
				l.cut(errLinkEnded)
			}
		}
	})
}

// Traffic gives the totals of the connections that t dialled, by the address as it was
// given. So of two hosts, only one counts each connection.
func (t *Transport) Traffic() map[string]Traffic {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	totals := make(map[string]Traffic, len(t.peers))
	for address, p := range t.peers {
		if p.dialled != nil {
			totals[address] = Traffic{Written: p.meter.written.Load(), Read: p.meter.read.Load()}
		}
	}
	return totals
}

// Written is the bytes that t has written on all connections.
func (t *Transport) Written() uint64 {
	written := t.accepted.written.Load()
	for _, traffic := range t.Traffic() {
		written += traffic.Written
	}
	return written
}

// Close frees the port and cuts every connection, dropping what is queued.
// After it Send does nothing. It may be called more than once.
func (t *Transport) Close() {
	t.cancel()
	t.server.Stop()
}

func (t *Transport) tell(message any) {
	if t.ctx.Err() == nil && t.gateway != nil {
		t.system.Root.Send(t.gateway, message)
	}
}

// with calls use under the mutex, if there is such a peer.
func (t *Transport) with(address string, use func(*peer)) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if p := t.peers[address]; p != nil {
		use(p)
	}
}

// peer needs the mutex held.
func (t *Transport) peer(address string) *peer {
	if t.peers[address] == nil {
		t.peers[address] = new(peer)
	}
	return t.peers[address]
}

// link returns a live link to address, or nil once t is closed. That host knows this one as own.
func (t *Transport) link(address, own string) (*peer, *link) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.ctx.Err() != nil {
		return nil, nil
	}
	p := t.peer(address)
	if own != "" {
		p.leads = own < address
	}
	if l := p.route(); l != nil {
		return p, l
	}
	p.lastHeard() // before the old link is forgotten
	pause, within := p.pause(time.Now()), cmp.Or(p.patience, timing.Connect)
	l := t.outbox.open(t.ctx, func(_ *link, packet *messages.Packet) { t.tell(packet) })
	l.plain = t.dialer.identity == nil
	l.dial = func() (net.Conn, error) {
		select {
		case <-time.After(pause):
		case <-l.ctx.Done():
			return nil, errLinkEnded
		}
		s, err := t.dialer.connect(l.ctx, address, within, &p.meter)
		if err != nil {
			return nil, err
		}
		l.attach(s)
		return t.dialer.secure(s, address)
	}
	p.dialled = l
	go t.watch(address, p, l)
	return p, l
}

// adopt makes a connection that another host dialled a way to its address.
func (t *Transport) adopt(address string, l *link) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	p := t.peer(address)
	p.accepted = l
	go t.watch(address, p, l)
}

// watch follows a link from its handshake to its end.
func (t *Transport) watch(address string, p *peer, l *link) {
	select {
	case <-l.greeted:
		t.with(address, func(*peer) { p.measure(l) })
	case <-l.ctx.Done():
	}
	<-l.ctx.Done()
	t.mutex.Lock()
	if t.peers[address] == p && p.dialled == nil && !p.accepted.alive() {
		delete(t.peers, address) // every coordinator has an address of its own
	}
	t.mutex.Unlock()
	t.tell(Disconnected{address})
}
