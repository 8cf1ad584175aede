package stream

import (
	"time"

	"actc/messages"
	"actc/network/internal/clocked"
)

// pollEvery is the longest wait between two polls of a host that does not answer.
const pollEvery = 10 * time.Second

// A remote is what the coordinator knows of one host's station.
type remote struct {
	place   int
	address string // empty in one process
	present bool
	refusal string // the last, while it is absent

	heardAt time.Time
	askedAt time.Time // zero unless it owes an answer
	pollAt  time.Time // when to poll it, if it does
	backoff clocked.Backoff

	surveyed bool
	plan     uint32 // the checksum of the one that it was sent, or 0

	tally   *messages.Standing
	number  uint64 // of its last report
	whole   bool   // its next report must be
	resting bool

	left, unreachable bool // in the ending
}

func (r *remote) isPresent() bool    { return r.present }
func (r *remote) wasSurveyed() bool  { return r.surveyed }
func (r *remote) owesFarewell() bool { return !r.left && !r.unreachable }

// ask has the host polled at once.
func (r *remote) ask(now time.Time) {
	r.await(now)
	r.pollAt = now
}

// await notes that the host owes an answer.
func (r *remote) await(now time.Time) {
	if r.pollAt = now.Add(pollEvery); r.askedAt.IsZero() {
		r.askedAt = now
	}
}

func (r *remote) heard(now time.Time) {
	r.heardAt, r.askedAt, r.backoff = now, time.Time{}, clocked.Backoff{}
}

// disconnected polls again, soon at first. Nobody waits for the farewell of a host that was absent already.
func (r *remote) disconnected(now time.Time, ending bool) {
	r.await(now)
	r.backoff.Fail(now, pollEvery)
	r.pollAt, r.unreachable = r.backoff.Until, ending && !r.present
}

func (r *remote) pollDue(clock *clocked.Alarm) bool {
	if r.askedAt.IsZero() || !clock.Due(r.pollAt) {
		return false
	}
	r.pollAt = clock.Now.Add(pollEvery)
	clock.Set(r.pollAt)
	return true
}
