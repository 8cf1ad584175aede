package transport

import (
	"errors"
	"fmt"
	"io"
	"net"
	"sync"
	"time"

	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	grpcpeer "google.golang.org/grpc/peer"
	"google.golang.org/grpc/status"

	"actc/messages"
)

// An inbox serves remote's protocol. A client can reach nothing but the gateway, and the
// unary calls stay unimplemented.
type inbox struct {
	remote.UnimplementedRemotingServer
	transport *Transport
}

func newServer(t *Transport) *grpc.Server {
	door := &doorman{TransportCredentials: insecure.NewCredentials(), transport: t}
	if identity := t.dialer.identity; identity != nil {
		door.TransportCredentials = credentials.NewTLS(identity.Server())
	}
	server := grpc.NewServer(serverOptions(door)...)
	remote.RegisterRemotingServer(server, inbox{transport: t})
	return server
}

func malformed(err error) error { return status.Error(codes.InvalidArgument, err.Error()) }

// Receive serves one client until it leaves or sends anything but packets.
func (in inbox) Receive(stream remote.Remoting_ReceiveServer) error {
	err := in.serve(stream)
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// serve only listens, as it must to a host of an older version, until the client asks to be answered.
func (in inbox) serve(stream remote.Remoting_ReceiveServer) error {
	var received history
	for {
		message, err := stream.Recv()
		if err != nil {
			return err
		}
		request := message.GetConnectRequest()
		if request == nil {
			err := unpack(message, func(short *messages.Packet) {
				received.restore(short, func(p *messages.Packet) { in.transport.tell(p) })
			})
			if err != nil {
				return malformed(err)
			}
		} else if err := stream.Send(greeting); err != nil {
			return err
		} else if request.GetClientConnection() != nil {
			return in.converse(stream)
		}
	}
}

// converse makes a link of the stream, and offers it as the way to the address in its packets.
func (in inbox) converse(stream remote.Remoting_ReceiveServer) error {
	t := in.transport
	caller, _ := grpcpeer.FromContext(stream.Context())
	client := caller.AuthInfo.(clientInfo)
	claimed := false
	l := t.outbox.open(t.ctx, func(l *link, p *messages.Packet) {
		if !claimed && p.Address != "" && p.Version == messages.Version {
			if claimed = true; t.dialer.vouches(client.State, p.Address) {
				t.adopt(p.Address, l)
			}
		}
		t.tell(p)
	})
	defer l.end(errLinkEnded)
	l.accepted = stream
	l.attach(client.socket)
	l.greet()
	return l.receive(stream)
}

// A doorman makes the server's side of each handshake, and says whom it turns away.
type doorman struct {
	credentials.TransportCredentials
	transport *Transport
	refusals  throttle
}

type clientInfo struct {
	credentials.TLSInfo
	socket *socket
}

func (d *doorman) ServerHandshake(conn net.Conn) (net.Conn, credentials.AuthInfo, error) {
	t := d.transport
	s := newSocket(t.ctx, conn, &t.accepted)
	secured, info, err := d.TransportCredentials.ServerHandshake(s)
	if err != nil {
		_ = s.Close()
		if why, log := clientFault(err), t.dialer.config.Log; why != "" && log != nil {
			d.refusals.log(time.Now(), log, fmt.Sprintf("a client at %s is refused: %s", conn.RemoteAddr(), why))
		}
		return nil, nil, err
	}
	state, _ := info.(credentials.TLSInfo)
	return secured, clientInfo{state, s}, nil
}

const linesAMinute = 6

// A throttle keeps a client that retries for ever from filling the disk with the log.
type throttle struct {
	mutex          sync.Mutex
	minute         time.Time
	lines, skipped int
}

func (t *throttle) log(now time.Time, log func(string), line string) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if now.Sub(t.minute) >= time.Minute {
		t.minute, t.lines = now, 0
	}
	if t.lines++; t.lines > linesAMinute {
		t.skipped++
		return
	}
	if t.skipped > 0 {
		line, t.skipped = fmt.Sprintf("%s (%d more refusals were not logged)", line, t.skipped), 0
	}
	log(line)
}
