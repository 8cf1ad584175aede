package transport

import (
	"io"
	"net"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/protobuf/proto"
	"pgregory.net/rapid"

	"actc/internal/certs"
	"actc/messages"
)

func TestPacketsArriveInOrderUnderAnyName(t *testing.T) {
	for name, dir := range map[string]string{"plaintext": "", "TLS": tlsDir(t)} {
		t.Run(name, func(t *testing.T) {
			node := startHost(t, Config{TLSDir: dir})
			coordinator := startHost(t, Config{TLSDir: dir, Peers: []string{node.Address()}})
			alias := strings.Replace(node.Address(), "127.0.0.1", "localhost", 1)
			for _, address := range []string{node.Address(), alias, startRelay(t, node.Address()).address} {
				// One packet, overwritten after each Send.
				reused := packet(0, 1)
				for i := range 500 {
					reused.Session, reused.GetBatch().Frames[0] = uint64(i), byte(i)
					coordinator.Send(address, reused)
				}
				for i := range 500 {
					if frames := node.wantPacket(uint64(i)).GetBatch().Frames; frames[0] != byte(i) {
						t.Fatalf("packet %d holds %v", i, frames)
					}
				}
			}
			node.Send(coordinator.Address(), packet(7, 0))
			coordinator.wantPacket(7)
		})
	}
}

func TestNodeWithItsOwnFolderReachesTheCoordinator(t *testing.T) {
	dir := tlsDir(t, "127.0.0.1")
	node := startHost(t, Config{TLSDir: filepath.Join(dir, "127.0.0.1")})
	must(certs.Make(dir, []string{certs.CoordinatorName}))
	coordinator := startHost(t, Config{TLSDir: filepath.Join(dir, certs.CoordinatorName), Peers: []string{node.Address()}})
	coordinator.Send(node.Address(), packet(1, 0))
	node.wantPacket(1)
	node.Send(coordinator.Address(), packet(2, 0))
	coordinator.wantPacket(2)
}

func TestLargestPacketPassesAndALargerOneCostsNoOther(t *testing.T) {
	a, b := startHost(t, Config{}), startHost(t, Config{})
	large := packet(2, MaxPacketBytes)
	excess := large.SizeVT() - MaxPacketBytes
	large.GetBatch().Frames = large.GetBatch().Frames[excess-1:]
	a.Send(b.Address(), packet(1, 1<<16))
	a.Send(b.Address(), large)
	large.GetBatch().Frames = large.GetBatch().Frames[1:]
	a.Send(b.Address(), large)
	a.Send(b.Address(), packet(3, 1<<16))
	b.wantPacket(1)
	if size := b.wantPacket(2).SizeVT(); size != MaxPacketBytes {
		t.Errorf("got %d bytes", size)
	}
	b.wantPacket(3)
}

func TestEveryBatchFitsTheServer(t *testing.T) {
	data := make([]byte, MaxPacketBytes)
	sizes := rapid.OneOf(rapid.IntRange(0, 300), rapid.IntRange(0, batchBytes), rapid.IntRange(MaxPacketBytes-9, MaxPacketBytes))
	rapid.Check(t, func(t *rapid.T) {
		var rest []*remote.MessageEnvelope
		for _, size := range rapid.SliceOfN(sizes, 1, writerQueuePackets).Draw(t, "sizes") {
			rest = append(rest, &remote.MessageEnvelope{MessageData: data[:size]})
		}
		for len(rest) > 0 {
			count, _ := nextBatch(rest)
			if size := proto.Size(batchOf([]string{packetType}, nil, rest[:count]...)); count == 0 || size > maxMessageBytes {
				t.Fatalf("a batch of %d packets takes %d bytes", count, size)
			}
			rest = rest[count:]
		}
	})
}

func TestRedialsOnceThePeerIsBack(t *testing.T) {
	a, b := startHost(t, Config{}), startHost(t, Config{})
	address := b.Address()
	for range 3 {
		a.Send(address, packet(1, 0))
		b.wantPacket(1)
		b.Close()
		a.wantDisconnected(address)
		a.Send(address, packet(2, 0))
		a.wantDisconnected(address)
		// The very next packet must arrive, and the lost one never.
		b = startHost(t, Config{Listen: address})
	}
	a.wantUntouched()
}

func TestFrozenPeerHoldsABoundedQueue(t *testing.T) {
	t.Parallel()
	a, b := startHost(t, Config{}), startHost(t, Config{})
	r := startRelay(t, b.Address())
	a.Send(r.address, packet(0, 0))
	b.wantPacket(0)

	const packetBytes = 4 << 20
	const fit = maxQueuedBytes / packetBytes
	r.frozen.Lock()
	for p := packet(0, packetBytes); p.Session < fit+8; {
		p.Session++
		a.Send(r.address, p)
	}
	const last = 1 << 20
	a.Send(r.address, packet(last, 0))
	a.wantUntouched()
	r.frozen.Unlock()

	arrived := 0
	for b.next().(*messages.Packet).Session != last {
		arrived++
	}
	// gRPC's window holds up to two more.
	if arrived < fit-1 || arrived > fit+2 {
		t.Errorf("%d packets were kept, want about %d", arrived, fit)
	}
	eventually(t, "the queue is empty", func() bool { return !a.Busy(r.address) })
}

func TestEndedLinksLeaveNoActorsBehind(t *testing.T) {
	t.Parallel()
	a, b := startHost(t, Config{}), startHost(t, Config{})
	registry := a.outbox.system.ProcessRegistry
	actors := func() map[string]bool {
		ids := map[string]bool{}
		for _, bucket := range registry.LocalPIDs.LocalPIDs {
			bucket.IterCb(func(id string, _ any) { ids[id] = true })
		}
		return ids
	}
	before := actors()
	added := func() (count int) {
		for id := range actors() {
			if !before[id] {
				count++
			}
		}
		return count
	}
	hangsUp := serve(t, func(conn net.Conn) { _ = conn.Close() })
	a.Send(b.Address(), packet(1, 0))
	a.Send(hangsUp, packet(1, 0))
	b.wantPacket(1)
	a.wantDisconnected(hangsUp)
	if added() == 0 {
		t.Fatal("remote spawned no writer")
	}
	a.Close()
	eventually(t, "the writers have stopped", func() bool { return added() == 0 })
}

func TestTrafficIsWhatARelaySees(t *testing.T) {
	c := Config{TLSDir: tlsDir(t)}
	a, b := startHost(t, c), startHost(t, c)
	r := startRelay(t, b.Address())
	a.Send(r.address, packet(0, 0))
	b.wantPacket(0)
	agree := func() bool { return a.Traffic()[r.address] == Traffic{r.up.Load(), r.down.Load()} }
	eventually(t, "the counts agree", agree)

	// HTTP/2 takes 9 bytes, gRPC 5, remote 6 and TLS 22, and the header nothing.
	const rounds, overheadBytes, settlingBytes = 20, 42, 100
	before, p := a.Traffic()[r.address], packet(1, 20)
	for range rounds {
		a.Send(r.address, p)
		b.wantPacket(1)
	}
	eventually(t, "the counts agree", agree)
	after := a.Traffic()[r.address]
	written, read := int(after.Written-before.Written), int(after.Read-before.Read)
	if written > rounds*((&messages.Packet{Body: p.Body}).SizeVT()+overheadBytes)+settlingBytes || read > settlingBytes {
		t.Errorf("%d packets of %d bytes wrote %d and read %d", rounds, p.SizeVT(), written, read)
	}

	must(0, a.Probe(t.Context(), b.Address()))
	if probed := a.Traffic()[b.Address()]; probed.Written == 0 || probed.Read == 0 || len(b.Traffic()) > 0 {
		t.Errorf("a probe counted %v where it was dialled and %v where it was answered", probed, b.Traffic())
	}
}

func TestCloseInTheMidstOfEverything(t *testing.T) {
	silent := serve(t, func(net.Conn) {})
	for range 30 {
		a, b := startHost(t, Config{}), startHost(t, Config{})
		mute := must(net.Dial("tcp", a.Address()))
		var busy sync.WaitGroup
		for _, to := range []string{b.Address(), b.Address(), silent} {
			busy.Go(func() {
				for range 200 {
					a.Send(to, packet(1, 100))
				}
			})
		}
		b.wantPacket(1)
		busy.Go(a.Close)
		busy.Go(a.Close)
		busy.Go(b.Close)
		busy.Wait()
		// This returns only once the server has hung up.
		_, _ = io.Copy(io.Discard, mute)
		_ = mute.Close()
		if a.Send(silent, packet(1, 0)).Safe() {
			t.Fatal("a closed transport would dial")
		}
		must(net.Listen("tcp", a.Address())).Close()
	}
}
