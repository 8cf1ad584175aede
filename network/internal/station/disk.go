package station

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"actc/internal/model"
	"actc/messages"
	"actc/network/internal/checkpoint"
	"actc/network/internal/clocked"
	"actc/network/internal/progress"
)

const (
	// saveEvery is the most that a node's model and checkpoint are behind.
	saveEvery = 5 * time.Second
	// keptStreams that have ended keep their checkpoints. The coordinator's serves for older ones.
	keptStreams = 8

	seriesFormat = "stream-%016x-"
)

// A disk keeps a station's checkpoints and its model, if its node has a folder for them.
type disk struct {
	*station
	dir     string
	changed bool
	next    time.Time
	failing bool
	// targetSize is that of the scaling that the station started from.
	targetSize float64
}

// savedStreams lists the streams that have checkpoints in a folder, the longest unchanged first.
func savedStreams(dir string) (ids []uint64) {
	changed := map[uint64]time.Time{}
	for _, name := range checkpoint.List(dir, "stream-") {
		var id uint64
		info, err := os.Stat(checkpoint.Path(dir, name))
		if _, scanErr := fmt.Sscanf(name, seriesFormat, &id); dir != "" && err == nil && scanErr == nil && changed[id].IsZero() {
			ids, changed[id] = append(ids, id), info.ModTime()
		}
	}
	slices.SortFunc(ids, func(a, b uint64) int { return changed[a].Compare(changed[b]) })
	return ids
}

func (d *disk) prefix() string { return fmt.Sprintf(seriesFormat, d.id) }

func (d *disk) pattern() string { return checkpoint.Path(d.dir, d.prefix()+"*") }

// read returns the newest sound checkpoint, or nil.
func (d *disk) read() *messages.StationState {
	if d.dir == "" {
		return nil
	}
	for _, name := range checkpoint.List(d.dir, d.prefix()) {
		saved := new(messages.StationState)
		err := checkpoint.Read(d.dir, name, saved)
		if err == nil && progress.Sound(saved.Standing) {
			return saved
		}
		d.warn(fmt.Sprintf("checkpoint %s is damaged, so an older one or the coordinator's is used", checkpoint.Path(d.dir, name)))
	}
	return nil
}

func (d *disk) write(state *messages.StationState) error {
	return checkpoint.Append(d.dir, d.prefix(), state)
}

func (d *disk) work(clock *clocked.Alarm) {
	if d.dir != "" && d.changed && clock.Due(d.next) {
		if d.save(clock.Now, false); d.changed {
			clock.Set(d.next)
		}
	}
}

// save goes on trying, with one warning, for as long as the disk takes nothing.
func (d *disk) save(now time.Time, ended bool) {
	if d.dir == "" {
		return
	}
	d.refresh(now)
	err := cmp.Or(
		d.write(&messages.StationState{Plan: d.plan, Standing: d.own, Rates: d.crew.rates, Coordinator: d.post.coordinator, Ended: ended, Term: d.savedTerm(ended)}),
		d.saveModel(),
	)
	if err != nil && !d.failing {
		d.warn(fmt.Sprintf("%v; the stream goes on, and the node will try again", err))
	}
	if d.failing, d.changed, d.next = err != nil, err != nil, now.Add(saveEvery); ended {
		d.tidy(err)
	}
}

// savedTerm is 0 for a stream that has only given way here, and may go on elsewhere.
func (d *disk) savedTerm(ended bool) uint32 {
	if ended {
		return d.node.ended[d.id]
	}
	return d.term
}

// end marks as ended a stream that the node has a checkpoint of but is not running.
func (d *disk) end() {
	if saved := d.read(); saved != nil && !saved.Ended {
		saved.Ended, saved.Term = true, d.savedTerm(true)
		d.tidy(d.write(saved))
	}
}

// tidy follows the last checkpoint of a stream. If that failed, an older one must not bring the stream back.
func (d *disk) tidy(failure error) {
	if failure != nil {
		checkpoint.Prune(d.dir, d.prefix(), "", 0)
	}
	ids := savedStreams(d.dir)
	for _, id := range ids[:max(len(ids)-keptStreams, 0)] {
		if !slices.ContainsFunc(d.node.stations, func(s *station) bool { return s.id == id }) {
			checkpoint.Prune(d.dir, fmt.Sprintf(seriesFormat, id), "", 0)
		}
	}
}

func (d *disk) saveModel() error {
	if d.targetSize == 0 {
		d.targetSize = progress.TargetSize(d.crew.start)
	}
	summary := progress.Summarise(d.own.Agents, nil, d.crew.basis(), d.targetSize)
	if summary.Model.Coefficients == nil {
		return nil
	}
	rows, _ := progress.Rows(d.own.Files)
	name := "model.json"
	if !d.node.first(d.station) {
		name = fmt.Sprintf("model-%016x.json", d.id)
	}
	saved := model.New(d.files.layout, summary.Model, rows, summary.RMSE)
	if d.plan.PerSite {
		sites := map[string]model.Linear{}
		for k, a := range d.own.Agents {
			if own := summary.Own(k, a); own.Coefficients != nil {
				sites[d.plan.Sites[k]] = own
			}
		}
		saved.SetSites(d.files.layout.Site, sites)
	}
	return saved.Save(filepath.Join(d.dir, name))
}
