package session

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"actc/messages"
	"actc/network/internal/timing"
	"actc/network/internal/transport"
)

// connect shakes hands with every node, so that a wrong address or certificate is
// reported before the run rather than as a silence during it.
func (s *Session) connect(system *actor.ActorSystem) error {
	addresses, end := s.config.Transport.Peers, time.Now().Add(s.wait())
	var link *transport.Transport
	err := s.retry(&end, func() (err error) {
		link, err = transport.Start(system, s.config.Transport, s.self)
		return err
	})
	if err != nil {
		return err
	}
	n := &nodes{Session: s, link: link, id: rand.Uint64(), meter: NewSocketMeter(link, addresses), sockets: newSocketTable(len(addresses) + 1)}
	s.nodes = n
	for _, address := range addresses {
		n.list = append(n.list, &node{address: address, absent: true})
	}
	for _, address := range addresses {
		if err := s.retry(&end, func() error { return link.Probe(s.ctx, address) }); err != nil {
			return err
		}
	}
	var deadline time.Duration
	for h := range n.list {
		n.greet(h)
		deadline = max(deadline, n.deadline(h))
	}
	mute := func(each *node) bool { return !each.back }
	s.await(func() bool {
		return s.failure != nil || s.ctx.Err() != nil || n.age > deadline || !slices.ContainsFunc(n.list, mute)
	})
	if err := errors.Join(s.failure, s.ctx.Err()); err != nil {
		return err
	}
	if h := slices.IndexFunc(n.list, mute); h >= 0 {
		return fmt.Errorf("host %s took the connection but did not answer in %s; if it runs an older actc, install the same on both, "+
			"and if its link is very slow, give a longer --deadline", addresses[h], deadline.Round(n.step()))
	}
	for _, each := range n.list {
		each.absent, each.back = false, false
	}
	return nil
}

func (s *Session) wait() time.Duration { return cmp.Or(s.config.Wait, timing.Wait) }

// retry repeats what fails for want of a host, since nodes may start after the coordinator.
// An attempt that succeeds was no wait, however slow, so it moves the end.
func (s *Session) retry(end *time.Time, attempt func() error) error {
	for {
		began := time.Now()
		err := attempt()
		switch {
		case s.ctx.Err() != nil:
			return s.ctx.Err()
		case err != nil && !errors.Is(err, transport.ErrUnreachable):
			return &Failure{Cause: err.Error(), BadInput: true}
		case err == nil:
			*end = end.Add(time.Since(began))
			return nil
		case time.Now().After(*end):
			return fmt.Errorf("%w (waited %s; --wait allows longer)", err, s.wait())
		}
		time.Sleep(timing.Redial(0))
	}
}

// disconnect ends with an acknowledgement, because closing a transport drops what it has queued.
func (s *Session) disconnect() {
	n := s.nodes
	if n == nil {
		return
	}
	n.begin()
	n.closing, n.stopping = true, 0
	var limit time.Duration
	for h := range n.list {
		n.send(h, &messages.Packet{Body: &messages.Packet_Close{Close: true}})
		limit = max(limit, timing.Close(n.deadline(h)))
	}
	s.await(func() bool {
		return n.age > limit || n.stopping >= timing.Farewell || !slices.ContainsFunc(n.list, func(each *node) bool { return !each.absent })
	})
	n.link.Close()
}
