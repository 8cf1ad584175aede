package gateway

import (
	"fmt"
	"runtime"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"actc/messages"
	"actc/network/internal/host"
	"actc/network/internal/session"
	"actc/network/internal/source"
	"actc/network/internal/spread"
	"actc/network/internal/transport"
)

// A seatKey tells sessions apart, and the places of a node that is listed twice.
type seatKey struct {
	session uint64
	index   uint32
}

// A seat is this node's place in one coordinator's session.
type seat struct {
	coordinator string
	hosts       int
	grace       time.Duration
	pid         *actor.PID
	store       *source.Store
	worker      *spread.Worker
	heard       uint64 // packets from the coordinator
}

func (g *Gateway) newSeat(key seatKey, coordinator string, hello *messages.Hello) *seat {
	hosts, deadline := hello.Hosts, time.Duration(hello.DeadlineMs)*time.Millisecond
	s := &seat{
		coordinator: coordinator, hosts: len(hosts), grace: min(max(2*deadline, minGrace), maxGrace),
		store: source.NewStore(g.config.Resolve),
	}
	dialled := g.link.Traffic()
	config := g.config.Host
	config.Store, config.Log, config.Cores = s.store, g.config.Log, runtime.GOMAXPROCS(0)
	config.Vet = (&vetter{codec: config.Codec, memoryBytes: memoryBytes()}).vet
	s.worker = spread.NewWorker(spread.Resources{
		System: g.root.ActorSystem(), Codecs: g.config.Codecs, Cores: config.Cores, MemoryBytes: memoryBytes(),
		Host: host.Config{Codec: config.Codec, Store: s.store, Replying: func(reply *messages.Reply) { g.stats.count(s, reply.Report) }},
	})
	config.Runs = s.worker.Assign
	config.Replying = func(reply *messages.Reply) {
		if size := reply.SizeVT(); size > transport.MaxPacketBytes-1<<16 {
			*reply = messages.Reply{Order: reply.Order, BadInput: true, Failure: fmt.Sprintf(
				"its report takes %d MiB, and the limit is %d MiB; use more hosts, or give each a --state folder",
				size>>20, transport.MaxPacketBytes>>20)}
		}
		reply.Sockets, dialled = session.SocketsSince(g.link, dialled)
		g.stats.count(s, reply.Report)
	}
	sent := sentLog{}
	config.Send = func(p *messages.Packet) {
		p.Version, p.Session = messages.Version, key.session
		if p.To == host.Coordinator {
			sent.send(g.link, coordinator, p)
		} else if int(p.To) < len(hosts) {
			sent.send(g.link, hosts[p.To], p)
		}
	}
	g.stats.open(s)
	s.pid = g.root.Spawn(host.Props(key.index, config))
	s.store.Watch(func() { g.root.Send(s.pid, host.News{}) })
	return s
}

func (g *Gateway) vacate(s *seat) {
	g.stats.close(s)
	s.worker.Close()
	go func() { // the host may be in the middle of reading a table
		_ = g.root.StopFuture(s.pid).Wait()
		s.store.Close()
	}()
}
