package transport

import (
	"context"
	"net"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc"
	"google.golang.org/grpc/test/bufconn"
)

// A cuttableConn loses what it writes once cut is set.
type cuttableConn struct {
	net.Conn
	cut *atomic.Bool
}

func (c cuttableConn) Write(b []byte) (int, error) {
	if c.cut.Load() {
		return len(b), nil
	}
	return c.Conn.Write(b)
}

// The clock is simulated.
func TestKeepaliveSparesTheIdleAndFindsTheCutOff(t *testing.T) {
	must(sharedOutbox())
	synctest.Test(t, func(t *testing.T) {
		listener, server := bufconn.Listen(1<<16), newServer(nil, nil)
		go func() { _ = server.Serve(listener) }()
		defer server.Stop()
		var cut atomic.Bool
		client := must(grpc.NewClient("passthrough:///node", clientOptions(func(context.Context, string) (net.Conn, error) {
			conn, err := listener.Dial()
			return cuttableConn{conn, &cut}, err
		})...))
		defer client.Close()
		stream := must(remote.NewRemotingClient(client).Receive(t.Context()))
		ended := make(chan error, 1)
		go func() {
			_, err := stream.Recv()
			ended <- err
		}()

		select {
		case err := <-ended:
			t.Fatalf("an idle connection ended: %v", err)
		case <-time.After(time.Hour):
		}
		cut.Store(true)
		select {
		case err := <-ended:
			wantError(t, err, "keepalive")
		case <-time.After(keepaliveIdle + keepaliveTimeout + time.Second):
			t.Fatal("a cut connection lived on")
		}
	})
}

func TestLinkGivesUpOnAServerThatNeverGreets(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := new(outbox).open(t.Context(), redialPause, nil)
		select {
		case <-l.ctx.Done():
		case <-time.After(redialPause + connectTimeout + time.Second):
			t.Fatal("the link lived on")
		}
	})
}
