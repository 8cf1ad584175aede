package network

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"google.golang.org/protobuf/proto"

	"actc/internal/model"
	"actc/internal/table"
	"actc/messages"
	"actc/network/internal/session"
)

const (
	defaultWarmupRows = 100
	// warmupPatience is how long a warm-up may take before the user is told why nothing happens.
	warmupPatience = time.Second
	// maxLooks bounds how often a warm-up that has its rows looks again, while more pour in.
	maxLooks = 20
	// reviewRows, for each coefficient, lie between two reviews of the scaling, once a stream is that long.
	reviewRows = 100
)

// warmUp surveys the files. For streams it goes on until they hold enough rows to
// start from, and no more are pouring in.
func (t *tables) warmUp(ctx context.Context, s *session.Session, warn func(string), positions [][]byte) ([]table.Survey, error) {
	wanted, previous, looks := cmp.Or(t.data.Warmup, defaultWarmupRows), -1, 0
	var notice *time.Timer
	defer func() {
		if notice != nil {
			notice.Stop()
		}
	}()
	for {
		surveys, rows, full, err := t.survey(s, positions)
		if err != nil || !t.data.Follow || t.Scaling != nil || full || rows >= wanted && (rows == previous || looks > maxLooks) {
			return surveys, err
		}
		if err := table.CheckNames(surveys, t.options()); err != nil {
			return nil, badInput(err)
		}
		switch {
		case ctx.Err() != nil:
			return nil, fmt.Errorf("stopped in the warm-up, with %d of %d rows: %w", rows, wanted, ctx.Err())
		case rows >= wanted:
			looks++
		case rows == previous:
			if notice == nil {
				notice = time.AfterFunc(warmupPatience, func() {
					warn(fmt.Sprintf("waiting for %d rows to choose the columns by; --warmup changes that", wanted))
				})
			}
			s.Idle()
		}
		previous = rows
	}
}

// startStream takes the warm-up's rows, and starts the agents from least squares on them.
// From zero, an agent's single step on each row would leave a short stream with no model.
func (e *experiment) startStream(s *session.Session, surveys []table.Survey) error {
	t, speaking := e.tables, 0
	for _, survey := range surveys {
		speaking += min(survey.Rows, 1)
	}
	wanted := max(cmp.Or(t.data.Warmup, defaultWarmupRows), 4*e.dimension)
	t.Pooled = model.NewMoments(e.dimension - 1)
	tally, err := e.measureStreams(s, (wanted+speaking-1)/speaking)
	if err != nil {
		return err
	}
	if t.Pooled.Count() < 2 {
		return tooFewRows(tally)
	}
	t.Scaling = t.Pooled.Scaling()
	t.Start = t.Scaling.Weights(t.Pooled, t.Pooled.LeastSquares())
	return nil
}

// measureStreams adds to the pooled sums the rows that the hosts have read since the last time.
func (e *experiment) measureStreams(s *session.Session, warmupRows int) (table.Tally, error) {
	replies, err := e.askForSums(s, warmupRows)
	var tallies [][]byte
	for h, reply := range replies {
		for _, file := range reply.GetReport().GetFiles() {
			if tallies = append(tallies, file.Tally); len(file.Moments) == 0 {
				continue
			}
			fresh, ok := model.Unpack(file.Moments, e.dimension-1)
			if !ok {
				return table.Tally{}, fmt.Errorf("the sums of %s cannot be read; install the same actc on every host", e.hostName(h))
			}
			e.tables.Pooled.Merge(fresh)
		}
	}
	return mergeTallies(tallies), err
}

// review keeps a stream's scaling fit for its rows: seasons move the means, a clock grows without
// bound, and a column that was constant begins to vary. The agents' vectors mean nothing under
// another scaling, so they are then set up anew, from their mean model.
func (c *coordinator) review() error {
	if !c.following() || c.backlog == 0 || c.run.DivergedAt > 0 {
		return nil
	}
	t, rows := c.tables, mergeTallies(c.run.RowTallies).Used()+c.backlog
	if rows < c.reviewAt {
		return nil
	}
	c.reviewAt = rows + min(rows/4, reviewRows*c.dimension)
	if _, err := c.measureStreams(c.session, 0); err != nil {
		return err
	}
	defer func() { c.run.Frozen = encode(t.decided) }()
	scaling := t.Pooled.Scaling()
	if scaling.Resembles(t.Scaling, t.Pooled) {
		return nil
	}
	if err := c.collect(booked); err != nil {
		return err
	}
	scaling.TargetDeviation = t.Scaling.TargetDeviation // the unit of the errors counted so far
	t.Start, t.Scaling = scaling.Weights(t.Pooled, t.Scaling.Linear(c.meanEstimate(c.run))), scaling
	c.rules = proto.CloneOf(c.rules) // the hosts may still hold the old ones
	c.tuneRules()
	for k := range c.agents {
		copy(c.run.Estimates[k*c.dimension:], t.Start)
	}
	c.run.Retune = true
	return c.exchange(booked, func(h int) *messages.Order { return c.setupOrder(h, false) })
}

// awaitRows sends nothing until a file has news. It asks once more before it waits, since
// a host tells of rows only once, and may have done so while the run was being shown or saved.
func (c *coordinator) awaitRows() error {
	if err := c.collect(booked); err != nil || c.backlog > 0 || c.ended {
		return err
	}
	c.session.Idle()
	return c.collect(booked)
}
