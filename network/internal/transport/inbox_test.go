package transport

import (
	"crypto/tls"
	"testing"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"actc/internal/certs"
	"actc/messages"
)

func batchOf(types []string, targets []*actor.PID, envelopes ...*remote.MessageEnvelope) *remote.RemoteMessage {
	return &remote.RemoteMessage{MessageType: &remote.RemoteMessage_MessageBatch{
		MessageBatch: &remote.MessageBatch{TypeNames: types, Targets: targets, Envelopes: envelopes},
	}}
}

func encoded(session uint64) *remote.MessageEnvelope {
	return &remote.MessageEnvelope{MessageData: must(proto.Marshal(packet(session, 3)))}
}

func plainClient(t *testing.T, address string, security credentials.TransportCredentials) remote.RemotingClient {
	conn := must(grpc.NewClient("passthrough:///"+address, grpc.WithTransportCredentials(security), grpc.WithNoProxy()))
	t.Cleanup(func() { _ = conn.Close() })
	return remote.NewRemotingClient(conn)
}

// offer sends one message on a new stream and returns how the stream ended.
func offer(t *testing.T, client remote.RemotingClient, message proto.Message) error {
	stream, err := client.Receive(t.Context())
	if err != nil {
		return err
	}
	_ = stream.SendMsg(message)
	_ = stream.CloseSend()
	_, err = stream.Recv()
	return err
}

func TestBadMessagesEndOnlyTheirStream(t *testing.T) {
	node := startHost(t, Config{})
	client := plainClient(t, node.Address(), insecure.NewCredentials())
	packets, gateway := []string{packetType}, []*actor.PID{node.gateway}
	garbage := new(remote.RemoteMessage)
	garbage.ProtoReflect().SetUnknown([]byte{0x0a, 0x7f})
	huge := make([]byte, maxMessageBytes)
	for name, c := range map[string]struct {
		message *remote.RemoteMessage
		want    codes.Code
	}{
		"unknown type":        {batchOf([]string{"no.Such"}, gateway, encoded(1)), codes.InvalidArgument},
		"system message":      {batchOf([]string{"actor.Stop"}, gateway, &remote.MessageEnvelope{}), codes.InvalidArgument},
		"poison pill":         {batchOf([]string{"actor.PoisonPill"}, gateway, &remote.MessageEnvelope{}), codes.InvalidArgument},
		"activation":          {batchOf([]string{"remote.ActorPidRequest"}, []*actor.PID{{Id: "activator"}}, &remote.MessageEnvelope{}), codes.InvalidArgument},
		"type index too high": {batchOf(packets, gateway, &remote.MessageEnvelope{TypeId: 1}), codes.InvalidArgument},
		"type index negative": {batchOf(packets, gateway, &remote.MessageEnvelope{TypeId: -1}), codes.InvalidArgument},
		"serializer":          {batchOf(packets, gateway, &remote.MessageEnvelope{SerializerId: 9}), codes.InvalidArgument},
		"malformed packet":    {batchOf(packets, gateway, &remote.MessageEnvelope{MessageData: []byte{0xff}}), codes.InvalidArgument},
		"empty message":       {new(remote.RemoteMessage), codes.InvalidArgument},
		"malformed message":   {garbage, codes.Internal},
		"oversized message":   {batchOf(packets, gateway, &remote.MessageEnvelope{MessageData: huge}), codes.ResourceExhausted},
	} {
		if err := offer(t, client, c.message); status.Code(err) != c.want {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
		node.wantUntouched()
	}
	oversized := batchOf(packets, nil, &remote.MessageEnvelope{MessageData: huge[:MaxPacketBytes+1]})
	wantError(t, inbox{}.unpack(oversized.GetMessageBatch()), "over the limit")

	_, listing := client.ListProcesses(t.Context(), new(remote.ListProcessesRequest))
	_, diagnostics := client.GetProcessDiagnostics(t.Context(), new(remote.GetProcessDiagnosticsRequest))
	if status.Code(listing) != codes.Unimplemented || status.Code(diagnostics) != codes.Unimplemented {
		t.Errorf("the unary calls gave %v and %v", listing, diagnostics)
	}
}

func TestEveryTargetMeansTheGateway(t *testing.T) {
	node, other := startHost(t, Config{}), startHost(t, Config{})
	targets := []*actor.PID{actor.NewPID(other.Address(), other.gateway.Id), other.gateway, actor.NewPID(node.Address(), "activator")}
	var envelopes []*remote.MessageEnvelope
	for i, index := range []int32{0, 1, 2, 99, -1} {
		envelope := encoded(uint64(i))
		envelope.Target, envelope.Sender = index, index
		envelope.MessageHeader = &remote.MessageHeader{HeaderData: map[string]string{"a": "b"}}
		envelopes = append(envelopes, envelope)
	}
	_ = offer(t, plainClient(t, node.Address(), insecure.NewCredentials()), batchOf([]string{packetType}, targets, envelopes...))
	for i := range envelopes {
		node.wantPacket(uint64(i))
	}
	other.wantUntouched()
}

func TestStrangersGetNothingThrough(t *testing.T) {
	dir := tlsDir(t)
	node := startHost(t, Config{TLSDir: dir})
	// Each client trusts the node, so that the refusal is the node's.
	holding := func(own []tls.Certificate) credentials.TransportCredentials {
		config := must(certs.Load(dir)).NodeClient("localhost")
		config.Certificates = own
		return credentials.NewTLS(config)
	}
	message := batchOf([]string{packetType}, nil, encoded(1))
	for name, security := range map[string]credentials.TransportCredentials{
		"plaintext":         insecure.NewCredentials(),
		"no certificate":    holding(nil),
		"another authority": holding(must(certs.Load(tlsDir(t))).Server().Certificates),
	} {
		if err := offer(t, plainClient(t, node.Address(), security), message); status.Code(err) != codes.Unavailable {
			t.Errorf("%s: got %v", name, err)
		}
		node.wantUntouched()
	}
	_ = offer(t, plainClient(t, node.Address(), holding(must(certs.Load(dir)).Server().Certificates)), message)
	node.wantPacket(1)
}

func FuzzUnpack(f *testing.F) {
	f.Add(must(proto.Marshal(batchOf([]string{packetType}, nobody, encoded(1), encoded(2)).GetMessageBatch())))
	f.Fuzz(func(t *testing.T, data []byte) {
		batch := new(remote.MessageBatch)
		if proto.Unmarshal(data, batch) != nil {
			return
		}
		delivered := 0
		err := inbox{deliver: func(*messages.Packet) { delivered++ }}.unpack(batch)
		if (err == nil) != (delivered == len(batch.Envelopes)) {
			t.Fatalf("delivered %d of %d with the error %v", delivered, len(batch.Envelopes), err)
		}
	})
}
