package station

import (
	"slices"
	"time"

	"actc/network/internal/clocked"
)

const (
	// catchUpTime is what a backlog is spread over on nodes. All get their plans at once, and
	// so keep step with no word said.
	catchUpTime = 4 * time.Second
	// catchUpTick is the least wait between two of its turns.
	catchUpTick = 5 * time.Millisecond
	// Backlogs are estimated, so those within this share of the longest count as equal to it.
	// One of fewer than leastCatchUp rows is learnt at once.
	sameBacklog, leastCatchUp = 0.05, 50
)

// A catchUp paces the rows that files held when a stream started or was resumed. They were
// written over the same time, so they are learnt over the same time, as if they came one by
// one. Otherwise a short file would end early, and the model would forget its site.
type catchUp struct {
	start        time.Time
	span         time.Duration
	pass, passes int // in each, the longest backlog gives one row
}

func newCatchUp(list []*inlet, now time.Time, span time.Duration) catchUp {
	c := catchUp{start: now, span: span}
	for _, in := range list {
		in.arrears = in.backlog()
		c.passes = max(c.passes, in.arrears)
	}
	for _, in := range list {
		if float64(in.arrears) >= (1-sameBacklog)*float64(c.passes) {
			in.arrears = c.passes
		}
	}
	if c.passes < leastCatchUp {
		c.passes = 0
	}
	return c
}

func (c *catchUp) active() bool { return c.pass < c.passes }

// due reports whether it is time for the next pass, or new rows are piling up behind the old.
func (c *catchUp) due(list []*inlet, clock *clocked.Alarm) bool {
	at := c.start.Add(time.Duration(float64(c.span) * float64(c.pass) / float64(max(c.passes, 1))))
	if !c.active() || !clock.Now.Before(at) || slices.ContainsFunc(list, c.pressed) {
		return true
	}
	clock.Set(at.Add(catchUpTick))
	return false
}

func (c *catchUp) pressed(in *inlet) bool {
	left := float64(in.arrears) * (1 - float64(c.pass)/float64(c.passes))
	return float64(in.backlog()) > left+2*sameBacklog*float64(in.arrears)+leastCatchUp
}

// includes reports whether a file gives a row in this pass. One that had none waiting is not held back.
func (c *catchUp) includes(in *inlet) bool {
	share := func(passes int) int64 { return int64(passes) * int64(in.arrears) / int64(c.passes) }
	return !c.active() || in.arrears == 0 || share(c.pass+1) > share(c.pass)
}
