package stream

import (
	"encoding/json"
	"strings"

	"gonum.org/v1/gonum/floats"

	"actc/internal/model"
	"actc/internal/online"
	"actc/internal/table/label"
	"actc/messages"
	"actc/network/internal/checkpoint"
	"actc/network/internal/dataset"
	"actc/network/internal/ledger"
	"actc/network/internal/progress"
	"actc/network/scenario"
)

// readReleased takes up a checkpoint of the first release, whose streams ran in lockstep. The
// coordinator's part has all that is needed. It names neither files nor agents, so they go by their order.
func (r *record) readReleased(name string, data scenario.Data) error {
	saved := new(messages.Checkpoint)
	if err := checkpoint.Read(r.dir, name, saved); err != nil {
		return err
	}
	run := saved.Current
	if len(run.GetFrozen()) == 0 {
		return r.another("it is not of a stream")
	}
	var frozen struct {
		dataset.Columns
		Scaling *model.Scaling
		Pooled  *model.Moments
		Start   []float64
	}
	if json.Unmarshal(run.Frozen, &frozen) != nil || frozen.Layout == nil || frozen.Pooled == nil {
		return errDamaged
	}
	m := frozen.Dimension()
	basis := online.UnpackBasis(1, frozen.Pooled.Pack(), m-1)
	if basis == nil || !frozen.Scaling.Fits(m-1) || len(frozen.Start) != m || run.Tally == nil || run.Stride == 0 {
		return errDamaged
	}
	spelt := func(given, chosen string) bool {
		return strings.HasPrefix(label.Key(chosen), label.Key(given)) && (given == "") == (chosen == "")
	}
	if len(data.Files) < len(run.Positions) || !spelt(data.Target, frozen.Layout.Target) || !spelt(data.Site, frozen.Layout.Site) {
		return r.another("its files, target or site differ")
	}
	r.start(frozen.Columns, basis)
	for i, mark := range run.Positions {
		r.files[data.Files[i]] = &messages.FileProgress{Name: data.Files[i], Mark: mark}
	}
	for k := range run.Down {
		estimate := frozen.Start
		if len(run.Estimates) == m*len(run.Down) && run.DivergedAt == 0 {
			estimate = run.Estimates[k*m:][:m]
		}
		r.released = append(r.released, &messages.AgentProgress{Rows: uint64(run.Iteration), Model: progress.Pack(frozen.Scaling.Linear(estimate))})
	}
	r.HostEvents, r.ReallocatedAt, r.busiest = run.HostEvents, run.ReallocatedAt, uint64(run.Iteration)

	past := progress.New(run.Stride)
	floats.Scale(frozen.Scaling.TargetScale()*frozen.Scaling.TargetScale(), run.Tally.CurveSums)
	progress.Point(past, r.busiest)
	if ledger.MergeWindow(past.Tally, run.Tally, 0); progress.Sound(past) {
		r.Known = past
	}
	return nil
}

// nameReleased gives the agents of such a checkpoint their names, now that they are formed.
func (r *record) nameReleased(names []string) {
	for k, a := range r.released[:min(len(r.released), len(names))] {
		a.Name, r.agents[names[k]] = names[k], a
	}
	r.released = nil
}
