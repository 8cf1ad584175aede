package hosts

import (
	"crypto/tls"
	"net"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/protobuf/proto"

	"actc/messages"
)

// A peer plays a node or a coordinator packet by packet, as a faulty or a future actc might.
type peer struct {
	remote.UnimplementedRemotingServer
	t       *testing.T
	address string
	packets chan *messages.Packet
}

func newPeer(t *testing.T) *peer {
	listener, server := must(net.Listen("tcp", "127.0.0.1:0")), grpc.NewServer()
	p := &peer{t: t, address: listener.Addr().String(), packets: make(chan *messages.Packet, 1024)}
	remote.RegisterRemotingServer(server, p)
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(server.Stop)
	return p
}

func (p *peer) Receive(stream remote.Remoting_ReceiveServer) error {
	greeting := &remote.RemoteMessage_ConnectResponse{ConnectResponse: &remote.ConnectResponse{MemberId: "actc"}}
	for {
		message, err := stream.Recv()
		if message.GetConnectRequest() != nil {
			err = stream.Send(&remote.RemoteMessage{MessageType: greeting})
		}
		if err != nil {
			return err
		}
		for _, envelope := range message.GetMessageBatch().GetEnvelopes() {
			packet := new(messages.Packet)
			if err := packet.UnmarshalVT(envelope.MessageData); err != nil {
				return err
			}
			p.packets <- packet
		}
	}
}

// expect skips packets until one is wanted.
func (p *peer) expect(wanted func(*messages.Packet) bool) *messages.Packet {
	p.t.Helper()
	for timeout := time.After(patience); ; {
		select {
		case packet := <-p.packets:
			if wanted(packet) {
				return packet
			}
		case <-timeout:
			p.t.Fatal("gave up waiting for a packet")
		}
	}
}

type stream struct{ remote.Remoting_ReceiveClient }

// dial speaks plain text if it has no TLS settings.
func dial(t *testing.T, address string, settings *tls.Config) (stream, error) {
	security := insecure.NewCredentials()
	if settings != nil {
		security = credentials.NewTLS(settings)
	}
	client := must(grpc.NewClient("passthrough:///"+address, grpc.WithTransportCredentials(security)))
	t.Cleanup(func() { client.Close() })
	opened, err := remote.NewRemotingClient(client).Receive(t.Context())
	return stream{opened}, err
}

func (s stream) send(packet *messages.Packet) error {
	return s.Send(&remote.RemoteMessage{MessageType: &remote.RemoteMessage_MessageBatch{MessageBatch: &remote.MessageBatch{
		TypeNames: []string{"actc.Packet"}, Envelopes: []*remote.MessageEnvelope{{MessageData: must(proto.Marshal(packet))}},
	}}})
}

// coordinatorPlace stands for the coordinator in a packet's from and to.
const coordinatorPlace = 1<<32 - 1

// command addresses a packet to the first host of p's session.
func (p *peer) command(packet *messages.Packet) *messages.Packet {
	packet.Version, packet.Address, packet.Session, packet.From = messages.Version, p.address, 1, coordinatorPlace
	return packet
}

func (p *peer) order(number uint64, order *messages.Order) *messages.Packet {
	order.Number = number
	return p.command(&messages.Packet{Body: &messages.Packet_Order{Order: order}})
}

func (p *peer) hello(hosts ...string) *messages.Packet {
	return p.command(&messages.Packet{Body: &messages.Packet_Hello{Hello: &messages.Hello{Hosts: hosts}}})
}

// greeted asks for the greeting, which is all that a host ever says on a connection.
func (s stream) greeted() error {
	// A failure to send is reported by Recv.
	_ = s.Send(&remote.RemoteMessage{MessageType: &remote.RemoteMessage_ConnectRequest{ConnectRequest: new(remote.ConnectRequest)}})
	_, err := s.Recv()
	return err
}
