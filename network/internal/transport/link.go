package transport

import (
	"context"
	"net"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc"
)

const (
	// maxQueuedBytes bounds what waits for one address.
	maxQueuedBytes = 2 * MaxPacketBytes
	// packetOverheadBytes is charged for each packet, so that their number is bounded too.
	packetOverheadBytes = 1 << 10
	// redialPause parts two dials of one address, so that answering each
	// Disconnected with a Send does not spin.
	redialPause = 100 * time.Millisecond
)

// A link is one attempt at a connection, and then that connection. Any failure
// ends it for good.
type link struct {
	ctx    context.Context
	end    context.CancelFunc
	target *actor.PID
	pause  time.Duration
	dial   dialFunc
	// unanswered ends the link unless the server's greeting stops it.
	unanswered *time.Timer
	// queuedBytes is the cost of the packets that gRPC has not yet taken.
	queuedBytes atomic.Int64
}

func cost(packetBytes int) int64 { return int64(packetBytes) + packetOverheadBytes }

// reserve makes room in the queue for a packet, if there is any.
func (l *link) reserve(packetBytes int) bool {
	if l.queuedBytes.Add(cost(packetBytes)) > maxQueuedBytes {
		l.queuedBytes.Add(-cost(packetBytes))
		return false
	}
	return true
}

func (l *link) connect() (net.Conn, error) {
	select {
	case <-time.After(l.pause):
		return l.dial(l.ctx)
	case <-l.ctx.Done():
		return nil, errLinkEnded
	}
}

// endOn ends the link if err is not nil. It hides io.EOF, on which remote would
// keep the dead endpoint.
func (l *link) endOn(err error) error {
	if err == nil {
		return nil
	}
	l.end()
	return errLinkEnded
}

// A linkStream stands between remote's writer and gRPC.
type linkStream struct {
	grpc.ClientStream
	link *link
}

// nobody replaces a batch's targets, which would cost bytes and are never read.
var nobody = []*actor.PID{{}}

// SendMsg cuts the writer's batch into ones that the server accepts.
func (s linkStream) SendMsg(message any) error {
	batch := message.(*remote.RemoteMessage).GetMessageBatch()
	if batch == nil {
		return s.link.endOn(s.ClientStream.SendMsg(message))
	}
	for rest := batch.Envelopes; len(rest) > 0; {
		count, bytes := nextBatch(rest)
		part := &remote.MessageBatch{TypeNames: batch.TypeNames, Targets: nobody, Envelopes: rest[:count]}
		if err := s.ClientStream.SendMsg(&remote.RemoteMessage{MessageType: &remote.RemoteMessage_MessageBatch{MessageBatch: part}}); err != nil {
			return s.link.endOn(err)
		}
		s.link.queuedBytes.Add(-bytes)
		rest = rest[count:]
	}
	return nil
}

// nextBatch takes the first envelope and as many more as fit batchBytes, and gives their cost.
func nextBatch(envelopes []*remote.MessageEnvelope) (count int, bytes int64) {
	for _, envelope := range envelopes {
		more := cost(len(envelope.MessageData))
		if count > 0 && bytes+more > batchBytes {
			break
		}
		count, bytes = count+1, bytes+more
	}
	return count, bytes
}

// RecvMsg passes the greeting, which is all that a server ever says.
func (s linkStream) RecvMsg(message any) error {
	err := s.ClientStream.RecvMsg(message)
	if err == nil && (!isGreeting(message.(*remote.RemoteMessage)) || !s.link.unanswered.Stop()) {
		err = errNotActc
	}
	return s.link.endOn(err)
}
