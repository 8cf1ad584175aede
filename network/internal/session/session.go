// Package session is the coordinator's actor. It lets the coordinator's logic read as a
// plain sequence of orders and replies, the same whether the hosts are in this process
// or on nodes, and hides lost packets and lost hosts from it.
package session

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"runtime"
	"runtime/debug"
	"slices"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"actc/messages"
	"actc/network/internal/host"
	"actc/network/internal/ledger"
	"actc/network/internal/transport"
)

// Config says where the hosts are.
type Config struct {
	// Local is for hosts in this process, which are used if Transport has no peers.
	Local host.Config

	Transport transport.Config
	// Wait is for the nodes to come up, and Deadline for one that falls silent. With no
	// Deadline, each node gets one that fits its link.
	Wait, Deadline time.Duration
}

// A Failure is a host's report that it could not carry out an order.
type Failure struct {
	Host     string // empty in one process
	Cause    string
	BadInput bool
}

func (f *Failure) Error() string {
	if f.Host == "" {
		return f.Cause
	}
	return "host " + f.Host + ": " + f.Cause
}

// A Session is the coordinator's hold on its hosts. Only the function given to Run may use it.
type Session struct {
	config Config
	ctx    context.Context
	root   *actor.RootContext
	self   *actor.PID

	resume func() (struct{}, bool)
	yield  func(struct{}) bool
	ready  func() bool // what the logic waits for

	number  uint64
	orders  []*messages.Order // by host; nil once answered
	replies []*messages.Reply
	failure error
	// abandoned is set once the context has ended and the hosts are no longer waited for.
	abandoned bool

	locals []*actor.PID
	nodes  *nodes // nil in one process
}

// Run calls logic as a coroutine of a new actor: it runs only in the actor's turns, and
// gives up its turn whenever it waits for hosts. Run returns what logic returns.
func Run(ctx context.Context, system *actor.ActorSystem, config Config, logic func(*Session) error) error {
	s := &Session{config: config, ctx: ctx, root: system.Root}
	done := make(chan error, 1)
	s.resume, _ = iter.Pull(func(yield func(struct{}) bool) {
		s.yield = yield
		done <- s.serve(system, logic)
	})
	pid := system.Root.Spawn(actor.PropsFromFunc(s.receive))
	defer system.Root.Stop(pid)
	defer context.AfterFunc(ctx, func() { system.Root.Send(pid, ctx.Err()) })()
	return <-done
}

func (s *Session) serve(system *actor.ActorSystem, logic func(*Session) error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the coordinator panicked: %v\n%s", cause, debug.Stack())
		}
	}()
	if len(s.config.Transport.Peers) > 0 {
		defer s.disconnect()
		if err := s.connect(system); err != nil {
			return err
		}
		return logic(s)
	}
	defer s.Resize(0)
	s.Resize(1)
	return logic(s)
}

func (s *Session) receive(ctx actor.Context) {
	switch m := ctx.Message().(type) {
	case *actor.Started:
		s.self = ctx.Self()
		s.resume()
	case *messages.Packet:
		if s.nodes == nil || s.nodes.hear(m) {
			s.take(m)
		}
	case tick:
		s.nodes.tick(s.nodes.step())
	}
	if s.ready != nil && s.ready() {
		s.ready = nil
		s.resume()
	}
	if s.ready != nil && s.nodes != nil {
		s.nodes.arm()
	}
}

// await gives up the turn until a condition holds.
func (s *Session) await(condition func() bool) {
	if !condition() {
		s.ready = condition
		s.yield(struct{}{})
	}
}

func (s *Session) take(p *messages.Packet) {
	reply, h := p.GetReply(), int(p.From)
	if reply == nil || reply.Order != s.number || h >= len(s.orders) || s.orders[h] == nil {
		return
	}
	s.orders[h], s.replies[h] = nil, reply
	if s.nodes != nil {
		s.nodes.sockets.add(h, reply.Sockets)
		if err := ledger.Unpack(reply.Report); err != nil {
			reply.Failure = err.Error()
		}
	}
	if reply.Failure != "" && s.failure == nil {
		s.failure = &Failure{Host: s.Address(h), Cause: reply.Failure, BadInput: reply.BadInput}
	}
}

// ErrHostsGone is wrapped by the error of an exchange that has lost its last host.
var ErrHostsGone = errors.New("every host is gone")

// Exchange sends each present host the order that give makes for it, if any, and waits
// for the replies. A host that is absent, or is lost meanwhile, has a nil reply.
// Once the context has ended, nodes get a few seconds in all, and then the error is the context's.
func (s *Session) Exchange(give func(host int) *messages.Order) ([]*messages.Reply, error) {
	if s.abandoned {
		return nil, s.ctx.Err()
	}
	s.number++
	s.orders, s.replies = make([]*messages.Order, s.Hosts()), make([]*messages.Reply, s.Hosts())
	s.failure = nil
	if s.nodes != nil {
		s.nodes.begin()
	}
	for h := range s.orders {
		if s.Absent(h) {
			continue
		}
		if s.orders[h] = give(h); s.orders[h] == nil {
			continue
		}
		s.orders[h].Number = s.number
		if s.nodes == nil {
			s.root.Send(s.locals[h], &messages.Packet{Body: &messages.Packet_Order{Order: s.orders[h]}})
		} else if err := s.nodes.order(h); err != nil {
			return nil, err
		}
	}
	s.await(func() bool { return s.failure != nil || !s.outstanding() || s.givenUp() })
	if s.failure == nil && s.outstanding() {
		s.failure = s.ctx.Err()
	}
	s.orders = nil
	if s.failure == nil && s.nodes != nil {
		s.failure = s.nodes.allGone()
	}
	return s.replies, s.failure
}

// givenUp reports whether a stopping coordinator should wait no longer. A survey leaves nothing to save.
func (s *Session) givenUp() bool {
	surveys := func(o *messages.Order) bool { return o.GetSurvey() != nil }
	s.abandoned = s.abandoned || s.nodes.drained() || s.ctx.Err() != nil && slices.ContainsFunc(s.orders, surveys)
	return s.abandoned
}

func (s *Session) outstanding() bool {
	return slices.ContainsFunc(s.orders, func(o *messages.Order) bool { return o != nil })
}

// Resize sets the number of hosts in this process. It does nothing across nodes.
func (s *Session) Resize(hosts int) {
	if s.nodes != nil || hosts == len(s.locals) {
		return
	}
	for _, pid := range s.locals {
		if stopped := s.root.StopFuture(pid); !s.abandoned {
			_ = stopped.Wait() // it fails only if a program's own source hangs
		}
	}
	pids, config := make([]*actor.PID, hosts), s.config.Local
	config.Cores = runtime.GOMAXPROCS(0) / max(hosts, 1)
	config.Send = func(p *messages.Packet) {
		if p.To == host.Coordinator {
			s.root.Send(s.self, p)
		} else {
			s.root.Send(pids[p.To], p)
		}
	}
	for h := range pids {
		pids[h] = s.root.Spawn(host.Props(uint32(h), config))
	}
	s.locals = pids
}

// TakeSockets returns the bits that each host has written to each since the last call,
// by rows, with the coordinator last. It is nil in one process.
func (s *Session) TakeSockets() []uint64 {
	n := s.nodes
	if n == nil {
		return nil
	}
	taken := n.sockets
	taken.add(len(n.list), n.meter.Take())
	n.sockets = newSocketTable(taken.hosts)
	return taken.bits
}

// Hosts is the number of hosts, present or not.
func (s *Session) Hosts() int { return max(len(s.locals), len(s.config.Transport.Peers)) }

// Address is a node's address. It is empty in one process.
func (s *Session) Address(h int) string {
	if s.nodes == nil {
		return ""
	}
	return s.nodes.list[h].address
}
