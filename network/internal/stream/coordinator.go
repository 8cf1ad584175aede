package stream

import (
	"cmp"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"actc/internal/lists"
	"actc/messages"
	"actc/network/internal/clocked"
	"actc/network/internal/host"
	"actc/network/internal/input"
	"actc/network/internal/session"
	"actc/network/internal/station"
	"actc/network/internal/summary"
	"actc/network/internal/timing"
	"actc/network/internal/transport"
	"actc/network/result"
)

type (
	// begin hands the coordinator its link, and why each host is absent.
	begin struct {
		link     link
		address  string
		absences []error
	}
	interruption struct{ cause error }
	outcome      struct {
		result *result.Result
		err    error
	}
)

// A coordinator is the state machine behind Run.
type coordinator struct {
	config  Config
	link    link // nil until it begins
	address string
	remotes []*remote
	now     time.Time

	record    *record
	planner   *planner
	allocator allocator
	audience  *audience

	// rowsAt is when a report last showed new rows.
	rowsAt time.Time
	ending *ending
	done   chan outcome
	over   bool
}

// An ending is under way while the stations answer the farewell.
type ending struct {
	stop bool
	by   time.Time
	err  error
}

func newCoordinator(s *Stream, config Config) (*coordinator, error) {
	c := &coordinator{config: config, done: make(chan outcome, 1), audience: &audience{config: config, top: s.top}}
	var err error
	if c.record, err = openRecord(&config, s.variant.Scenario.Data, c.audience.warn); err != nil {
		return nil, err
	}
	c.planner, err = newPlanner(s.variant, config.Transport.Peers, c.record, c.audience.warn)
	return c, err
}

// Step is the actor's turn. A panic, as in a caller's callback, ends the stream with an error.
func (c *coordinator) Step(message any, clock *clocked.Alarm) {
	defer func() {
		if cause := recover(); cause != nil && !c.over {
			c.over = true
			c.done <- outcome{err: fmt.Errorf("the coordinator panicked: %v\n%s", cause, debug.Stack())}
		}
	}()
	c.now = clock.Now
	if m, ok := message.(begin); ok {
		c.begin(m)
	}
	if c.link == nil || c.over {
		return
	}
	var err error
	switch m := message.(type) {
	case *messages.Packet:
		if m.Session == c.record.Id && int64(m.From) < int64(len(c.remotes)) {
			err = c.hear(c.remotes[m.From], m)
		}
	case transport.Disconnected:
		if h := slices.Index(c.config.Transport.Peers, m.Address); h >= 0 {
			c.remotes[h].disconnected(c.now, c.ending != nil)
		}
	case interruption:
		c.end(!c.config.LeaveRunning || len(c.config.Transport.Peers) == 0, c.planner.interrupted(m.cause))
	}
	if err == nil && c.ending == nil {
		err = c.work(clock)
	}
	if err != nil { // a stream that was running before is not ended by a mistake in resuming it
		c.end(!c.record.resumed || len(c.config.Transport.Peers) == 0, err)
	}
	c.attend(clock)
	if e := c.ending; e != nil && (!slices.ContainsFunc(c.remotes, (*remote).owesFarewell) || clock.Due(e.by)) {
		c.over = true
		c.done <- c.conclude()
	}
}

func (c *coordinator) begin(m begin) {
	c.link, c.address = m.link, m.address
	for h, absence := range m.absences {
		r := &remote{place: h, present: true, whole: true}
		if peers := c.config.Transport.Peers; len(peers) > 0 {
			r.address = peers[h]
		}
		c.remotes = append(c.remotes, r)
		if r.ask(c.now); absence != nil {
			c.lose(r, absence.Error())
		}
	}
}

func (c *coordinator) hear(r *remote, p *messages.Packet) error {
	body := p.GetStream()
	switch {
	case p.Version != messages.Version:
		return c.refused(r, fmt.Sprintf("it speaks protocol version %d and this coordinator version %d; install the same actc on both", p.Version, messages.Version))
	case p.GetRefusal() != "" || body.GetFailure() != "":
		return c.refused(r, cmp.Or(p.GetRefusal(), body.GetFailure()))
	case body == nil:
		return nil
	}
	if r.heard(c.now); !r.present && body.Report != nil && !body.Report.Last {
		r.present = true
		c.note(r, "")
	}
	switch {
	case body.Report != nil:
		c.takeReport(r, body)
	case c.ending != nil:
		r.left = r.left || body.Unplanned
	case body.Unplanned:
		r.plan, r.whole = 0, true
		c.order(r, &messages.StreamPacket{Survey: c.planner.surveyOrder(r.place)})
	case body.Surveyed != nil:
		c.audience.book(c.record, messages.Kind_KIND_REPORT, r.place, body.SizeVT())
		r.surveyed = true
		return c.planner.takeSurvey(r.place, body.Surveyed)
	}
	return nil
}

// refused ends the stream, unless the host is one that it has been doing without.
func (c *coordinator) refused(r *remote, cause string) error {
	r.left = c.ending != nil || r.present
	if !r.present {
		if r.refusal != cause {
			c.audience.warn(fmt.Sprintf("host %s cannot rejoin: %s", r.address, cause))
		}
		r.refusal = cause
		return nil
	}
	err := error(&session.Failure{Host: r.address, Cause: cause})
	if strings.HasPrefix(cause, "panic: ") {
		return err
	}
	return input.Bad(err)
}

func (c *coordinator) takeReport(r *remote, body *messages.StreamPacket) {
	report, trace := body.Report, body.Report.Trace
	if report.Trace = nil; !report.Glance {
		c.audience.book(c.record, messages.Kind_KIND_REPORT, r.place, body.SizeVT())
	}
	c.audience.traced(trace)
	for _, warning := range report.Warnings {
		if r.address != "" {
			warning = "host " + r.address + ": " + warning
		}
		c.audience.warn(warning)
	}
	grew, complete := c.record.take(r, report, c.now)
	if grew {
		c.rowsAt = c.now
	}
	r.resting, c.audience.news = report.Resting, true
	switch {
	case report.Last && c.ending != nil:
		r.left = true
	case report.Last:
		c.lose(r, "it was told to stop")
	case !complete && !r.whole:
		r.ask(c.now)
	}
	r.whole = !complete
}

// work does all that is due while the stream runs.
func (c *coordinator) work(clock *clocked.Alarm) error {
	if !slices.ContainsFunc(c.remotes, (*remote).isPresent) && c.planner.plans == nil && !slices.ContainsFunc(c.remotes, (*remote).wasSurveyed) {
		return fmt.Errorf("host %s took the connection but did not answer: it must be able to dial the coordinator at %s; "+
			"open that port, or set --listen or --advertise", c.remotes[0].address, c.address)
	}
	measure, replanned, err := c.planner.advance(lists.Map(c.remotes, (*remote).isPresent), clock)
	if err != nil {
		return err
	}
	for _, h := range measure {
		c.order(c.remotes[h], &messages.StreamPacket{Survey: c.planner.surveyOrder(h)})
	}
	if replanned {
		if err := c.record.begin(c.now); err != nil {
			return err
		}
		c.allocator = newAllocator(c.planner.deployment, c.record)
		c.audience.planned(c.planner)
	}
	if c.planner.plans == nil {
		return nil
	}
	for _, r := range c.remotes {
		if plan := c.planner.plans[r.place]; r.surveyed && r.plan != plan.checksum && (r.present || r.plan == 0) {
			r.plan, r.whole = plan.checksum, true
			c.order(r, &messages.StreamPacket{Plan: plan.StreamPlan, Inherited: c.record.inheritance(plan.StreamPlan), Poll: c.poll(r)})
		}
	}
	if c.allocator.work(c.down(), c.audience.warn) {
		for _, r := range c.remotes {
			r.ask(c.now)
		}
	}
	if over, err := c.exhausted(); over {
		c.end(true, err)
		return nil
	}
	if c.record.work(clock) {
		c.audience.news = true // the observer may have failed to save as well
	}
	if !slices.ContainsFunc(c.remotes, func(r *remote) bool { return r.present && r.number == 0 }) {
		c.audience.work(c.record, c.result, clock)
	}
	return nil
}

// exhausted reports whether every file has ended, or the agents have had their iterations.
func (c *coordinator) exhausted() (over bool, err error) {
	if slices.ContainsFunc(c.remotes, func(r *remote) bool { return r.present && r.whole }) {
		return false, nil
	}
	limit := uint64(c.planner.deployment.Iterations)
	if limit > 0 && c.record.busiest >= limit && !slices.ContainsFunc(c.remotes, func(r *remote) bool { return r.present && !r.resting }) {
		return true, nil
	}
	for _, name := range c.planner.files.Data.Files {
		file := c.record.files[name]
		if !file.GetEnded() {
			return false, nil
		}
		if file.Failure != "" {
			err = input.Bad(errors.New(file.Failure))
		}
	}
	return true, err
}

// attend polls the hosts that it is time to, and leaves out those that have not answered.
func (c *coordinator) attend(clock *clocked.Alarm) {
	for _, r := range c.remotes {
		if r.left {
			continue
		}
		// While there are rows, a live station has news, since its neighbours speak.
		if c.ending == nil && r.address != "" && r.askedAt.IsZero() && r.plan != 0 && !c.rowsAt.Before(r.heardAt) &&
			len(c.planner.deployment.Members[r.place]) > 0 && clock.Due(r.heardAt.Add(station.ReportEvery+2*time.Second)) {
			r.ask(c.now)
		}
		if r.pollDue(clock) {
			c.send(r, &messages.StreamPacket{Poll: c.poll(r)})
		}
		if deadline := c.deadline(r); r.present && !r.askedAt.IsZero() && clock.Due(r.askedAt.Add(deadline)) && clock.Due(c.link.Heard(r.address).Add(deadline)) {
			c.lose(r, fmt.Sprintf("it was silent for %s", deadline.Round(time.Millisecond)))
			c.link.Drop(r.address)
			clock.Set(c.now)
		}
	}
}

// deadline is how long a host that owes an answer may be silent.
func (c *coordinator) deadline(r *remote) time.Duration {
	if r.address == "" {
		return c.link.Patience("")
	}
	return cmp.Or(c.config.Deadline, c.link.Patience(r.address))
}

func (c *coordinator) poll(r *remote) *messages.Poll {
	poll := &messages.Poll{Plan: r.plan, Whole: r.whole, Trace: c.config.Trace != nil, Term: c.record.Term}
	if c.planner.plans != nil {
		if poll.Rates, poll.ReportAt = c.allocator.tuning(r.place); r.plan != 0 {
			poll.Plan = c.planner.plans[r.place].checksum
		}
	}
	if c.ending != nil {
		poll.Farewell, poll.Stop = true, c.ending.stop
	}
	return poll
}

// order sends what must be answered. If it is lost, the polls that follow will show that.
func (c *coordinator) order(r *remote, body *messages.StreamPacket) {
	r.await(c.now)
	c.send(r, body)
}

func (c *coordinator) send(r *remote, body *messages.StreamPacket) {
	if r.present {
		c.audience.book(c.record, messages.Kind_KIND_ORDER, r.place, body.SizeVT())
	}
	c.link.Send(r.address, &messages.Packet{
		Version: messages.Version, Address: c.address, Session: c.record.Id, From: host.Coordinator, To: uint32(r.place),
		Body: &messages.Packet_Stream{Stream: body},
	})
}

func (c *coordinator) lose(r *remote, cause string) {
	if r.present {
		r.present = false
		c.note(r, cause)
	}
	if r.askedAt.IsZero() {
		r.await(c.now)
		r.disconnected(c.now, false)
	}
}

// note records that a host was lost, for a cause, or else has rejoined.
func (c *coordinator) note(r *remote, cause string) {
	iteration := c.record.iteration()
	if len(c.record.HostEvents) < maxHostEvents {
		c.record.HostEvents = append(c.record.HostEvents, &messages.HostEvent{Iteration: iteration, Host: r.address, Rejoined: cause == "", Cause: cause})
	}
	if c.audience.news = true; cause == "" {
		c.config.Warn(fmt.Sprintf("host %s has rejoined after iteration %d", r.address, iteration))
		return
	}
	c.config.Warn(fmt.Sprintf("host %s is left out after iteration %d: %s", r.address, iteration, cause))
	if !slices.ContainsFunc(c.remotes, (*remote).isPresent) && c.ending == nil {
		c.config.Warn("every host is gone, so the model stays as it was last saved; the stream goes on when one is back")
	}
}

// down marks the agents that have crashed, or whose hosts are absent.
func (c *coordinator) down() []bool {
	d := c.planner.deployment
	down := make([]bool, len(d.HostOf))
	for k, h := range d.HostOf {
		down[k] = !c.remotes[h].present || c.record.agents[d.Graph.Names[k]].GetDown()
	}
	return down
}

func (c *coordinator) result(final bool) *result.Result {
	c.record.countSockets(c.link.Traffic())
	return c.audience.result(c.record, c.down(), c.allocator.rates, final)
}

// end says farewell to every station.
func (c *coordinator) end(stop bool, err error) {
	if c.ending != nil {
		return
	}
	c.ending = &ending{stop: stop, by: c.now.Add(timing.Drain), err: err}
	if c.remotes[0].address == "" {
		c.ending.by = c.now.Add(c.deadline(c.remotes[0]))
	}
	for _, r := range c.remotes {
		r.ask(c.now)
	}
}

func (c *coordinator) conclude() outcome {
	err := c.ending.err
	if c.planner.plans == nil {
		return outcome{err: err}
	}
	for _, r := range c.remotes {
		if !r.left {
			c.lose(r, "it did not answer the farewell")
		}
		if !r.left && c.ending.stop {
			c.audience.warn(fmt.Sprintf("host %s was not told to stop; if it has a --state folder, it goes on learning when it is back, "+
				"until it reaches a neighbour that was", r.address))
		}
	}
	if !slices.Contains(c.down(), false) {
		c.audience.warn("no agent is live, so the result has no model, and the saved one stays as it was")
	}
	r := c.result(true)
	if !c.ending.stop {
		r.Notes = append(r.Notes, "the nodes go on learning; the same command with --resume takes them back, and without --leave-running Ctrl-C then ends the stream")
	}
	if err = errors.Join(err, c.record.save(), c.audience.flush()); errors.Is(err, input.ErrBad) && c.record.busiest == 0 {
		return outcome{err: err}
	}
	return outcome{r, cmp.Or(err, summary.Divergence(r))}
}
