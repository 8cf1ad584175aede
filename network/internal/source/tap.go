package source

import (
	"encoding/json"
	"errors"

	"actc/internal/model"
	"actc/internal/table"
	"actc/messages"
)

// A tap is one followed file. It outlasts the agents, who are set up anew when the scaling changes.
type tap struct {
	stream *table.Stream
	// learnt is where a resumed run goes on; pending are the usable rows read beyond it.
	learnt  table.Mark
	pending []entry
	fresh   *model.Moments // of the rows read since it was last measured
	strays  uint64         // rows whose site has no agent on this host
}

// An entry is a row in the user's units.
type entry struct {
	x    []float64
	y    float64
	site string
	end  table.Mark
}

// read moves one more row to pending, if one has arrived.
func (t *tap) read(layout *table.Layout) bool {
	if t.stream.Buffered() == 0 {
		return false
	}
	x := make([]float64, len(layout.Features))
	y, site, ok := t.stream.Next(layout, x)
	if ok {
		if t.fresh == nil {
			t.fresh = model.NewMoments(len(x))
		}
		t.fresh.Add(x, y)
		t.pending = append(t.pending, entry{x, y, site, t.stream.Mark()})
	}
	return ok
}

// commit notes that the first rows of pending have been learnt.
func (t *tap) commit(rows int) {
	if rows > 0 {
		t.learnt, t.pending = t.pending[rows-1].end, t.pending[rows:]
	}
	if len(t.pending) == 0 {
		t.learnt = t.stream.Mark() // past any that were dropped
	}
}

func (t *tap) status() (*messages.FileStatus, error) {
	position, positionErr := json.Marshal(t.learnt)
	tally, tallyErr := json.Marshal(t.learnt.Tally)
	status := &messages.FileStatus{Found: true, Strays: t.strays, Position: position, Tally: tally}
	var err error
	if len(t.pending) == 0 {
		status.Ended, err = t.stream.Ended()
	}
	return status, errors.Join(positionErr, tallyErr, err)
}

// measureStreams returns the moments of the rows that the shares' files have given since the
// last time. It first takes the warm-up's rows, which only count in these sums.
func (s *Store) measureStreams(tables *messages.Tables, layout *table.Layout) (*messages.Report, error) {
	taps, err := s.taps(tables)
	if err != nil {
		return nil, err
	}
	report := new(messages.Report)
	for _, t := range taps {
		status := new(messages.FileStatus)
		if t != nil {
			for range tables.WarmupRows {
				if !t.read(layout) {
					break
				}
				t.commit(len(t.pending))
			}
			if status, err = t.status(); err != nil {
				return nil, err
			}
			if t.fresh != nil {
				status.Moments, t.fresh = t.fresh.Pack(), nil
			}
		}
		report.Files = append(report.Files, status)
	}
	return report, nil
}

// taps has an entry for each file, which is nil if no share reads it.
func (s *Store) taps(tables *messages.Tables) ([]*tap, error) {
	taps := make([]*tap, len(tables.Files))
	for _, share := range tables.Shares {
		for _, number := range share.Files {
			if taps[number] == nil {
				f, err := s.open(tables, int(number))
				if err != nil {
					return nil, err
				}
				taps[number] = f.tap
			}
		}
	}
	return taps, nil
}
