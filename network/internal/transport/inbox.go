package transport

import (
	"errors"
	"fmt"
	"io"

	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"actc/internal/certs"
	"actc/messages"
)

const (
	// memberID, in the greeting, tells actc from other users of Proto.Actor.
	memberID   = "actc"
	packetType = "actc.Packet"
	// protobufSerializer is remote's number for binary protobuf.
	protobufSerializer = 0
)

// An inbox serves remote's protocol. It reads no target, sender or header, so
// a client can reach nothing but deliver; the unary calls stay unimplemented.
type inbox struct {
	remote.UnimplementedRemotingServer
	deliver func(*messages.Packet)
}

func newServer(identity *certs.Identity, deliver func(*messages.Packet)) *grpc.Server {
	server := grpc.NewServer(serverOptions(identity)...)
	remote.RegisterRemotingServer(server, inbox{deliver: deliver})
	return server
}

// Receive serves one client until it leaves or sends anything but packets.
func (in inbox) Receive(stream remote.Remoting_ReceiveServer) error {
	for {
		message, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		switch kind := message.MessageType.(type) {
		case *remote.RemoteMessage_ConnectRequest:
			err = stream.Send(&remote.RemoteMessage{MessageType: &remote.RemoteMessage_ConnectResponse{
				ConnectResponse: &remote.ConnectResponse{MemberId: memberID},
			}})
		case *remote.RemoteMessage_MessageBatch:
			err = in.unpack(kind.MessageBatch)
		default:
			err = errors.New("the message is neither a connect request nor a batch")
		}
		if err != nil {
			return status.Error(codes.InvalidArgument, err.Error())
		}
	}
}

// unpack delivers a batch's packets, up to the first that is not one.
func (in inbox) unpack(batch *remote.MessageBatch) error {
	types := batch.GetTypeNames()
	for _, envelope := range batch.GetEnvelopes() {
		switch id := int(envelope.GetTypeId()); {
		case id < 0 || id >= len(types):
			return fmt.Errorf("type %d is not among the batch's %d", id, len(types))
		case types[id] != packetType:
			return fmt.Errorf("the type %.80q is not %s", types[id], packetType)
		case envelope.GetSerializerId() != protobufSerializer:
			return fmt.Errorf("serializer %d is not protobuf", envelope.GetSerializerId())
		case len(envelope.GetMessageData()) > MaxPacketBytes:
			return fmt.Errorf("a packet of %d bytes is over the limit of %d", len(envelope.GetMessageData()), MaxPacketBytes)
		}
		packet := new(messages.Packet)
		if err := packet.UnmarshalVT(envelope.GetMessageData()); err != nil {
			return fmt.Errorf("malformed packet: %w", err)
		}
		in.deliver(packet)
	}
	return nil
}

func isGreeting(message *remote.RemoteMessage) bool {
	return message.GetConnectResponse().GetMemberId() == memberID
}
