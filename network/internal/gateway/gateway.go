// Package gateway is a node's front actor. It checks each packet's version, keeps one
// host for each coordinator's session, and drops a session whose coordinator has gone.
// It never waits for a host, a disk or a peer, so a node that lives always answers.
package gateway

import (
	"fmt"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"actc/agent/compress"
	"actc/messages"
	"actc/network/internal/host"
	"actc/network/internal/session"
	"actc/network/internal/timing"
	"actc/network/internal/transport"
)

const maxSessions = 64

// Config is what a node offers.
type Config struct {
	Transport transport.Config
	Host      host.Config      // its Codec and StateDir; each session sets the rest
	Codecs    []compress.Codec // the program's own
	Resolve   func(name string) (path string, err error)
	Log       func(string)
	// Streams, if set, makes the actor that gets each packet of this version that belongs to no
	// lockstep session, and each transport.Disconnected. It is stopped before the transport closes.
	Streams func(link *transport.Transport, log func(string)) *actor.Props
}

// A Gateway is a running node.
type Gateway struct {
	config  Config
	root    *actor.RootContext
	pid     *actor.PID
	streams *actor.PID // nil without Config.Streams
	link    *transport.Transport
	log     *logger
	stats   meter

	// Only the actor touches these.
	tenants map[tenantKey]*tenant
	drained chan struct{} // not nil once the node is stopping; closed when no session is left
}

type (
	leave struct{ drained chan struct{} }
	// expire drops a session unless its coordinator has been heard since its connection ended.
	expire struct {
		key   tenantKey
		since time.Time
	}
)

// Start listens.
func Start(system *actor.ActorSystem, config Config) (*Gateway, error) {
	g := &Gateway{config: config, root: system.Root, log: newLogger(config.Log), tenants: map[tenantKey]*tenant{}}
	linked := make(chan struct{})
	defer close(linked)
	g.pid = system.Root.Spawn(actor.PropsFromFunc(func(ctx actor.Context) {
		<-linked // a packet can arrive before Start has returned
		g.receive(time.Now(), ctx.Message())
	}))
	config.Transport.Log = g.log.print
	var err error
	if g.link, err = transport.Start(system, config.Transport, g.pid); err != nil {
		system.Root.Stop(g.pid)
		g.log.close(0)
		return nil, err
	}
	if config.Streams != nil {
		g.streams = system.Root.Spawn(config.Streams(g.link, g.Log))
	}
	return g, nil
}

// Address is where the node listens.
func (g *Gateway) Address() string { return g.link.Address() }

// Log writes a line without waiting for it.
func (g *Gateway) Log(line string) { g.log.print(line) }

// Stop tells every coordinator that the node is leaving, waits until they have let it
// go or the time is up, and closes. Call it once.
func (g *Gateway) Stop() {
	drained := make(chan struct{})
	g.root.Send(g.pid, leave{drained})
	select {
	case <-drained:
	case <-time.After(timing.Leave):
	}
	// These waits have a limit, and the process is about to end either way.
	_ = g.root.StopFuture(g.pid).Wait()
	if g.streams != nil {
		_ = g.root.StopFuture(g.streams).Wait()
	}
	g.link.Close()
	g.log.close(timing.Farewell)
}

func (g *Gateway) receive(now time.Time, message any) {
	switch m := message.(type) {
	case *messages.Packet:
		if g.streams != nil && m.Version == messages.Version && !inLockstep(m) {
			g.root.Send(g.streams, m)
		} else {
			g.route(now, m)
		}
	case transport.Disconnected:
		if g.streams != nil {
			g.root.Send(g.streams, m)
		}
		for key, t := range g.tenants {
			if t.mend(m.Address); t.coordinator == m.Address {
				time.AfterFunc(t.grace, func() { g.root.Send(g.pid, expire{key, now}) })
				// A coordinator that is busy says nothing, so only a new connection shows that it lives.
				t.post(host.Coordinator, &messages.Packet{Body: &messages.Packet_Pong{Pong: new(messages.Pong)}})
			}
		}
	case expire:
		if t := g.tenants[m.key]; t != nil && !g.link.Heard(t.coordinator).After(m.since) {
			g.drop(m.key, "has gone; its run is dropped")
		}
	case leave:
		g.drained = m.drained
		for _, t := range g.tenants {
			t.post(host.Coordinator, &messages.Packet{Body: &messages.Packet_Leaving{Leaving: true}})
		}
		g.checkDrained()
	case *actor.Stopping:
		for key := range g.tenants {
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

func (g *Gateway) route(now time.Time, p *messages.Packet) {
	key := tenantKey{p.Session, p.To}
	switch t, known := g.tenants[key]; {
	case p.From != host.Coordinator:
		if known && p.Version == messages.Version {
			t.receive(now, p)
		}
	case p.Version != messages.Version:
		g.refuse(p, fmt.Sprintf("the coordinator speaks protocol version %d and this node version %d; install the same actc on both",
			p.Version, messages.Version))
	case p.GetHello() != nil && known && t.stuck(now):
		g.answer(p, &messages.Packet{Body: &messages.Packet_Refusal{Refusal: "its disk does not answer"}})
	case p.GetHello() != nil:
		g.welcome(key, p)
	case p.GetClose():
		g.answer(p, &messages.Packet{Body: &messages.Packet_Close{Close: true}})
		g.drop(key, "has finished")
	case known:
		t.receive(now, p)
	default:
		order := max(p.GetOrder().GetNumber(), p.GetPing().GetOrder())
		g.answer(p, &messages.Packet{Body: &messages.Packet_Pong{Pong: &messages.Pong{Order: order, Unknown: true}}})
	}
}

func (g *Gateway) welcome(key tenantKey, p *messages.Packet) {
	for other, t := range g.tenants {
		if t.coordinator == p.Address && other.session != key.session {
			g.drop(other, "has started afresh; its last run is dropped")
		}
	}
	hosts := p.GetHello().Hosts
	switch {
	case g.drained != nil:
		g.refuse(p, "the node is stopping; start it again")
		return
	case g.tenants[key] != nil:
	case int64(p.To) >= int64(len(hosts)) || len(hosts) > session.MaxHosts:
		g.refuse(p, fmt.Sprintf("the greeting names host %d of %d", p.To, len(hosts)))
		return
	case len(g.tenants) >= maxSessions:
		g.refuse(p, fmt.Sprintf("the node already serves %d runs, its limit; wait for one to end", maxSessions))
		return
	default:
		g.tenants[key] = newTenant(g, key, p.Address, p.GetHello())
		g.Log(fmt.Sprintf("coordinator %q has come; this is host %d of %d", p.Address, p.To+1, len(hosts)))
	}
	g.tenants[key].post(host.Coordinator, &messages.Packet{Body: &messages.Packet_Hello{Hello: new(messages.Hello)}})
}

func (g *Gateway) refuse(p *messages.Packet, why string) {
	g.Log(fmt.Sprintf("coordinator %q is refused: %s", p.Address, why))
	g.answer(p, &messages.Packet{Body: &messages.Packet_Refusal{Refusal: why}})
}

// answer needs no session.
func (g *Gateway) answer(to, p *messages.Packet) {
	p.Version, p.Session, p.From, p.To = messages.Version, to.Session, to.To, host.Coordinator
	g.link.Send(to.Address, p)
}

func (g *Gateway) drop(key tenantKey, why string) {
	if t := g.tenants[key]; t != nil {
		delete(g.tenants, key)
		g.stats.close(t)
		t.close()
		g.Log(fmt.Sprintf("coordinator %q %s", t.coordinator, why))
		g.checkDrained()
	}
}

// checkDrained closes drained once at most: a stopping node takes no new tenant.
func (g *Gateway) checkDrained() {
	if g.drained != nil && len(g.tenants) == 0 {
		close(g.drained)
	}
}
