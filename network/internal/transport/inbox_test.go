package transport

import (
	"bytes"
	"crypto/tls"
	"strings"
	"testing"
	"time"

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
		"too many batches":    {batchOf(packets, gateway, &remote.MessageEnvelope{MessageData: bytes.Repeat([]byte{14<<3 | 2, 0}, maxNext+1)}), codes.InvalidArgument},
		"empty message":       {new(remote.RemoteMessage), codes.InvalidArgument},
		"malformed message":   {garbage, codes.Internal},
		"oversized message":   {batchOf(packets, gateway, &remote.MessageEnvelope{MessageData: huge}), codes.ResourceExhausted},
	} {
		if err := offer(t, client, c.message); status.Code(err) != c.want {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
		node.wantUntouched()
	}
	oversized := batchOf(packets, nil, &remote.MessageEnvelope{MessageData: huge[:MaxPacketBytes+ackBytes+1]})
	wantError(t, unpack(oversized, nil), "over the limit")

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
	logged := make(chan string, 64)
	node := startHost(t, Config{TLSDir: dir, Log: func(line string) { logged <- line }})
	// Each client trusts the node, so that the refusal is the node's.
	holding := func(own tls.Certificate) credentials.TransportCredentials {
		config := must(certs.Load(dir)).NodeClient("localhost")
		config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return &own, nil }
		return credentials.NewTLS(config)
	}
	message := batchOf([]string{packetType}, nil, encoded(1))
	for name, security := range map[string]credentials.TransportCredentials{
		"does not speak TLS": insecure.NewCredentials(),
		"no certificate":     holding(tls.Certificate{}),
		"another authority":  holding(must(certs.Load(tlsDir(t))).Server().Certificates[0]),
	} {
		if err := offer(t, plainClient(t, node.Address(), security), message); status.Code(err) != codes.Unavailable {
			t.Errorf("%s: got %v", name, err)
		}
		for line := ""; !strings.Contains(line, name); { // gRPC may have tried more than once
			select {
			case line = <-logged:
			case <-time.After(patience):
				t.Fatalf("the log never said %q", name)
			}
		}
		node.wantUntouched()
	}
	_ = offer(t, plainClient(t, node.Address(), holding(must(certs.Load(dir)).Server().Certificates[0])), message)
	node.wantPacket(1)
}

func TestRefusalsAreLoggedAtABoundedRate(t *testing.T) {
	var lines []string
	var refusals throttle
	for second := range 2*60 + 1 {
		refusals.log(time.Unix(int64(second), 0), func(line string) { lines = append(lines, line) }, "no")
	}
	if len(lines) != 2*linesAMinute+1 || lines[linesAMinute] != "no (54 more refusals were not logged)" {
		t.Errorf("got %q", lines)
	}
}

func FuzzUnpack(f *testing.F) {
	f.Add(must(proto.Marshal(batchOf([]string{packetType}, nil, encoded(1), encoded(2)).GetMessageBatch())))
	f.Fuzz(func(t *testing.T, data []byte) {
		batch := new(remote.MessageBatch)
		if proto.Unmarshal(data, batch) != nil {
			return
		}
		delivered := 0
		err := unpack(batchOf(batch.TypeNames, nil, batch.Envelopes...), func(short *messages.Packet) {
			delivered++
			new(history).restore(short, func(*messages.Packet) {})
		})
		if (err == nil) != (delivered == len(batch.Envelopes)) {
			t.Fatalf("delivered %d of %d with the error %v", delivered, len(batch.Envelopes), err)
		}
	})
}
