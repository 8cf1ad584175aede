package gateway

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"actc/messages"
	"actc/network/internal/host"
	"actc/network/internal/ledger"
	"actc/network/internal/session"
	"actc/network/internal/source"
	"actc/network/internal/spread"
	"actc/network/internal/timing"
	"actc/network/internal/transport"
)

// A tenantKey tells sessions apart, and the places of a node that is listed twice.
type tenantKey struct {
	session uint64
	index   uint32
}

// A tenant is one coordinator's session on this node. It answers for its host, which may be
// busy or blocked.
type tenant struct {
	*courier
	root   *actor.RootContext
	pid    *actor.PID
	worker *spread.Worker
	grace  time.Duration

	readingSince time.Time    // zero unless the newest order reads from the disk
	diskBytes    atomic.Int64 // that such an order may have to read
}

func newTenant(g *Gateway, key tenantKey, coordinator string, hello *messages.Hello) *tenant {
	t := &tenant{
		courier: &courier{link: g.link, key: key, coordinator: coordinator, hosts: hello.Hosts, outlets: map[uint32]*outlet{}},
		root:    g.root, grace: timing.Grace(time.Duration(hello.DeadlineMs) * time.Millisecond),
	}
	store := source.NewStore(func(name string) (string, error) {
		path, err := g.config.Resolve(name)
		if info, missing := os.Stat(path); err == nil && missing == nil {
			t.diskBytes.Add(info.Size())
		}
		return path, err
	})
	sockets := session.NewSocketMeter(g.link, append(slices.Clip(hello.Hosts), coordinator))
	config := g.config.Host
	config.Store, config.Log, config.Cores = store, g.log.print, runtime.GOMAXPROCS(0)
	config.Vet = (&vetter{codec: config.Codec, memoryBytes: memoryBytes()}).vet
	config.Send = func(p *messages.Packet) { t.send(time.Now(), p) }
	count := func(reply *messages.Reply) { g.stats.count(t, reply.Report) }
	config.Replying = func(reply *messages.Reply) {
		count(reply)
		ledger.Pack(reply.Report)
		reply.Sockets = sockets.Take()
		limit(reply)
	}
	t.worker = spread.NewWorker(spread.Resources{
		System: g.root.ActorSystem(), Codecs: g.config.Codecs, Cores: config.Cores, MemoryBytes: memoryBytes(),
		Host: host.Config{Codec: config.Codec, Store: store, Replying: count},
	})
	config.Runs = t.worker.Assign
	g.stats.open(t)
	t.pid = g.root.Spawn(host.Props(key.index, config))
	return t
}

// limit replaces a reply that is too large to send with a failure.
func limit(reply *messages.Reply) {
	if size := reply.SizeVT(); size > transport.MaxPacketBytes-1<<16 {
		*reply = messages.Reply{Order: reply.Order, BadInput: true, Failure: fmt.Sprintf(
			"its report takes %d MiB, and the limit is %d MiB; use more hosts, or give each a --state folder",
			size>>20, transport.MaxPacketBytes>>20)}
	}
}

// receive takes a packet of the session.
func (t *tenant) receive(now time.Time, p *messages.Packet) {
	fromCoordinator := p.From == host.Coordinator
	switch body := p.Body.(type) {
	case *messages.Packet_Order:
		if !fromCoordinator || !t.begin(body.Order) {
			return
		}
		t.watchDisk(now, body.Order)
	case *messages.Packet_Ping:
		if !fromCoordinator {
			return
		}
		pong := t.pong(body.Ping)
		pong.Stuck = t.stuck(now)
		t.post(host.Coordinator, &messages.Packet{Body: &messages.Packet_Pong{Pong: pong}})
	case *messages.Packet_Resend:
		if int64(p.From) >= int64(len(t.hosts)) {
			return
		}
		// The batch may not be made yet, and the other host must not take that for a broken link.
		t.post(p.From, &messages.Packet{Body: &messages.Packet_Pong{Pong: new(messages.Pong)}})
	case *messages.Packet_Batch:
		if int64(p.From) >= int64(len(t.hosts)) {
			return
		}
	default:
		return
	}
	t.root.Send(t.pid, p)
}

func (t *tenant) watchDisk(now time.Time, order *messages.Order) {
	t.readingSince = time.Time{}
	setup, restores := order.GetSetup(), order.GetRestore().GetName() != ""
	if restores || setup.GetTables() != nil || order.GetSurvey() != nil || order.GetMeasure() != nil {
		t.readingSince = now
	}
	if restores {
		for _, own := range setup.GetAgents() {
			t.diskBytes.Add(8 * int64(setup.GetRules().GetDimension()) * int64(len(own.GetPeers())+2))
		}
	}
}

// stuck reports whether the host has been reading for longer than a working disk could take.
func (t *tenant) stuck(now time.Time) bool {
	return !t.readingSince.IsZero() && t.working() && now.Sub(t.readingSince) > timing.Read(t.diskBytes.Load())
}

// close does not wait for the host, which may be in the middle of reading a table.
func (t *tenant) close() {
	t.worker.Close()
	t.root.Stop(t.pid)
}
