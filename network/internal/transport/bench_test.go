package transport

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/asynkron/protoactor-go/actor"

	"actc/messages"
)

const echoVariable = "ACTC_TEST_ECHO_TLS"

func TestMain(m *testing.M) {
	if dir, ok := os.LookupEnv(echoVariable); ok {
		echo(dir)
		return
	}
	m.Run()
}

// startActor starts a Transport whose gateway calls receive.
func startActor(dir string, receive func(*Transport, *messages.Packet)) *Transport {
	var started atomic.Pointer[Transport]
	gateway := system.Root.Spawn(actor.PropsFromFunc(func(ctx actor.Context) {
		if p, ok := ctx.Message().(*messages.Packet); ok {
			receive(started.Load(), p)
		}
	}))
	started.Store(must(Start(system, Config{Listen: anyPort, TLSDir: dir}, gateway)))
	return started.Load()
}

// echo prints its address and returns each packet until its input closes.
func echo(dir string) {
	fmt.Println(startActor(dir, func(t *Transport, p *messages.Packet) { t.Send(p.Address, p) }).Address())
	_, _ = io.Copy(io.Discard, os.Stdin)
}

func startEcho(t testing.TB, dir string) (address string, process *os.Process) {
	command := exec.Command(must(os.Executable()))
	command.Env = append(os.Environ(), echoVariable+"="+dir)
	input, output := must(command.StdinPipe()), must(command.StdoutPipe())
	must(0, command.Start())
	t.Cleanup(func() {
		_ = input.Close()
		_ = command.Wait()
	})
	return strings.TrimSpace(must(bufio.NewReader(output).ReadString('\n'))), command.Process
}

func TestKilledProcessIsReported(t *testing.T) {
	c := Config{TLSDir: tlsDir(t)}
	address, process := startEcho(t, c.TLSDir)
	h := startHost(t, c)
	h.Send(address, &messages.Packet{Session: 1, Address: h.Address(), Body: packet(1, 0).Body})
	h.wantPacket(1)
	must(0, process.Kill())
	h.wantDisconnected(address)
}

// BenchmarkLockstep has two processes exchange a packet of about 200 bytes. A
// round of "echo" is a whole round trip; "crossing" keeps two packets in flight,
// as hosts that both send at once do.
func BenchmarkLockstep(b *testing.B) {
	for _, security := range []struct{ name, dir string }{{"plaintext", ""}, {"TLS", tlsDir(b)}} {
		b.Run(security.name+"/echo", func(b *testing.B) { lockstep(b, security.dir, 1) })
		b.Run(security.name+"/crossing", func(b *testing.B) { lockstep(b, security.dir, 2) })
	}
}

func lockstep(b *testing.B, dir string, inFlight int) {
	address, _ := startEcho(b, dir)
	var left atomic.Int64
	done := make(chan struct{}, inFlight)
	t := startActor(dir, func(t *Transport, p *messages.Packet) {
		if left.Add(-1) >= 0 {
			t.Send(address, p)
		} else {
			done <- struct{}{}
		}
	})
	defer t.Close()
	p := packet(1, 170)
	p.Address = t.Address()
	t.Send(address, p)
	<-done

	before := t.Traffic()[address]
	left.Store(int64(b.N - inFlight))
	b.ResetTimer()
	for range inFlight {
		t.Send(address, p)
	}
	for range inFlight {
		<-done
	}
	after := t.Traffic()[address]
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "rounds/s")
	b.ReportMetric(float64(after.Written+after.Read-before.Written-before.Read)/float64(b.N)-float64(p.SizeVT()), "overhead-B/packet")
}
