package transport

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc"
	"google.golang.org/grpc/tap"

	"actc/messages"
	"actc/network/internal/actors"
)

// writerQueuePackets is a writer's first queue, which grows on demand, and its
// largest batch.
const writerQueuePackets = 64

// An outbox is Proto.Actor's remote, used for sending.
//
// remote keeps one endpoint for each address, and after a failed dial that
// endpoint sleeps for two seconds and then drops its queue. So remote is never
// told an address: each link goes by a name that is used once, and a new link
// owes nothing to the last one's endpoint, which winds itself up.
type outbox struct {
	system *actor.ActorSystem // remote's own, so that it logs nothing and the caller's has no address
	remote *remote.Remote
	opened atomic.Uint64
	links  sync.Map // name to *link, while it lives
}

// sharedOutbox starts remote once for the process, since starting it replaces
// gRPC's logger without a lock. Call it before any other use of gRPC.
var sharedOutbox = sync.OnceValues(func() (out *outbox, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("cannot start the network: %v; check that the loopback interface is up", cause)
		}
	}()
	out = new(outbox)
	// remote insists on listening. Its server admits no call, and is stopped at
	// once; the writers outlive it.
	config := remote.Configure("127.0.0.1", 0,
		remote.WithServerOptions(grpc.InTapHandle(refuseCall)),
		remote.WithDialOptions(append(clientOptions(out.dial), grpc.WithStreamInterceptor(out.stream))...),
		remote.WithEndpointWriterQueueSize(writerQueuePackets),
		remote.WithEndpointWriterBatchSize(writerQueuePackets))
	config.MaxRetryCount = 1
	out.system = actors.NewSystem()
	out.remote = remote.NewRemote(out.system, config)
	out.remote.Start()
	out.remote.Shutdown(false)
	return out, nil
})

func refuseCall(ctx context.Context, _ *tap.Info) (context.Context, error) {
	return ctx, errors.ErrUnsupported
}

// open makes a link that ends with ctx at the latest. Give it a way to dial, or an accepted stream.
func (o *outbox) open(ctx context.Context, deliver func(*link, *messages.Packet)) *link {
	name := "link-" + strconv.FormatUint(o.opened.Add(1), 10)
	l := &link{outbox: o, target: actor.NewPID(name, ""), deliver: deliver, greeted: make(chan struct{}), pulse: pulse{heard: time.Now()}}
	l.ctx, l.end = context.WithCancelCause(ctx)
	l.alarm = time.AfterFunc(math.MaxInt64, l.ring)
	o.links.Store(name, l)
	context.AfterFunc(l.ctx, func() {
		o.links.Delete(name)
		l.alarm.Stop()
	})
	return l
}

// send takes a packet already encoded, because remote encodes only after Send
// has returned. Held as unknown fields, the bytes go out as they are.
func (o *outbox) send(l *link, encoded []byte) {
	packet := new(messages.Packet)
	packet.ProtoReflect().SetUnknown(encoded)
	o.remote.SendMessage(l.target, nil, packet, nil, protobufSerializer)
}

// dial connects a link once at most. For one that has its connection, gRPC is left waiting.
func (o *outbox) dial(_ context.Context, name string) (net.Conn, error) {
	found, ok := o.links.Load(name)
	if !ok {
		return nil, errLinkEnded
	}
	l := found.(*link)
	if l.socket.Load() != nil {
		<-l.ctx.Done()
		return nil, errLinkEnded
	}
	conn, err := l.dial()
	if err != nil {
		l.end(err)
	}
	return conn, err
}

// stream hands remote's writer a stream that belongs to its link.
func (o *outbox) stream(_ context.Context, desc *grpc.StreamDesc, conn *grpc.ClientConn, method string,
	open grpc.Streamer, options ...grpc.CallOption,
) (grpc.ClientStream, error) {
	found, ok := o.links.Load(conn.Target())
	if !ok {
		return nil, errLinkEnded
	}
	w := &writerStream{link: found.(*link)}
	if w.stream = w.link.accepted; w.stream != nil {
		return w, nil
	}
	var err error
	if w.stream, err = open(w.link.ctx, desc, conn, method, options...); err != nil {
		return nil, w.endOn(err)
	}
	return w, nil
}
