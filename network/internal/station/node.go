// Package station runs the agents of streams on one machine. A station follows its files,
// gives each row to its agent at once, and carries what the agents say. It reports to a
// coordinator while there is one, but needs none once it has its plan: with a folder for
// its state, it saves its own model and takes the stream up again after a restart.
package station

import (
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"actc/agent/compress"
	"actc/messages"
	"actc/network/internal/clocked"
	"actc/network/internal/host"
	"actc/network/internal/ledger"
	"actc/network/internal/transport"
)

// maxStreams is the most that a node serves at once.
const maxStreams = 64

// A Link carries packets, at most once. A [transport.Transport] is one.
type Link interface {
	Send(address string, p *messages.Packet) transport.Receipt
	Busy(address string) bool
	Traffic() map[string]transport.Traffic
}

// Config is what stations need from the process that they live in.
type Config struct {
	// Resolve finds a file, or fails with source.ErrElsewhere.
	Resolve func(name string) (path string, err error)
	Codec   func(name string) (compress.Codec, error)
	// StateDir, if set, takes the checkpoints and the model.
	StateDir string
	// Local says that the coordinator and all agents are in this process.
	Local bool
}

// Stats count what a node has done for streams since it started.
type Stats struct {
	Streams, Agents int
	Rows, Rejected  uint64
	Traffic         ledger.Row
}

// A Node holds a station for each stream on this machine.
type Node struct {
	config   Config
	link     Link
	print    func(string)
	wake     func()
	stations []*station        // the oldest first
	ended    map[uint64]uint32 // the term in which a stream was
	counted  Stats

	mu    sync.Mutex
	shown Stats
}

// NewNode returns a node that does nothing until its Props are spawned.
func NewNode(config Config) *Node { return &Node{config: config, ended: map[uint64]uint32{}} }

// Props makes the node's actor. It takes packets, and each [transport.Disconnected].
func (n *Node) Props(link Link, log func(string)) *actor.Props {
	return clocked.Props(func(wake func()) clocked.Machine {
		n.link, n.print, n.wake = link, log, wake
		return n
	})
}

// Stats may be called at any time.
func (n *Node) Stats() Stats {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.shown
}

// Step is the actor's turn.
func (n *Node) Step(message any, clock *clocked.Alarm) {
	switch m := message.(type) {
	case *actor.Started:
		n.takeUp(clock)
	case *messages.Packet:
		n.route(m, clock)
	case transport.Disconnected:
		for _, s := range n.stations {
			if s.post.attended && m.Address == s.post.coordinator && s.crew != nil {
				n.log(s, "has lost touch with its coordinator, and goes on")
			}
			s.post.disconnected(m.Address, clock.Now)
		}
	case *actor.Stopping:
		for _, s := range n.stations {
			s.guarded(func() error { return s.leave(clock.Now, false) })
		}
	}
	for _, s := range n.stations {
		s.guarded(func() error { return s.work(clock) })
	}
	n.stations = slices.DeleteFunc(n.stations, func(s *station) bool { return s.closed })
	n.counted.Streams, n.counted.Agents = len(n.stations), 0
	for _, s := range n.stations {
		n.counted.Agents += len(s.members())
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	n.shown = n.counted
}

func (n *Node) route(p *messages.Packet, clock *clocked.Alarm) {
	body := p.GetStream()
	i := slices.IndexFunc(n.stations, func(s *station) bool { return s.id == p.Session })
	switch {
	case body == nil:
	case p.From != host.Coordinator && i >= 0:
		if s := n.stations[i]; s.crew != nil {
			s.guarded(func() error { return s.hear(p, clock.Now) })
		}
	case p.From != host.Coordinator:
		if term := n.ended[p.Session]; term > 0 && len(body.Parcels) > 0 {
			n.link.Send(p.Address, &messages.Packet{
				Version: messages.Version, Session: p.Session, From: p.To, To: p.From, Body: &messages.Packet_Stream{Stream: &messages.StreamPacket{EndedIn: term}},
			})
		}
	case i >= 0:
		n.stations[i].guarded(func() error { return n.stations[i].obey(p, clock.Now) })
	default:
		s := newStation(n, p.Session)
		n.stations = append(n.stations, s)
		s.guarded(func() error {
			if s.post.attend(p); len(n.stations) > maxStreams {
				return fmt.Errorf("the node already serves %d streams, its limit; end one", maxStreams)
			}
			s.recall()
			return s.obey(p, clock.Now)
		})
	}
}

// takeUp goes on with the streams that were running when the node last stopped.
func (n *Node) takeUp(clock *clocked.Alarm) {
	for _, id := range savedStreams(n.config.StateDir) {
		s := newStation(n, id)
		if saved := s.recall(); saved.GetEnded() {
			n.ended[id] = saved.Term
		} else if saved != nil {
			n.stations = append(n.stations, s)
			s.guarded(func() error { return s.takeUp(saved, clock.Now) })
		}
	}
}

// supersede ends the streams that a new one repeats, if their coordinators have gone.
func (n *Node) supersede(by *station, now time.Time) {
	for _, s := range n.stations {
		if s != by && !s.closed && s.crew != nil && !s.post.attended && s.repeats(by) {
			n.log(s, fmt.Sprintf("gives way to stream %016x, which learns the same from the same files", by.id))
			by.warn("an earlier stream of the same files was still running here, and has been ended; --resume with its --out takes it up again")
			s.guarded(func() error { return s.leave(now, true) })
		}
	}
}

// first reports whether s is the oldest stream that is learning, whose model is the node's.
func (n *Node) first(s *station) bool {
	return n.stations[slices.IndexFunc(n.stations, func(other *station) bool { return other.crew != nil && !other.closed })] == s
}

func (n *Node) log(s *station, message string) {
	n.print(fmt.Sprintf("stream %016x %s", s.id, message))
}
