package transport

import (
	"net"
	"slices"

	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// memberID, in the greeting, tells actc from other users of Proto.Actor.
const memberID = "actc"

var (
	// A client connection is remote's kind that is answered on its own stream.
	connectRequest = &remote.RemoteMessage{MessageType: &remote.RemoteMessage_ConnectRequest{ConnectRequest: &remote.ConnectRequest{
		ConnectionType: &remote.ConnectRequest_ClientConnection{ClientConnection: new(remote.ClientConnection)},
	}}}
	greeting = &remote.RemoteMessage{MessageType: &remote.RemoteMessage_ConnectResponse{
		ConnectResponse: &remote.ConnectResponse{MemberId: memberID},
	}}
)

// A writerStream stands between remote's endpoint writer and a link's stream. The writer sends a
// connect request, reads the answer, and then sends batches while it waits for the stream to end.
type writerStream struct {
	grpc.ClientStream // nil: the writer calls only what is below
	link              *link
	stream            messageStream

	answered bool // the connect request
	named    bool // the type of its messages
}

// SendMsg cuts the writer's batch into ones that the server accepts, without the targets, which
// are never read.
func (w *writerStream) SendMsg(message any) error {
	batch := message.(*remote.RemoteMessage).GetMessageBatch()
	if batch == nil && w.link.accepted != nil {
		return nil
	} else if batch == nil {
		_ = w.stream.SendMsg(connectRequest) // RecvMsg gives the cause of a failure
		return nil
	}
	rest := slices.DeleteFunc(batch.Envelopes, func(e *remote.MessageEnvelope) bool { return len(e.MessageData) == 0 })
	for len(rest) > 0 {
		count, bytes := nextBatch(rest)
		part := &remote.MessageBatch{Envelopes: rest[:count]}
		if !w.named {
			part.TypeNames, w.named = batch.TypeNames, true
		}
		if err := w.stream.SendMsg(&remote.RemoteMessage{MessageType: &remote.RemoteMessage_MessageBatch{MessageBatch: part}}); err != nil {
			return w.endOn(err)
		}
		w.link.queuedBytes.Add(-bytes)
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

// RecvMsg gives the writer the greeting, and then nothing until the link ends.
func (w *writerStream) RecvMsg(message any) error {
	answer, first := message.(*remote.RemoteMessage), !w.answered
	w.answered = true
	switch accepted := w.link.accepted != nil; {
	case accepted && first:
		answer.MessageType = greeting.MessageType
		return nil
	case accepted: // the server reads it
		<-w.link.ctx.Done()
		return errLinkEnded
	case !first:
		return w.endOn(w.link.receive(w.stream))
	}
	if err := w.stream.RecvMsg(answer); err != nil {
		return w.endOn(err)
	}
	if answer.GetConnectResponse().GetMemberId() != memberID {
		return w.endOn(errNotActc)
	}
	w.link.greet()
	return nil
}

// CloseSend has nothing to do: the writer stops only once its link has ended.
func (*writerStream) CloseSend() error { return nil }

// endOn ends the link, with the cause that a failed handshake would have. It hides io.EOF, on
// which remote would keep the dead endpoint.
func (w *writerStream) endOn(err error) error {
	s := w.link.socket.Load()
	if plain := s != nil && w.link.plain; status.Code(err) == codes.Unavailable && (!plain || !s.foreign()) {
		w.link.end(net.ErrClosed)
	} else {
		w.link.end(errNotActc)
	}
	return errLinkEnded
}
