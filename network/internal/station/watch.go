package station

import (
	"fmt"
	"time"

	"github.com/dustin/go-humanize"

	"actc/internal/text"
	"actc/network/internal/clocked"
)

const (
	// A site has fallen silent after silentGaps times the longest of its recent waits for a row, and at least leastSilence.
	silentGaps, leastSilence = 10, 30 * time.Second
	// A file has fallen behind if more than behindRows have been waiting for behindFor.
	behindRows, behindFor = 1000, 5 * time.Second
	// dryFor is how long a file with no rows can put off the end that `iterations` sets.
	dryFor = 5 * time.Second
	// The reasons for dropping rows are looked over so often, while rows are dropped.
	dropsEvery = time.Second
)

// A pulse is when an agent's rows come.
type pulse struct {
	last   time.Time
	gap    time.Duration
	silent bool
}

func (p *pulse) beat(now time.Time) {
	if now.After(p.last) && !p.last.IsZero() {
		wait := now.Sub(p.last)
		if p.silent { // an outage must not hide the next one
			wait = min(wait, p.patience())
		}
		p.gap = max(wait, p.gap-p.gap/20)
	}
	p.last, p.silent = now, false
}

func (p *pulse) patience() time.Duration { return max(silentGaps*p.gap, leastSilence) }

// A vigil is what the user has been told of a file.
type vigil struct {
	dropping    bool // rows have been dropped since the last look
	lookAt      time.Time
	toldDrops   map[string]bool
	toldWild    bool
	behindSince time.Time
	toldBehind  bool
	backlog     int
}

func (v *vigil) firstWild() (first bool) {
	first, v.toldWild = !v.toldWild, true
	return first
}

// watch warns when rows begin to be dropped, and when a site falls behind or falls silent.
func watch(f *files, members []*member, clock *clocked.Alarm, warn func(string)) {
	recount := false
	for _, in := range f.list {
		watchDrops(in, clock, warn)
		for _, m := range in.members {
			if m.pulse.last.IsZero() { // silence counts from the start too
				m.pulse.last = clock.Now
			}
		}
		recount = watchBacklog(in, clock, warn) || recount
	}
	if recount {
		f.changed = true
		shareBacklogs(f.list, members)
	}
	var silent []string
	for _, m := range members {
		if p := &m.pulse; !p.last.IsZero() && !p.silent && !m.spent() && clock.Due(p.last.Add(p.patience())) {
			p.silent, silent = true, append(silent, m.account.Name)
		}
	}
	if len(silent) > 0 {
		warn(fmt.Sprintf("%s fell silent: no row has come for over %s, at %s; check the logger and its file if that is not as it should be",
			text.List(silent, 8), leastSilence, clock.Now.Format(time.DateTime)))
	}
}

func watchDrops(in *inlet, clock *clocked.Alarm, warn func(string)) {
	v := &in.vigil
	if !v.dropping || !clock.Due(v.lookAt) {
		return
	}
	if v.dropping, v.lookAt = false, clock.Now.Add(dropsEvery); v.toldDrops == nil {
		v.toldDrops = map[string]bool{}
	}
	for _, drop := range in.mark().Tally.Dropped {
		if !v.toldDrops[drop.Reason] {
			v.toldDrops[drop.Reason] = true
			warn(fmt.Sprintf("rows of %s are being dropped: so far %s", text.Name(in.name), drop))
		}
	}
}

// watchBacklog reports whether the backlog has changed.
func watchBacklog(in *inlet, clock *clocked.Alarm, warn func(string)) (changed bool) {
	v, backlog := &in.vigil, in.backlog()
	changed, v.backlog = backlog != v.backlog, backlog
	switch {
	case backlog <= behindRows || len(in.members) > 0 && in.spent():
		v.behindSince, v.toldBehind = time.Time{}, false
	case v.behindSince.IsZero():
		v.behindSince = clock.Now
		clock.Set(v.behindSince.Add(behindFor))
	case !v.toldBehind && clock.Due(v.behindSince.Add(behindFor)):
		v.toldBehind = true
		warn(fmt.Sprintf("%s has fallen behind: about %s rows are waiting", text.Name(in.name), humanize.Comma(int64(backlog))))
	}
	return changed
}

// shareBacklogs splits each file's evenly: whose a row is shows only once it is read.
func shareBacklogs(list []*inlet, members []*member) {
	for _, m := range members {
		m.changed, m.account.Backlog = m.changed || m.account.Backlog > 0, 0
	}
	for _, in := range list {
		for i, m := range in.members {
			if share := (in.vigil.backlog + i) / len(in.members); share > 0 {
				m.changed, m.account.Backlog = true, m.account.Backlog+uint64(share)
			}
		}
	}
}

// resting reports whether every agent has had its iterations, or has no rows coming.
func resting(f *files, clock *clocked.Alarm) bool {
	for _, in := range f.list {
		if in.account == nil || in.account.Ended || in.spent() {
			continue
		}
		for _, m := range in.members {
			if !m.spent() && (in.backlog() > 0 || m.account.Rows > 0 && !clock.Due(m.pulse.last.Add(dryFor))) {
				return false
			}
		}
	}
	return true
}
