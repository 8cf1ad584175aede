package transport

import (
	"context"
	"math"
	"net"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/keepalive"

	"actc/network/internal/timing"
)

// What the two ends of a connection must agree on.
const (
	// A fixed window stops gRPC from measuring the link with a ping and a
	// window update for each packet.
	windowBytes = 4 << 20
	// A batch is one packet, or several within batchBytes; so with its framing
	// it always fits maxMessageBytes.
	batchBytes      = 1 << 20
	maxMessageBytes = MaxPacketBytes + 1<<10
	// gRPC's pings are off. They queue behind the data, and would end a slow link for being full.
	never = time.Duration(math.MaxInt64)
)

func clientOptions(dial func(ctx context.Context, target string) (net.Conn, error)) []grpc.DialOption {
	return []grpc.DialOption{
		grpc.WithContextDialer(dial),
		// The dialer has already secured the connection.
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithConnectParams(grpc.ConnectParams{Backoff: backoff.DefaultConfig, MinConnectTimeout: timing.Handshake}),
		grpc.WithStaticStreamWindowSize(windowBytes),
		grpc.WithStaticConnWindowSize(windowBytes),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(maxMessageBytes)),
		grpc.WithDisableRetry(),
	}
}

func serverOptions(security credentials.TransportCredentials) []grpc.ServerOption {
	return []grpc.ServerOption{
		grpc.Creds(security),
		grpc.ConnectionTimeout(timing.Handshake),
		// Any other Time would also have the kernel end a connection whose data waits for 20 s.
		grpc.KeepaliveParams(keepalive.ServerParameters{Time: never}),
		grpc.StaticStreamWindowSize(windowBytes),
		grpc.StaticConnWindowSize(windowBytes),
		grpc.MaxRecvMsgSize(maxMessageBytes),
		grpc.MaxConcurrentStreams(1),
	}
}
