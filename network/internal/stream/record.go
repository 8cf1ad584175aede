package stream

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"actc/internal/lists"
	"actc/internal/online"
	"actc/internal/text"
	"actc/messages"
	"actc/network/internal/checkpoint"
	"actc/network/internal/clocked"
	"actc/network/internal/dataset"
	"actc/network/internal/input"
	"actc/network/internal/ledger"
	"actc/network/internal/progress"
	"actc/network/internal/station"
	"actc/network/internal/transport"
	"actc/network/scenario"
)

const (
	series                 = "stream-"
	defaultCheckpointEvery = 2 * time.Second
	// maxHostEvents is the most that a result lists.
	maxHostEvents = 1000
)

// A record is all that the coordinator knows of a stream, and its checkpoint. Agents and files go by
// name, so that they keep what they have learnt whatever is added around them.
type record struct {
	*messages.StreamRecord
	columns dataset.Columns
	warmup  *online.Basis
	basis   *online.Basis // the latest
	agents  map[string]*messages.AgentProgress
	files   map[string]*messages.FileProgress
	busiest uint64 // the most rows of any agent
	// released has the agents of a checkpoint in the first format, which did not name them.
	released []*messages.AgentProgress

	dir             string
	every           time.Duration
	warn            func(string)
	resumed, begun  bool
	changed, failed bool
	saveAt          time.Time
	dialled         map[string]transport.Traffic
}

// openRecord takes up the newest sound checkpoint if the stream is resumed.
func openRecord(config *Config, data scenario.Data, warn func(string)) (*record, error) {
	r := &record{
		StreamRecord: &messages.StreamRecord{Id: max(rand.Uint64(), 1), Known: progress.New(1)},
		agents:       map[string]*messages.AgentProgress{}, files: map[string]*messages.FileProgress{},
		dir: config.CheckpointDir, every: cmp.Or(config.CheckpointEvery, defaultCheckpointEvery), warn: warn,
	}
	if config.Resume {
		names, err := checkpoint.Sound(r.dir, config.Warn)
		if r.resumed = len(names) > 0; r.resumed {
			err = r.read(names[0], data)
		}
		if err != nil {
			return nil, input.Bad(err)
		}
	}
	r.Term++
	if r.Data = dataset.Encode(sourceOf(data)); r.Holders == nil {
		r.Holders = map[string]string{}
	}
	return r, nil
}

// A source is what a resumed stream must share with the one that was saved, but that it may add files.
type source struct {
	Files    []string `json:"files"`
	Target   string   `json:"target"`
	Features []string `json:"features,omitempty"`
	Site     string   `json:"site,omitempty"`
	Missing  []string `json:"missing,omitempty"`
	Dealt    bool     `json:"dealt,omitempty"`
}

func sourceOf(d scenario.Data) source {
	return source{Files: d.Files, Target: d.Target, Features: d.Features, Site: d.Site, Missing: d.Missing, Dealt: d.Agents > 0}
}

func (r *record) read(name string, data scenario.Data) error {
	saved := new(messages.StreamRecord)
	if err := checkpoint.Read(r.dir, name, saved); err != nil {
		return err
	}
	if saved.Id == 0 {
		return r.readReleased(name, data)
	}
	var before source
	unsound := func(p *messages.Standing) bool { return !progress.Sound(p) }
	if json.Unmarshal(saved.Data, &before) != nil || json.Unmarshal(saved.Columns, &r.columns) != nil || r.columns.Layout == nil ||
		unsound(saved.Known) || slices.ContainsFunc(saved.Stations, unsound) {
		return errDamaged
	}
	now := sourceOf(data)
	if gone := slices.DeleteFunc(before.Files, func(file string) bool { return slices.Contains(now.Files, file) }); len(gone) > 0 {
		return r.another("it also follows " + text.List(gone, 4))
	}
	if before.Files, now.Files = nil, nil; !bytes.Equal(dataset.Encode(before), dataset.Encode(now)) {
		return r.another("its target, features, marks for missing values, or way to form agents differ")
	}
	r.StreamRecord, r.warmup = saved, online.UnpackBasis(1, saved.Warmup, r.features())
	if r.basis = online.UnpackBasis(saved.Known.Epoch, saved.Known.Scaling, r.features()); r.basis == nil || r.warmup == nil {
		return errDamaged
	}
	for _, a := range saved.Known.Agents {
		r.agents[a.Name], r.busiest = a, max(r.busiest, a.Rows)
	}
	for _, file := range saved.Known.Files {
		r.files[file.Name], file.Ended, file.Failure = file, false, ""
	}
	return nil
}

var errDamaged = errors.New("the checkpoint's columns and scaling are damaged; start again without --resume")

func (r *record) another(why string) error {
	return fmt.Errorf("the checkpoint in %s is of another scenario: %s; resume with the same flags and files as at the start, "+
		"to which you may add files and hosts, or start again without --resume", r.dir, why)
}

func (r *record) features() int { return len(r.columns.Layout.Features) }

func (r *record) iteration() uint32 { return uint32(min(r.busiest, math.MaxInt32)) }

// start ends the warm-up.
func (r *record) start(columns dataset.Columns, basis *online.Basis) {
	r.columns, r.warmup, r.basis = columns, basis, basis
	_, r.Warmup = basis.Pack()
}

// begin comes before any plan is sent, so that no station runs a stream that cannot be resumed.
func (r *record) begin(now time.Time) error {
	if !r.resumed && !r.begun && r.dir != "" {
		if err := checkpoint.SetAside(r.dir, r.warn); err != nil {
			return input.Bad(err)
		}
	}
	r.begun, r.changed, r.saveAt = true, true, now
	r.work(&clocked.Alarm{Now: now})
	return nil
}

// take adds a station's report. It is not complete if one before it was lost.
func (r *record) take(from *remote, report *messages.StreamReport, now time.Time) (grew, complete bool) {
	p := report.Standing
	if !progress.Sound(p) || r.basis == nil || !report.Whole && from.tally == nil {
		return false, false
	}
	if report.Whole {
		from.tally = r.admit(p.Station, from.address, p.Stride)
	}
	complete = progress.Patch(from.tally, p, report.Points) && (report.Whole || !from.whole && report.Number == from.number+1)
	if from.number, r.changed = report.Number, true; len(p.Dialled) > 0 {
		from.tally.Dialled = p.Dialled
	}
	if basis := online.UnpackBasis(p.Epoch, p.Scaling, r.features()); basis != nil && basis.After(r.basis) {
		r.basis = basis
	}
	for _, a := range p.Agents {
		before := r.agents[a.Name]
		if a.HeardUnixMs = before.GetHeardUnixMs(); a.Rows > before.GetRows() {
			a.HeardUnixMs, grew = now.UnixMilli()-int64(a.QuietMs), true
		}
		if len(a.Links) == 0 {
			a.Links = before.GetLinks()
		}
		if len(a.Alone) == 0 {
			a.Alone = before.GetAlone()
		}
		r.agents[a.Name], r.busiest = a, max(r.busiest, a.Rows)
	}
	for _, file := range p.Files {
		r.files[file.Name] = file
	}
	return grew, complete
}

// admit returns an empty tally for a station. Another that was at its address is no more: it had
// no state of its own, and this one goes on from its last report.
func (r *record) admit(id uint64, address string, stride uint32) *messages.Standing {
	r.Stations = slices.DeleteFunc(r.Stations, func(old *messages.Standing) bool {
		if old.Station != id && old.Address == address {
			progress.Add(r.Known, old)
			old.Station, old.Tally = 0, progress.New(1).Tally
			return len(old.Dialled) == 0
		}
		return old.Station == id
	})
	tally := progress.New(stride)
	tally.Station, tally.Address = id, address
	r.Stations = append(r.Stations, tally)
	return tally
}

// inheritance is what a station goes on from, where it has no state of its own.
func (r *record) inheritance(plan *messages.StreamPlan) *messages.Standing {
	p := new(messages.Standing)
	p.Epoch, p.Scaling = r.basis.Pack()
	var shared []float64
	if summary := progress.Summarise(inOrder(r.agents), nil, r.basis, progress.TargetSize(r.warmup)); summary.Model.Coefficients != nil {
		shared = progress.Pack(summary.Model)
	}
	for _, a := range plan.Setup.Agents {
		if name := plan.Names[a.Id]; r.agents[name] != nil {
			p.Agents = append(p.Agents, r.agents[name])
		} else if shared != nil {
			p.Agents = append(p.Agents, &messages.AgentProgress{Name: name, Model: shared})
		}
	}
	for _, file := range plan.Files {
		if known := r.files[file.Name]; known != nil {
			p.Files = append(p.Files, known)
		}
	}
	return p
}

// book counts the coordinator's own traffic.
func (r *record) book(kind messages.Kind, row *ledger.Row) {
	ledger.CountUnlinked(r.Known.Tally, kind, progress.Point(r.Known, r.busiest), row)
}

func (r *record) countSockets(traffic map[string]transport.Traffic) {
	bits := station.CountDialled(r.Known, traffic, r.dialled, func(address string) (string, bool) { return address, true })
	point := progress.Point(r.Known, r.busiest)
	ledger.Table(r.Known.Tally.Time).Row(point)[ledger.Socket] += bits
	r.dialled = traffic
}

// work saves when that is due, and goes on trying, with one warning, while the disk takes nothing.
// It reports whether this attempt or the one before has failed.
func (r *record) work(clock *clocked.Alarm) (troubled bool) {
	if !r.changed || r.dir == "" || !clock.Due(r.saveAt) {
		return false
	}
	err := r.save()
	if err != nil && !r.failed {
		r.warn(fmt.Sprintf("%v; the stream goes on, and will try again", err))
	}
	troubled = r.failed || err != nil
	if r.failed, r.changed, r.saveAt = err != nil, err != nil, clock.Now.Add(r.every); r.failed {
		r.saveAt = clock.Now.Add(defaultCheckpointEvery)
		clock.Set(r.saveAt)
	}
	return troubled
}

func (r *record) save() error {
	if r.dir == "" || !r.begun {
		return nil
	}
	r.Columns, r.Known.Agents, r.Known.Files = dataset.Encode(r.columns), inOrder(r.agents), inOrder(r.files)
	r.Known.Epoch, r.Known.Scaling = r.basis.Pack()
	if err := checkpoint.Append(r.dir, series, r.StreamRecord); err != nil {
		return err
	}
	checkpoint.KeepOnly(r.dir, series)
	return nil
}

func inOrder[T any](byName map[string]T) []T {
	return lists.Map(slices.Sorted(maps.Keys(byName)), func(name string) T { return byName[name] })
}
