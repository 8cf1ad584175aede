package spread

import (
	"slices"
)

// A Job is one run of one variant. Both count from 0.
type Job struct{ Variant, Run int }

// A schedule decides which node holds which jobs. It has no clock: its time is the polls.
type schedule struct {
	claim   func() (Job, bool)
	nodes   []queue
	open    []*ticket // claimed and not finished, the oldest first
	claimed int
	drained bool // there is no job left to claim
}

type ticket struct {
	Job
	serial  int
	holders int
}

// A queue holds one node's jobs. It is at work on the first ones, as many as it has cores.
type queue struct {
	held  []*ticket
	cores int     // 0 while it is absent
	pace  float64 // the jobs that it has lately finished between two polls
}

// depth is enough to keep every core busy, though news of a finished job is up to two polls old.
func (q *queue) depth() int {
	if q.cores == 0 {
		return 0
	}
	return min(2*q.cores+int(3*q.pace), maxHeld)
}

func (q *queue) backlog() int { return len(q.held) - q.cores }

func (q *queue) take(t *ticket) {
	q.held = append(q.held, t)
	t.holders++
}

// done reports whether every job is finished.
func (s *schedule) done() bool { return s.drained && len(s.open) == 0 }

// heard notes a node's answer to a poll.
func (s *schedule) heard(node, cores, finished int) {
	q := &s.nodes[node]
	q.cores, q.pace = min(max(cores, 1), maxHeld), (q.pace+float64(finished))/2
}

// lose frees the jobs of a node for others.
func (s *schedule) lose(node int) {
	for _, t := range s.nodes[node].held {
		t.holders--
	}
	s.nodes[node] = queue{}
}

// finish takes a job from all that hold it, and reports whether it was still open.
func (s *schedule) finish(job Job) bool {
	same, before := func(t *ticket) bool { return t.Job == job }, len(s.open)
	s.open = slices.DeleteFunc(s.open, same)
	for i := range s.nodes {
		s.nodes[i].held = slices.DeleteFunc(s.nodes[i].held, same)
	}
	return len(s.open) < before
}

// fill tops up the queues. Every core gets a job before any gets a second.
func (s *schedule) fill() {
	// Runs are added up in order, so those that finish ahead of their turn take memory.
	window := 64
	for i := range s.nodes {
		window += 8 * s.nodes[i].depth()
	}
	orphans := slices.DeleteFunc(slices.Clone(s.open), func(t *ticket) bool { return t.holders > 0 })
	next := func() (t *ticket) {
		if len(orphans) > 0 {
			t, orphans = orphans[0], orphans[1:]
		} else if len(s.open) == 0 || s.claimed < s.open[0].serial+window {
			t = s.claimFresh()
		}
		return t
	}
	s.deal(func(q *queue) int { return q.cores }, func(*queue) *ticket { return next() })
	s.deal((*queue).depth, func(*queue) *ticket { return next() })
	s.deal(func(q *queue) int { return q.cores }, s.relieve)
}

// deal gives out jobs one at a time, in turn, to the queues that are below their limit.
func (s *schedule) deal(limit func(*queue) int, next func(*queue) *ticket) {
	for dealt := true; dealt; {
		dealt = false
		for i := range s.nodes {
			if q := &s.nodes[i]; len(q.held) < limit(q) {
				if t := next(q); t != nil {
					q.take(t)
					dealt = true
				}
			}
		}
	}
}

func (s *schedule) claimFresh() *ticket {
	job, ok := s.claim()
	if s.drained = !ok; !ok {
		return nil
	}
	t := &ticket{Job: job, serial: s.claimed}
	s.open, s.claimed = append(s.open, t), s.claimed+1
	return t
}

// relieve finds work for an idle core: a job that is waiting on another node, or else a second go at the oldest
// that one is working on. Both would give the same bits, so a slow node cannot hold up the end.
func (s *schedule) relieve(idle *queue) *ticket {
	busiest := idle
	for i := range s.nodes {
		if q := &s.nodes[i]; q.backlog() > busiest.backlog() {
			busiest = q
		}
	}
	if last := len(busiest.held) - 1; busiest.backlog() > 0 && !slices.Contains(idle.held, busiest.held[last]) {
		t := busiest.held[last]
		busiest.held = busiest.held[:last]
		t.holders--
		return t
	}
	for _, t := range s.open {
		if t.holders == 1 && !slices.Contains(idle.held, t) {
			return t
		}
	}
	return nil
}
