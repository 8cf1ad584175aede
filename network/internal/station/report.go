package station

import (
	"slices"
	"time"

	"actc/internal/online"
	"actc/messages"
	"actc/network/internal/clocked"
	"actc/network/internal/ledger"
	"actc/network/internal/progress"
)

// Reports are paid for from a purse, so that they are prompt after a quiet time and cheap in
// a busy one. Time adds to it, and so do rows, by their size as float32.
const (
	// ReportEvery is the longest that news waits.
	ReportEvery     = 15 * time.Second
	fullPurse       = 4
	rowsOverReports = 400
	leastGap        = time.Second

	// In one process the observer is shown more than a link would carry.
	glanceGap = 50 * time.Millisecond
	// The ledger of the links, and what was learnt alone, come with one in so many reports.
	detailEvery = 16
	// traceBatch lines are worth a report of their own.
	traceBatch = 4096
)

// A reporter tells the coordinator where its station stands.
type reporter struct {
	*station
	number   uint64
	news     bool
	whole    bool // the next must be
	owed     bool // it has been asked for one
	reportAt uint64
	warnings []string

	purse      float64
	filledAt   time.Time
	filledRows uint64
	bytes      int // of the last
	paidAt     time.Time
	sentAt     time.Time

	// What the coordinator has been told.
	inherited   *online.Basis // the one that it gave, if that is known
	toldBasis   *online.Basis
	toldFiles   []*messages.FileProgress
	toldEnded   int
	toldResting bool
}

func newReporter(s *station) reporter { return reporter{station: s, whole: true, purse: fullPurse} }

func (r *reporter) asked(poll *messages.Poll) {
	r.owed, r.whole, r.reportAt = true, r.whole || poll.Whole, poll.ReportAt
}

func (r *reporter) work(clock *clocked.Alarm) {
	if r.post.broke {
		r.post.broke, r.owed = false, true
	}
	if r.post.coordinator == "" || !clock.Due(r.post.backoff.Until) {
		return
	}
	ended := 0
	for _, in := range r.files.list {
		if in.account.GetEnded() {
			ended++
		}
	}
	report := &messages.StreamReport{Resting: r.plan.Iterations > 0 && resting(&r.files, clock)}
	reached := r.reportAt > 0 && r.crew.busiest >= r.reportAt
	urgent := r.owed || reached || ended != r.toldEnded || report.Resting != r.toldResting || len(r.warnings) > 0 && r.post.attended
	switch {
	case urgent:
	case !r.news:
		return
	case r.post.link.Busy(r.post.coordinator):
		clock.Set(clock.Now.Add(leastGap))
		return
	case clock.Due(r.affordable(clock.Now)):
		r.purse, r.paidAt = r.purse-1, clock.Now
	case len(r.crew.trace) >= traceBatch || r.node.config.Local && clock.Due(r.sentAt.Add(glanceGap)):
		report.Glance = true
	default:
		return
	}
	if r.toldEnded, r.toldResting = ended, report.Resting; reached {
		r.reportAt = 0
	}
	r.send(clock.Now, report)
}

// affordable fills the purse, and returns when it will hold the price of a report.
func (r *reporter) affordable(now time.Time) time.Time {
	var rows uint64
	for _, m := range r.crew.members {
		rows += m.account.Rows
	}
	if !r.filledAt.IsZero() && rows >= r.filledRows {
		rowBytes := 4 * float64(rows-r.filledRows) * float64(r.plan.Setup.Rules.Dimension)
		r.purse = min(r.purse+now.Sub(r.filledAt).Seconds()/ReportEvery.Seconds()+rowBytes/rowsOverReports/float64(max(r.bytes, 1)), fullPurse)
	}
	if r.filledAt, r.filledRows = now, rows; r.purse > 0.999 {
		return r.paidAt.Add(leastGap)
	}
	return now.Add(max(time.Duration((1-r.purse)*float64(ReportEvery)), leastGap-now.Sub(r.paidAt)))
}

func (r *reporter) send(now time.Time, report *messages.StreamReport) {
	c, local := r.crew, r.node.config.Local
	if bits := r.post.count(r.own); bits > 0 {
		ledger.Table(r.own.Tally.Time).Row(c.touched.Touch(r.own, c.busiest))[ledger.Socket] += bits
	}
	r.number++
	report.Number, report.Whole, report.Points = r.number, r.whole, c.touched.Take(r.own, r.whole)
	report.Warnings, report.Trace = r.warnings, c.trace
	detailed := r.whole || report.Last || report.Glance && local || r.number%detailEvery == 0
	p := progress.Excerpt(r.own, report.Points)
	if r.whole {
		p.Station, r.toldBasis, r.toldFiles = r.own.Station, r.inherited, nil
	}
	if basis := c.basis(); basis.After(r.toldBasis) {
		p.Epoch, p.Scaling = basis.Pack()
		r.toldBasis = basis
	}
	for _, m := range c.members {
		if m.changed || detailed {
			a := m.progress(now)
			if !detailed {
				a.Links, a.Alone = nil, nil
			}
			p.Agents, m.changed = append(p.Agents, a), false
		}
	}
	var told []*messages.FileProgress
	for _, in := range r.files.planned() {
		file := in.progress()
		if before := named(r.toldFiles, in.name); before == nil || !slices.Equal(before.Mark, file.Mark) || before.Ended != file.Ended {
			p.Files = append(p.Files, file)
		}
		told = append(told, file)
	}
	if detailed {
		for _, d := range r.own.Dialled {
			p.Dialled = append(p.Dialled, &messages.Dialled{Address: d.Address, Written: d.Written, Read: d.Read})
		}
	}
	report.Standing, r.toldFiles, r.sentAt = p, told, now
	r.news, r.whole, r.owed, r.warnings, c.trace = false, false, false, nil, nil
	if !report.Glance {
		r.bytes = p.SizeVT()
	}
	r.post.tell(&messages.StreamPacket{Report: report})
}
