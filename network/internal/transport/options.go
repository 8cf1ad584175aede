package transport

import (
	"context"
	"net"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/keepalive"

	"actc/internal/certs"
)

// What the two ends of a connection must agree on.
const (
	// A silent peer is pinged after keepaliveIdle, the least that gRPC allows,
	// and given up keepaliveTimeout later.
	keepaliveIdle    = 10 * time.Second
	keepaliveTimeout = 10 * time.Second
	// A fixed window stops gRPC from measuring the link with a ping and a
	// window update for each packet.
	windowBytes = 4 << 20
	// A batch is one packet, or several within batchBytes; so with its framing
	// it always fits maxMessageBytes.
	batchBytes      = 1 << 20
	maxMessageBytes = MaxPacketBytes + 1<<10
	// How long a new connection may take, up to the server's greeting.
	connectTimeout = 5 * time.Second
)

func clientOptions(dial func(ctx context.Context, target string) (net.Conn, error)) []grpc.DialOption {
	return []grpc.DialOption{
		grpc.WithContextDialer(dial),
		// The dialer has already secured the connection.
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: keepaliveIdle, Timeout: keepaliveTimeout}),
		grpc.WithStaticStreamWindowSize(windowBytes),
		grpc.WithStaticConnWindowSize(windowBytes),
		grpc.WithDisableRetry(),
	}
}

func serverOptions(identity *certs.Identity) []grpc.ServerOption {
	security := insecure.NewCredentials()
	if identity != nil {
		security = credentials.NewTLS(identity.Server())
	}
	return []grpc.ServerOption{
		grpc.Creds(security),
		grpc.ConnectionTimeout(connectTimeout),
		grpc.KeepaliveParams(keepalive.ServerParameters{Time: 2 * keepaliveIdle, Timeout: keepaliveTimeout}),
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: keepaliveIdle / 2, PermitWithoutStream: true}),
		grpc.StaticStreamWindowSize(windowBytes),
		grpc.StaticConnWindowSize(windowBytes),
		grpc.MaxRecvMsgSize(maxMessageBytes),
		grpc.MaxConcurrentStreams(1),
	}
}
