package station

import (
	"encoding/json"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"time"

	"actc/internal/lists"
	"actc/messages"
	"actc/network/internal/clocked"
	"actc/network/internal/progress"
)

const (
	// nodeStride is the least rows to a point of a curve that must cross a link.
	nodeStride = 128
	// unplannedLife is how long a station with no plan outlives its coordinator.
	unplannedLife = time.Minute
)

// A station is one machine's part of one stream.
type station struct {
	node *Node
	id   uint64
	// own is where it stands. Its agents and files are up to date only after refresh.
	own *messages.Standing

	post     *post
	files    files
	surveyor surveyor
	reporter reporter
	disk     disk

	// These are nil until it has a plan.
	plan     *messages.StreamPlan
	checksum uint32
	crew     *crew

	term   uint32 // of the latest coordinator
	polled time.Time
	closed bool
}

func newStation(n *Node, id uint64) *station {
	s := &station{node: n, id: id, own: progress.New(nodeStride), post: &post{link: n.link, stream: id}}
	if s.own.Station = rand.Uint64(); n.config.Local {
		s.own.Stride = 1
	}
	s.files = files{resolve: n.config.Resolve, wake: n.wake, warn: s.warn}
	s.reporter, s.disk = newReporter(s), disk{station: s, dir: n.config.StateDir}
	return s
}

// Checksum names a plan.
func Checksum(plan *messages.StreamPlan) uint32 {
	encoded, _ := plan.MarshalVT() // it fails only in a buffer too short, and makes its own
	return max(crc32.ChecksumIEEE(encoded), 1)
}

// guarded closes the station, and tells its coordinator, if a step fails. A panic, as in a
// program's own codec, is such a failure: Proto.Actor would restart the node with no state.
func (s *station) guarded(step func() error) {
	fail := func(cause any) {
		s.node.log(s, fmt.Sprint("has failed: ", cause))
		s.post.tell(&messages.StreamPacket{Failure: fmt.Sprint(cause)})
		s.close()
	}
	defer func() {
		if cause := recover(); cause != nil {
			fail(fmt.Sprint("panic: ", cause))
		}
	}()
	if s.closed {
		return
	}
	if err := step(); err != nil {
		fail(err)
	}
}

func (s *station) members() []*member {
	if s.crew == nil {
		return nil
	}
	return s.crew.members
}

// recall takes the station's progress from its own checkpoint, if there is one, and returns that.
func (s *station) recall() *messages.StationState {
	saved := s.disk.read()
	if saved != nil {
		s.own, s.term = saved.Standing, saved.Term
	}
	return saved
}

func (s *station) takeUp(saved *messages.StationState, now time.Time) error {
	s.node.log(s, fmt.Sprintf("goes on from its checkpoint; to end it without its coordinator, stop the node and delete %s", s.disk.pattern()))
	s.post.coordinator, s.post.place = saved.Coordinator, saved.Plan.GetPlace()
	if err := s.follow(saved.Plan, nil, now); err != nil {
		return err
	}
	return s.crew.tune(saved.Rates)
}

// obey takes a packet of the coordinator.
func (s *station) obey(p *messages.Packet, now time.Time) error {
	if s.post.attend(p) {
		s.reporter.inherited = nil
		s.node.log(s, fmt.Sprintf("has its coordinator at %q", p.Address))
	}
	order, poll := p.GetStream(), p.GetStream().Poll
	s.polled, s.term = now, max(s.term, poll.GetTerm())
	if order.Survey != nil {
		return s.surveyor.begin(order.Survey, &s.files, s.own)
	}
	if order.Plan != nil && Checksum(order.Plan) != s.checksum {
		if err := s.follow(order.Plan, order.Inherited, now); err != nil {
			return err
		}
		s.node.supersede(s, now)
	}
	if order.Plan != nil {
		s.surveyor.planned(&s.files)
	}
	switch {
	case poll == nil:
	case poll.Stop:
		s.node.log(s, "has been ended by its coordinator")
		s.reporter.asked(poll)
		s.node.ended[s.id] = s.term
		return s.leave(now, true)
	case poll.Farewell && s.crew == nil:
		return s.leave(now, false)
	case s.crew == nil || poll.Plan != s.checksum && !poll.Farewell:
		s.post.tell(&messages.StreamPacket{Unplanned: true})
	case poll.Farewell:
		s.node.log(s, "goes on without its coordinator")
		s.reporter.asked(poll)
		s.reporter.send(now, &messages.StreamReport{Last: true})
		s.post.coordinator, s.post.attended, s.crew.tracing = "", false, false
	default:
		s.reporter.asked(poll)
		if s.crew.tracing = poll.Trace; s.node.config.Local {
			s.crew.holdAt = poll.ReportAt
		}
		return s.crew.tune(poll.Rates)
	}
	return nil
}

// hear takes a packet of another station.
func (s *station) hear(p *messages.Packet, now time.Time) error {
	if term := p.GetStream().EndedIn; term > 0 && term >= s.term {
		s.node.log(s, "was ended while this node was away")
		s.node.ended[s.id] = term
		return s.leave(now, true)
	}
	s.crew.receive(p.From, p.GetStream().Parcels)
	return nil
}

// follow makes the agents anew, each from the model that it had under any plan before.
func (s *station) follow(plan *messages.StreamPlan, inherited *messages.Standing, now time.Time) error {
	layout, err := vet(plan, s.node.config.Codec)
	if err != nil {
		return err
	}
	s.refresh(now)
	if s.own.Epoch < inherited.GetEpoch() {
		s.own.Epoch, s.own.Scaling = inherited.Epoch, inherited.Scaling
	}
	s.post.list(plan)
	crew, err := newCrew(s, plan, slices.Concat(s.own.Agents, inherited.GetAgents()))
	if err != nil {
		return err
	}
	if err := s.files.assign(plan, layout, crew.members, slices.Concat(s.own.Files, inherited.GetFiles())); err != nil {
		return err
	}
	if s.crew == nil {
		var span time.Duration
		if len(plan.Addresses) > 1 {
			span = catchUpTime
		}
		s.files.catchUp = newCatchUp(s.files.list, now, span)
	}
	s.plan, s.checksum, s.crew = plan, Checksum(plan), crew
	crew.now = now
	if s.reporter.inherited = nil; slices.Equal(s.own.Scaling, inherited.GetScaling()) {
		s.reporter.inherited = crew.start
	}
	s.reporter.whole, s.disk.changed = true, true
	return nil
}

// refresh brings own up to date.
func (s *station) refresh(now time.Time) {
	if s.crew != nil {
		s.own.Agents = lists.Map(s.crew.members, func(m *member) *messages.AgentProgress { return m.progress(now) })
		s.own.Files = lists.Map(s.files.planned(), (*inlet).progress)
		s.own.Epoch, s.own.Scaling = s.crew.basis().Pack()
	}
}

// work does all that is due.
func (s *station) work(clock *clocked.Alarm) error {
	if surveyed, err := s.surveyor.answer(&s.files, clock); err != nil {
		return err
	} else if surveyed != nil {
		s.post.tell(&messages.StreamPacket{Surveyed: surveyed})
	}
	if s.crew == nil {
		// It holds no more than open files, and a coordinator that is only slow asks again.
		if (!s.post.attended || s.surveyor.order == nil) && clock.Due(s.polled.Add(unplannedLife)) {
			s.close()
		}
		return nil
	}
	s.crew.now = clock.Now
	s.files.dealWarmup(s.crew)
	s.files.deal(s.crew, clock)
	s.crew.attend(clock)
	s.post.flush(clock)
	watch(&s.files, s.crew.members, clock, s.warn)
	if changed := s.crew.changed || s.files.changed; changed {
		s.crew.changed, s.files.changed, s.reporter.news, s.disk.changed = false, false, true, true
	}
	s.disk.work(clock)
	s.reporter.work(clock)
	return nil
}

// leave saves the stream and closes the station. Unless the stream has ended, the node takes it up again when it next starts.
func (s *station) leave(now time.Time, ended bool) error {
	defer s.close()
	if s.crew == nil {
		if ended {
			s.disk.end()
		}
		s.post.tell(&messages.StreamPacket{Unplanned: true})
		return nil
	}
	if s.node.config.Local {
		s.crew.settle()
	}
	s.disk.save(now, ended)
	s.reporter.send(now, &messages.StreamReport{Last: true})
	return nil
}

func (s *station) close() {
	s.closed = true
	s.files.keep(func(*inlet) bool { return false })
}

// repeats reports whether two stations learn the same target from a file that they share.
func (s *station) repeats(other *station) bool {
	return s.files.layout.Target == other.files.layout.Target && slices.ContainsFunc(s.files.list, func(in *inlet) bool {
		return slices.ContainsFunc(other.files.list, func(theirs *inlet) bool { return theirs.path == in.path })
	})
}

// warn tells the user, here and through the coordinator.
func (s *station) warn(warning string) {
	s.node.log(s, "warns: "+warning)
	s.reporter.warnings = lists.AppendOnce(s.reporter.warnings, warning)
}

// named finds the first entry of a name, or else returns nil.
func named[T interface{ GetName() string }](list []T, name string) (entry T) {
	if i := slices.IndexFunc(list, func(each T) bool { return each.GetName() == name }); i >= 0 {
		entry = list[i]
	}
	return entry
}

func encode(value any) []byte {
	encoded, _ := json.Marshal(value) // strings and finite numbers always encode
	return encoded
}
