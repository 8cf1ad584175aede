package workload

import (
	"cmp"
	"fmt"
	"math"

	"actc/internal/text"
	"actc/messages"
	"actc/network/internal/coordinator"
	"actc/network/internal/dataset"
)

const (
	// settleRounds let a stream's last rows spread through the network before it falls idle.
	settleRounds = 20
	// maxStreamIterations is what an iteration's number can hold on the wire.
	maxStreamIterations = min(math.MaxUint32, math.MaxInt) - 1<<20
)

// rounds is a stream's schedule: it grants as many iterations as there are rows waiting.
type rounds struct {
	*coordinator.Coordinator
	stream *stream

	backlog int  // the most rows that any agent has waiting
	ended   bool // every followed file has
	// reviewAt is the number of rows at which the scaling is next reviewed.
	reviewAt int
}

func (t *stream) Schedule(c *coordinator.Coordinator) coordinator.Schedule {
	if run, files := c.Run, len(t.dataset.Names); run.Frozen == nil {
		run.Frozen, run.Positions, run.RowTallies = dataset.Encode(t.streamState), make([][]byte, files), make([][]byte, files)
	}
	return &rounds{Coordinator: c, stream: t}
}

func (c *rounds) Next() (until int, over bool, err error) {
	if err := c.review(); err != nil {
		return 0, false, err
	}
	now, last := int(c.Run.Iteration), cmp.Or(c.Iterations, maxStreamIterations)
	until = min(now+cmp.Or(c.backlog, max(settleRounds-int(c.Run.SettledRounds), 0)), last)
	return until, until == now && (c.ended || now == last), nil
}

func (c *rounds) Heard(replies []*messages.Reply, granted int) error {
	if c.Run.SettledRounds += uint32(granted); granted > 0 && c.backlog > 0 {
		c.Run.SettledRounds = 0
	}
	backlog, open := 0, false
	for h, reply := range replies {
		report := reply.GetReport()
		if report == nil { // its files may still be open, and if it was only not asked, its rows still wait
			if open = true; !c.Session.Absent(h) {
				backlog = max(backlog, c.backlog)
			}
			continue
		}
		backlog, open = max(backlog, int(report.Backlog)), c.takeFiles(report.Files) || open
	}
	c.backlog, c.ended = backlog, !open
	return nil
}

// takeFiles notes how far each followed file has been read, and reports whether any is still open.
func (c *rounds) takeFiles(files []*messages.FileStatus) (open bool) {
	for i, file := range files {
		if !file.Found {
			continue
		}
		c.Run.Positions[i], c.Run.RowTallies[i] = file.Position, file.Tally
		open = open || !file.Ended
		if file.Strays > 0 {
			c.Note(fmt.Sprintf("%s has sites that were not in its warm-up; their rows go to other agents, unless --graph names them from the start",
				text.Name(c.Scenario.Data.Files[i])))
		}
	}
	return open
}

// review keeps a stream's scaling fit for its rows: seasons move the means, a clock grows without
// bound, and a column that was constant begins to vary. The agents' vectors mean nothing under
// another scaling, so they are then set up anew, from their mean model.
func (c *rounds) review() error {
	if c.backlog == 0 || c.Run.DivergedAt > 0 {
		return nil
	}
	t, rows := c.stream, dataset.MergeTallies(c.Run.RowTallies).Used()+c.backlog
	if rows < c.reviewAt {
		return nil
	}
	c.reviewAt = rows + min(rows/4, reviewRows*c.Dimension)
	if _, err := t.measureStreams(c.Session, 0); err != nil {
		return err
	}
	defer func() { c.Run.Frozen = dataset.Encode(t.streamState) }()
	scaling := t.Pooled.Scaling()
	if scaling.Resembles(t.Scaling, t.Pooled) {
		return nil
	}
	if err := c.Collect(coordinator.Booked); err != nil {
		return err
	}
	scaling.TargetDeviation = t.Scaling.TargetDeviation // the unit of the errors counted so far
	t.Start, t.Scaling = scaling.Weights(t.Pooled, t.Scaling.Linear(meanEstimate(c.Run))), scaling
	for k := range c.Agents {
		copy(c.Run.Estimates[k*c.Dimension:], t.Start)
	}
	c.Run.Retune = true
	return c.SetUp()
}

// Await sends nothing until a file has news. It asks once more before it waits, since
// a host tells of rows only once, and may have done so while the run was being shown or saved.
func (c *rounds) Await() error {
	if err := c.Collect(coordinator.Booked); err != nil || c.backlog > 0 || c.ended {
		return err
	}
	c.Session.Idle()
	return c.Collect(coordinator.Booked)
}
