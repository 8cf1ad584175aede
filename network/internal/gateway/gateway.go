// Package gateway is a node's front actor. It checks each packet's version, keeps one
// host for each coordinator's session, and drops a session whose coordinator has gone.
package gateway

import (
	"fmt"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"actc/agent/compress"
	"actc/messages"
	"actc/network/internal/host"
	"actc/network/internal/session"
	"actc/network/internal/transport"
)

const (
	maxSessions = 64
	// After a broken connection a coordinator has two of its deadlines to come back,
	// within these bounds.
	minGrace, maxGrace = 2 * time.Second, time.Hour
)

// Config is what a node offers.
type Config struct {
	Transport transport.Config
	Host      host.Config      // its Codec and StateDir; each session sets the rest
	Codecs    []compress.Codec // the program's own
	Resolve   func(name string) (path string, err error)
	Log       func(string)
	// Streams, if set, makes the actor that gets each packet of this version that belongs to no
	// lockstep session, and each transport.Disconnected. It is stopped before the transport closes.
	Streams func(*transport.Transport) *actor.Props
}

// A Gateway is a running node.
type Gateway struct {
	config Config
	root   *actor.RootContext
	pid    *actor.PID
	link   *transport.Transport
	stats  meter

	streams *actor.PID // nil without Config.Streams

	// Only the actor touches these.
	seats   map[seatKey]*seat
	drained chan struct{} // not nil once the node is stopping; closed when no session is left
}

type (
	leave  struct{ drained chan struct{} }
	expire struct {
		key   seatKey
		heard uint64
	}
)

// Start listens.
func Start(system *actor.ActorSystem, config Config) (*Gateway, error) {
	g := &Gateway{config: config, root: system.Root, seats: map[seatKey]*seat{}}
	linked := make(chan struct{})
	defer close(linked)
	g.pid = system.Root.Spawn(actor.PropsFromFunc(func(ctx actor.Context) {
		<-linked // a packet can arrive before Start has returned
		g.receive(ctx)
	}))
	var err error
	if g.link, err = transport.Start(system, config.Transport, g.pid); err != nil {
		system.Root.Stop(g.pid)
		return nil, err
	}
	if config.Streams != nil {
		g.streams = system.Root.Spawn(config.Streams(g.link))
	}
	return g, nil
}

// Address is where the node listens.
func (g *Gateway) Address() string { return g.link.Address() }

// Stop tells every coordinator that the node is leaving, waits until they have let it
// go or the time is up, and closes.
func (g *Gateway) Stop(timeout time.Duration) {
	drained := make(chan struct{})
	g.root.Send(g.pid, leave{drained})
	select {
	case <-drained:
	case <-time.After(timeout):
	}
	_ = g.root.StopFuture(g.pid).Wait() // the process is about to end either way
	if g.streams != nil {
		_ = g.root.StopFuture(g.streams).Wait()
	}
	g.link.Close()
}

func (g *Gateway) receive(ctx actor.Context) {
	switch m := ctx.Message().(type) {
	case *messages.Packet:
		if g.streams != nil && m.Version == messages.Version && !inLockstep(m) {
			g.root.Send(g.streams, m)
		} else {
			g.route(m)
		}
	case transport.Disconnected:
		if g.streams != nil {
			g.root.Send(g.streams, m)
		}
		for key, s := range g.seats {
			if s.coordinator == m.Address {
				due := expire{key, s.heard}
				time.AfterFunc(s.grace, func() { g.root.Send(g.pid, due) })
				// An idle coordinator speaks only when woken, and the new connection
				// shows when it has gone for good.
				g.answer(s.coordinator, key, &messages.Packet{Body: &messages.Packet_Wake{Wake: true}})
			}
		}
	case expire:
		if s := g.seats[m.key]; s != nil && s.heard == m.heard {
			g.drop(m.key, "has gone; its run is dropped")
		}
	case leave:
		g.drained = m.drained
		for key, s := range g.seats {
			g.answer(s.coordinator, key, &messages.Packet{Body: &messages.Packet_Leaving{Leaving: true}})
		}
		g.checkDrained()
	case *actor.Stopping:
		for key := range g.seats {
			g.drop(key, "is left behind")
		}
	}
}

func inLockstep(p *messages.Packet) bool {
	switch p.Body.(type) {
	case *messages.Packet_Hello, *messages.Packet_Order, *messages.Packet_Batch, *messages.Packet_Resend, *messages.Packet_Ping,
		*messages.Packet_Pong, *messages.Packet_Close:
		return true
	}
	return false
}

func (g *Gateway) route(p *messages.Packet) {
	key := seatKey{p.Session, p.To}
	s := g.seats[key]
	if p.From != host.Coordinator {
		if s != nil && int(p.From) < s.hosts && p.Version == messages.Version && (p.GetBatch() != nil || p.GetResend() != nil) {
			g.root.Send(s.pid, p)
		}
		return
	}
	if s != nil {
		s.heard++
	}
	switch {
	case p.Version != messages.Version:
		g.refuse(p, fmt.Sprintf("the coordinator speaks protocol version %d and this node version %d; install the same actc on both",
			p.Version, messages.Version))
	case p.GetHello() != nil:
		g.welcome(key, p)
	case p.GetClose():
		g.answer(p.Address, key, &messages.Packet{Body: &messages.Packet_Close{Close: true}})
		g.drop(key, "has finished")
	case s == nil:
		order := max(p.GetOrder().GetNumber(), p.GetPing().GetOrder())
		g.answer(p.Address, key, &messages.Packet{Body: &messages.Packet_Pong{Pong: &messages.Pong{Order: order, Unknown: true}}})
	default:
		if p.GetPing() != nil { // the host may be busy reading a table, yet the node is alive
			g.answer(p.Address, key, &messages.Packet{Body: &messages.Packet_Pong{Pong: new(messages.Pong)}})
		}
		g.root.Send(s.pid, p)
	}
}

func (g *Gateway) welcome(key seatKey, p *messages.Packet) {
	hosts := p.GetHello().Hosts
	switch {
	case g.drained != nil:
		g.refuse(p, "the node is stopping; start it again")
		return
	case g.seats[key] != nil:
	case int(p.To) >= len(hosts) || len(hosts) > session.MaxHosts:
		g.refuse(p, fmt.Sprintf("the greeting names host %d of %d", p.To, len(hosts)))
		return
	case len(g.seats) >= maxSessions:
		g.refuse(p, fmt.Sprintf("the node already serves %d runs, its limit; wait for one to end", maxSessions))
		return
	default:
		g.seats[key] = g.newSeat(key, p.Address, p.GetHello())
		g.config.Log(fmt.Sprintf("coordinator %q has come; this is host %d of %d", p.Address, p.To+1, len(hosts)))
	}
	g.answer(p.Address, key, &messages.Packet{Body: &messages.Packet_Hello{Hello: new(messages.Hello)}})
}

func (g *Gateway) refuse(p *messages.Packet, why string) {
	g.config.Log(fmt.Sprintf("coordinator %q is refused: %s", p.Address, why))
	g.answer(p.Address, seatKey{p.Session, p.To}, &messages.Packet{Body: &messages.Packet_Refusal{Refusal: why}})
}

func (g *Gateway) answer(address string, key seatKey, p *messages.Packet) {
	p.Version, p.Session, p.From, p.To = messages.Version, key.session, key.index, host.Coordinator
	g.link.Send(address, p)
}

func (g *Gateway) drop(key seatKey, why string) {
	if s := g.seats[key]; s != nil {
		delete(g.seats, key)
		g.vacate(s)
		g.config.Log(fmt.Sprintf("coordinator %q %s", s.coordinator, why))
		g.checkDrained()
	}
}

// checkDrained closes drained once at most: a stopping node seats nobody new.
func (g *Gateway) checkDrained() {
	if g.drained != nil && len(g.seats) == 0 {
		close(g.drained)
	}
}
