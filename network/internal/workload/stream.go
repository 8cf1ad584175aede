package workload

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"actc/internal/model"
	"actc/internal/table"
	"actc/messages"
	"actc/network/internal/dataset"
	"actc/network/internal/experiment"
	"actc/network/internal/input"
	"actc/network/internal/placement"
	"actc/network/internal/session"
	"actc/network/result"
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

// A stream is followed files, each row of which is learnt once.
type stream struct {
	files
	streamState
}

// streamState is what a stream's checkpoint keeps, since its warm-up cannot be had again.
type streamState struct {
	dataset.Columns
	Scaling *model.Scaling `json:"scaling"`
	// Pooled covers all of a stream's rows that have been measured.
	Pooled *model.Moments `json:"pooled"`
	// Start is the estimate that a stream's agents last started from.
	Start []float64 `json:"start,omitempty"`
}

func checkStream(v *experiment.Variant, ownSource bool) (Checked, error) {
	f, err := checkFiles(v, ownSource)
	if err == nil && (v.Runs > 1 || v.Compared || v.Scenario.Data.Holdout > 0) {
		err = errors.New("data.follow takes each row once, and scores it before learning from it; remove runs, variants and holdout")
	}
	return &stream{files: f}, err
}

func (t *stream) read(ctx context.Context, hosts Hosts) (int, error) {
	named, err := dataset.NameFiles(t.variant, hosts.Addresses)
	if err != nil {
		return 0, err
	}
	if frozen := hosts.Resumed.GetFrozen(); len(frozen) > 0 && json.Unmarshal(frozen, &t.streamState) != nil {
		return 0, input.Bad(errors.New("the checkpoint's columns and scaling are damaged; start again without --resume"))
	}
	surveys, err := t.warmUp(ctx, named, hosts.Session, hosts.Warn, hosts.Resumed.GetPositions())
	if err != nil {
		return 0, err
	}
	if t.dataset, err = dataset.Open(t.variant, t.graph, named, surveys, t.Columns, hosts.Addresses); err != nil {
		return 0, err
	}
	if t.Columns = t.dataset.Columns; t.Scaling == nil {
		err = t.startStream(hosts.Session, surveys)
	}
	return 0, err
}

func (t *stream) prepare(Hosts, int) (Workload, error) {
	shape, err := shapeOf(t.variant, t.dataset, t.dataset.Graph)
	if err != nil {
		return nil, err
	}
	shape.Endless = true
	shape.Step = min(streamExcess*float64(len(shape.Graph.Names)), maxStreamGain) / shape.Zeta / float64(shape.Dimension)
	e, err := experiment.New(t.variant, shape)
	if err != nil {
		return nil, t.variant.Origin.Locate(err)
	}
	t.deployment = placement.Deploy(e, t.dataset.Placement, &messages.Rules{Normalised: true})
	return t, nil
}

func (t *stream) Supply(setup *messages.Setup, h int, run *messages.Run) {
	setup.Rules = proto.CloneOf(setup.Rules)
	setup.Rules.Initial, setup.Tables = t.Start, t.dataset.Order(h, t.Scaling, run.Positions)
}

// Weights are all equal, since a stream's rows weigh in by arriving.
func (t *stream) Weights() []float64 { return slices.Repeat([]float64{1}, len(t.dataset.Shares)) }

func (t *stream) ErrorUnit() float64 { return t.Scaling.TargetScale() }

// warmUp surveys the files. For streams it goes on until they hold enough rows to
// start from, and no more are pouring in.
func (t *stream) warmUp(ctx context.Context, named *dataset.Files, s *session.Session, warn func(string), positions [][]byte) ([]table.Survey, error) {
	wanted, previous, looks := cmp.Or(t.variant.Scenario.Data.Warmup, defaultWarmupRows), -1, 0
	var notice *time.Timer
	defer func() {
		if notice != nil {
			notice.Stop()
		}
	}()
	for {
		surveys, rows, full, err := named.Survey(s, positions)
		if err != nil || t.Scaling != nil || full || rows >= wanted && (rows == previous || looks > maxLooks) {
			return surveys, err
		}
		if err := table.CheckNames(surveys, named.Options()); err != nil {
			return nil, input.Bad(err)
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
func (t *stream) startStream(s *session.Session, surveys []table.Survey) error {
	speaking := 0
	for _, survey := range surveys {
		speaking += min(survey.Rows, 1)
	}
	wanted := max(cmp.Or(t.variant.Scenario.Data.Warmup, defaultWarmupRows), 4*t.Dimension())
	t.Pooled = model.NewMoments(t.Dimension() - 1)
	tally, err := t.measureStreams(s, (wanted+speaking-1)/speaking)
	if err != nil {
		return err
	}
	if t.Pooled.Count() < 2 {
		return dataset.TooFewRows(tally)
	}
	t.Scaling = t.Pooled.Scaling()
	t.Start = t.Scaling.Weights(t.Pooled, t.Pooled.LeastSquares())
	return nil
}

// measureStreams adds to the pooled sums the rows that the hosts have read since the last time.
func (t *stream) measureStreams(s *session.Session, warmupRows int) (table.Tally, error) {
	replies, err := t.dataset.AskForSums(s, nil, warmupRows)
	var tallies [][]byte
	for h, reply := range replies {
		for _, file := range reply.GetReport().GetFiles() {
			if tallies = append(tallies, file.Tally); len(file.Moments) == 0 {
				continue
			}
			fresh, ok := model.Unpack(file.Moments, t.Dimension()-1)
			if !ok {
				return table.Tally{}, fmt.Errorf("the sums of %s cannot be read; install the same actc on every host", t.dataset.HostName(h))
			}
			t.Pooled.Merge(fresh)
		}
	}
	return dataset.MergeTallies(tallies), err
}

// Score covers the last quarter of the rows, in whole points of the curve. Until
// a row follows the warm-up, there are only the warm-up's own to score on.
func (t *stream) Score(r *result.Result, run *messages.Run, tally *messages.Tally) {
	mean := meanEstimate(run)
	if mean == nil {
		return
	}
	linear, account := t.Scaling.Linear(mean), dataset.MergeTallies(run.RowTallies)
	var all, rows uint64
	for _, count := range tally.CurveCounts {
		all += count
	}
	var scores result.Scores
	if all == 0 {
		scores.RMSE, scores.R2 = t.Pooled.Score(linear)
		scores.PooledRMSE = new(rmse(t.Pooled, t.Pooled.LeastSquares()))
		r.Notes = append(r.Notes, "no row has followed the warm-up, so the model is least squares on the warm-up's rows, and is scored on them")
	} else {
		sum := 0.0
		for i := len(tally.CurveCounts) - 1; i >= 0 && 4*rows < all; i-- {
			sum, rows = sum+tally.CurveSums[i], rows+tally.CurveCounts[i]
		}
		scores.RMSE = t.Scaling.TargetScale() * math.Sqrt(sum/float64(rows))
		if deviation := t.Pooled.TargetDeviation(); deviation > 0 {
			scores.R2 = 1 - (scores.RMSE/deviation)*(scores.RMSE/deviation)
		}
	}
	r.Fit = t.dataset.NewFit(linear, nil, account.Used(), scores, account)
}
