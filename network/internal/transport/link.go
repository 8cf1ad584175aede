package transport

import (
	"context"
	"errors"
	"net"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/remote"

	"actc/messages"
	"actc/network/internal/timing"
)

const (
	// maxQueuedBytes bounds what waits for one address.
	maxQueuedBytes = 2 * MaxPacketBytes
	// packetOverheadBytes, about what a packet costs on the link beside itself, is charged for
	// each, so that their number is bounded too.
	packetOverheadBytes = 128
	// ackBytes is the most that an acknowledgement adds to a packet.
	ackBytes = 12
)

// A messageStream is either end of remote's gRPC stream.
type messageStream interface {
	SendMsg(any) error
	RecvMsg(any) error
}

// A link is one connection, dialled or accepted, and carries packets both ways. Any failure
// ends it for good.
type link struct {
	ctx    context.Context
	end    context.CancelCauseFunc
	outbox *outbox
	target *actor.PID

	// A dialled link has the first, and an accepted one the second.
	dial     func() (net.Conn, error)
	accepted messageStream

	plain   bool // it has no TLS
	deliver func(*link, *messages.Packet)
	greeted chan struct{} // closed once the handshake is done
	socket  atomic.Pointer[socket]
	// queuedBytes is the cost of the packets that gRPC has not yet taken.
	queuedBytes atomic.Int64

	mutex sync.Mutex
	sent  history
	pulse pulse
	alarm *time.Timer
	armed time.Time // when the alarm rings; zero if it is not set
}

func (l *link) alive() bool { return l != nil && l.ctx.Err() == nil }

// ready reports whether the link lives and is past its handshake.
func (l *link) ready() bool {
	if !l.alive() {
		return false
	}
	select {
	case <-l.greeted:
		return true
	default:
		return false
	}
}

func (l *link) attach(s *socket) {
	l.socket.Store(s)
	s.link.Store(l)
}

func (l *link) greet() {
	s := l.socket.Load()
	l.update(func(p *pulse, now time.Time) { p.greet(now, now.Sub(s.opened), s.read.Load(), s.written.Load()) })
	close(l.greeted)
}

func cost(packetBytes int) int64 { return int64(packetBytes) + packetOverheadBytes }

// send queues a packet, if there is room.
func (l *link) send(p *messages.Packet) bool {
	if l.queuedBytes.Load()+cost(p.SizeVT()) > maxQueuedBytes {
		return false
	}
	l.update(func(pulse *pulse, now time.Time) {
		short := l.sent.shorten(p)
		short.Arrived = pulse.send(now)
		l.queue(short)
	})
	return true
}

// queue needs the mutex held, so that packets leave in the order in which they were shortened.
func (l *link) queue(p *messages.Packet) {
	data, err := p.MarshalVT()
	if err != nil {
		l.end(err)
		return
	}
	l.queuedBytes.Add(cost(len(data)))
	l.outbox.send(l, data)
}

// receive delivers packets until the stream fails or brings anything else.
func (l *link) receive(stream messageStream) error {
	var received history
	for {
		message := new(remote.RemoteMessage)
		if err := stream.RecvMsg(message); err != nil {
			return err
		}
		err := unpack(message, func(short *messages.Packet) {
			l.update(func(p *pulse, now time.Time) {
				if p.arrived = max(p.arrived, short.Arrived); short.Body != nil || short.Next != nil {
					p.receive(now)
				}
			})
			received.restore(short, func(p *messages.Packet) { l.deliver(l, p) })
		})
		if err != nil {
			return malformed(err)
		}
	}
}

// update changes the pulse, and brings the alarm forward if need be.
func (l *link) update(change func(p *pulse, now time.Time)) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	now := time.Now()
	change(&l.pulse, now)
	if due := earliest(l.armed, earliest(l.pulse.ackDue, l.pulse.deadline(l.written()))); due != l.armed && l.alive() {
		l.armed = due
		l.alarm.Reset(due.Sub(now))
	}
}

func (l *link) ring() {
	l.update(func(p *pulse, now time.Time) {
		l.armed = time.Time{}
		if deadline := p.deadline(l.written()); !deadline.IsZero() && !now.Before(deadline) {
			l.cut(os.ErrDeadlineExceeded)
		} else if arrived := p.ack(now); arrived > 0 && l.alive() {
			l.queue(&messages.Packet{Arrived: arrived})
		}
	})
}

// cut ends the link with its socket, which an accepted link would otherwise leave to the server.
func (l *link) cut(cause error) {
	l.end(cause)
	if s := l.socket.Load(); s != nil {
		_ = s.Close()
	}
}

func (l *link) written() uint64 {
	if s := l.socket.Load(); s != nil {
		return s.written.Load()
	}
	return 0
}

// status is the pulse as it stands. A nil link has the zero one.
func (l *link) status() pulse {
	if l == nil {
		return pulse{}
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.pulse
}

func (l *link) busy() bool {
	status := l.status()
	return status.inFlight(l.written())+uint64(l.queuedBytes.Load()) > busyBytes
}

// await waits for the handshake, for as long as the other end keeps up its side of it.
func (l *link) await(ctx context.Context) error {
	l.outbox.send(l, nil) // remote dials for its first message, and an empty one goes no further
	began := time.Now()
	for {
		end := began.Add(timing.Knock)
		if s := l.socket.Load(); s != nil {
			last := slices.MaxFunc([]time.Time{began, s.opened, l.status().heard}, time.Time.Compare)
			end = last.Add(timing.Mute(max(s.opened.Sub(began), 0)))
		}
		left := time.Until(end)
		if left <= 0 {
			return os.ErrDeadlineExceeded
		}
		select {
		case <-l.greeted:
			return nil
		case <-l.ctx.Done():
			return context.Cause(l.ctx)
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(left):
		}
	}
}

var errLinkEnded = errors.New("the link has ended")
