// Package transport carries packets between hosts, at most once, over
// Proto.Actor's remote and mutual TLS.
//
// Packets leave through remote's endpoint writers and travel in its protocol.
// They arrive through this package's own implementation of remote's gRPC
// service, because the library's obeys any client: it stops actors, relays
// messages, and panics on what it does not know.
//
// Packets to one address keep their order while the connection lasts. Whoever
// needs more numbers them, repeats them and ends with an acknowledgement.
package transport

import (
	"context"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/grpc"

	"actc/messages"
)

// MaxPacketBytes is the largest encoded packet that is sent or accepted.
const MaxPacketBytes = 64 << 20

// Disconnected tells the gateway that the connection to an address has ended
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

	mutex sync.Mutex
	peers map[string]*peer
}

// A peer is what outlives the connections to an address.
type peer struct {
	meter meter
	// The Transport's mutex guards the rest.
	link     *link // the latest, which may have ended
	nextDial time.Time
}

// A meter counts the bytes of any number of sockets.
type meter struct{ written, read atomic.Uint64 }

// Start listens, and sends gateway every packet that arrives, as a
// *messages.Packet, and each Disconnected. Its error wraps ErrConfig, or
// ErrUnreachable if c has no Listen and there is no route yet to its first peer.
func Start(system *actor.ActorSystem, c Config, gateway *actor.PID) (*Transport, error) {
	d, err := newDialer(c)
	if err != nil {
		return nil, err
	}
	out, err := sharedOutbox()
	if err != nil {
		return nil, err
	}
	listener, address, err := listen(c)
	if err != nil {
		return nil, err
	}
	if host, _, _ := net.SplitHostPort(address); len(c.Peers) > 0 && d.identity != nil && !d.identity.CanCoordinate(host) {
		_ = listener.Close()
		return nil, badConfig("--tls %s holds a node's certificate, which other nodes would refuse from a coordinator at %s; "+
			"give the folder that `actc certs` made, not a host's folder inside it", c.TLSDir, host)
	}
	t := &Transport{system: system, gateway: gateway, address: address, dialer: d, outbox: out, peers: map[string]*peer{}}
	t.ctx, t.cancel = context.WithCancel(context.Background())
	t.server = newServer(d.identity, func(p *messages.Packet) { t.tell(p) })
	go func() { _ = t.server.Serve(closingListener{listener, t.ctx}) }()
	return t, nil
}

// Address is what others should dial.
func (t *Transport) Address() string { return t.address }

// A Receipt follows a packet that was sent.
type Receipt struct{ link *link }

// Safe reports whether the packet has arrived or is on its way, so that sending it
// again would only load the link. Once false, it stays so.
func (r Receipt) Safe() bool { return r.link != nil && r.link.ctx.Err() == nil }

// Send queues a packet, dialling if need be, and does not wait for the network.
// The caller may reuse p at once. The packet is dropped if maxQueuedBytes
// already wait for that address, or, with a line in the system's log, if it is
// larger than MaxPacketBytes.
func (t *Transport) Send(address string, p *messages.Packet) Receipt {
	data, err := p.MarshalVT()
	if err != nil || len(data) > MaxPacketBytes {
		t.system.Logger().Error("dropped a packet that cannot be sent", "address", address, "bytes", len(data), "limit", MaxPacketBytes, "error", err)
		return Receipt{}
	}
	l := t.link(address)
	if l == nil || !l.reserve(len(data)) {
		return Receipt{}
	}
	t.outbox.send(l, data)
	return Receipt{l}
}

// Busy reports whether so much is on its way to an address that more would only queue.
func (t *Transport) Busy(address string) bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	l := t.peer(address).link
	return l != nil && l.ctx.Err() == nil && l.queuedBytes.Load() > 4*packetOverheadBytes
}

// Probe shakes hands with the node at address on a connection of its own. Its
// error gives the cause and the remedy, and wraps ErrUnreachable if waiting may help.
func (t *Transport) Probe(ctx context.Context, address string) error {
	t.mutex.Lock()
	p := t.peer(address)
	t.mutex.Unlock()
	return t.dialer.probe(ctx, address, &p.meter)
}

// Traffic gives the totals of the connections that t dialled, probes included,
// by the address as it was given.
func (t *Transport) Traffic() map[string]Traffic {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	totals := make(map[string]Traffic, len(t.peers))
	for address, p := range t.peers {
		totals[address] = Traffic{Written: p.meter.written.Load(), Read: p.meter.read.Load()}
	}
	return totals
}

// Close frees the port and cuts every connection, dropping what is queued.
// After it Send does nothing. It may be called more than once.
func (t *Transport) Close() {
	t.cancel()
	t.server.Stop()
}

func (t *Transport) tell(message any) {
	if t.ctx.Err() == nil {
		t.system.Root.Send(t.gateway, message)
	}
}

// peer needs the mutex held.
func (t *Transport) peer(address string) *peer {
	if t.peers[address] == nil {
		t.peers[address] = new(peer)
	}
	return t.peers[address]
}

// link returns the live link to address, or nil once t is closed.
func (t *Transport) link(address string) *link {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.ctx.Err() != nil {
		return nil
	}
	p := t.peer(address)
	if p.link != nil && p.link.ctx.Err() == nil {
		return p.link
	}
	pause := max(0, time.Until(p.nextDial))
	p.nextDial = time.Now().Add(pause + redialPause)
	p.link = t.outbox.open(t.ctx, pause, t.dialer.to(address, &p.meter))
	context.AfterFunc(p.link.ctx, func() { t.tell(Disconnected{address}) })
	return p.link
}
