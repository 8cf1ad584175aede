package source

import (
	"encoding/json"
	"errors"
	"fmt"

	"actc/agent/data"
	"actc/internal/model"
	"actc/internal/random"
	"actc/internal/table"
	"actc/messages"
)

// A row is one of a table's usable rows.
type row struct {
	of    *table.Rows
	index int
}

func (r row) values() (x []float64, y float64) {
	features := len(r.of.X) / len(r.of.Y)
	return r.of.X[r.index*features:][:features], r.of.Y[r.index]
}

// Measure returns the moments of each share's rows, which are all that leaves the host,
// and the account of each file's rows.
func (s *Store) Measure(tables *messages.Tables) (*messages.Report, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	layout, err := decodeLayout(tables)
	if err != nil {
		return nil, err
	}
	report := &messages.Report{Files: make([]*messages.FileStatus, len(tables.Files))}
	for _, share := range tables.Shares {
		training, heldOut := model.NewMoments(len(layout.Features)), model.NewMoments(len(layout.Features))
		err := s.deal(tables, layout, share, func(r row, held bool) {
			if held {
				heldOut.Add(r.values())
			} else {
				training.Add(r.values())
			}
		})
		if err != nil {
			return nil, err
		}
		status := new(messages.AgentStatus)
		status.Moments, err = json.Marshal(training)
		if err == nil {
			status.HeldOut, err = json.Marshal(heldOut)
		}
		if err != nil {
			return nil, errors.New("some values are too large to square; rescale them, or mark them with --missing")
		}
		report.Agents = append(report.Agents, status)
	}
	for i, name := range tables.Files {
		report.Files[i] = new(messages.FileStatus)
		if f := s.files[fileKey{name, string(tables.Options)}]; f != nil && f.layout == string(tables.Layout) {
			if report.Files[i].Tally, err = json.Marshal(f.rows.Tally); err != nil {
				return nil, err
			}
		}
	}
	return report, nil
}

// Resampled returns sources that draw each share's training rows with replacement.
func (s *Store) Resampled(setup *messages.Setup) ([]data.Source, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	layout, scaling, err := decodeScaled(setup.Tables)
	if err != nil {
		return nil, err
	}
	root := random.Root(setup.Seed, setup.Run, random.ForSamples)
	sources := make([]data.Source, len(setup.Agents))
	for i, share := range setup.Tables.Shares {
		source := &resampled{key: root.With(uint64(setup.Agents[i].Id)), scaling: scaling}
		err := s.deal(setup.Tables, layout, share, func(r row, held bool) {
			if !held {
				source.rows = append(source.rows, r)
			}
		})
		if err != nil {
			return nil, err
		}
		sources[i] = source
	}
	return sources, nil
}

type resampled struct {
	rows    []row
	key     random.Key
	scaling *model.Scaling
}

func (r *resampled) Sample(iteration int, u []float64) (float64, bool) {
	if len(r.rows) == 0 {
		return 0, false
	}
	x, y := r.rows[r.key.With(uint64(iteration)).Below(len(r.rows))].values()
	return r.scaling.Apply(x, y, u), true
}

// deal visits the rows of a share, and says which are held out. That choice depends
// on the seed alone, so it is the same in every run and on every host.
func (s *Store) deal(tables *messages.Tables, layout *table.Layout, share *messages.Share, visit func(r row, held bool)) error {
	root, next := random.Root(tables.HoldoutSeed, 0, random.ForHoldout), int(share.Part)
	for _, number := range share.Files {
		f, err := s.open(tables, int(number))
		if err == nil {
			err = f.lay(layout, string(tables.Layout))
		}
		if err != nil {
			return err
		}
		take := func(index int) {
			visit(row{f.rows, index}, root.With(uint64(number)).With(uint64(index)).Float() < tables.Holdout)
		}
		if share.Parts == 0 {
			for _, index := range f.bySite[share.Site] {
				take(int(index))
			}
			continue
		}
		for ; next < len(f.rows.Y); next += int(share.Parts) {
			take(next)
		}
		next -= len(f.rows.Y)
	}
	return nil
}

// lay turns the table into rows, unless it has already done so for this layout.
func (f *file) lay(layout *table.Layout, encoded string) error {
	if f.layout == encoded {
		return nil
	}
	rows := new(table.Rows)
	if f.stream == nil || f.table != nil && f.table.Survey().Rows > 0 {
		var err error
		if rows, err = f.table.Rows(layout); err != nil {
			return err
		}
	}
	f.layout, f.rows, f.bySite = encoded, rows, map[string][]uint32{}
	for index, site := range rows.Site {
		f.bySite[rows.Sites[site]] = append(f.bySite[rows.Sites[site]], uint32(index))
	}
	return nil
}

func decodeLayout(tables *messages.Tables) (*table.Layout, error) {
	layout := new(table.Layout)
	if err := json.Unmarshal(tables.Layout, layout); err != nil || len(layout.Features) > table.MaxFeatures {
		return nil, fmt.Errorf("the order's choice of columns is damaged (%d bytes)", len(tables.Layout))
	}
	return layout, nil
}

func decodeScaled(tables *messages.Tables) (*table.Layout, *model.Scaling, error) {
	layout, err := decodeLayout(tables)
	if err != nil {
		return nil, nil, err
	}
	scaling := new(model.Scaling)
	if err := json.Unmarshal(tables.Scaling, scaling); err != nil || !scaling.Fits(len(layout.Features)) {
		return nil, nil, fmt.Errorf("the order's scaling does not fit its %d features", len(layout.Features))
	}
	return layout, scaling, nil
}
