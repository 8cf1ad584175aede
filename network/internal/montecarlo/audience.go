package montecarlo

import (
	"sync"
	"time"

	"actc/internal/lists"
	"actc/network/result"
)

// An audience is the caller's callbacks, which are never called at the same time.
type audience struct {
	mu       sync.Mutex
	progress func(done, total int64)
	observe  func(*result.Result)
	warn     func(message string)

	done, total int64 // agent-steps
	warned      []string
}

func (a *audience) advance(steps int64) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.done += steps; a.progress != nil {
		a.progress(a.done, a.total)
	}
}

func (a *audience) show(r *result.Result) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.observe(r)
}

func (a *audience) warnOnce(warning string) {
	a.mu.Lock()
	defer a.mu.Unlock()
	before := len(a.warned)
	if a.warned = lists.AppendOnce(a.warned, warning); a.warn != nil && (len(a.warned) > before || before == lists.MaxRecorded) {
		a.warn(warning)
	}
}

// A pacer spaces out a chore, and more widely if it is slow, so that it never takes
// more than about a tenth of the time.
type pacer struct {
	every time.Duration
	next  time.Time
}

func (p *pacer) due() bool { return !time.Now().Before(p.next) }

func (p *pacer) did(began time.Time) { p.next = time.Now().Add(max(p.every, 9*time.Since(began))) }
