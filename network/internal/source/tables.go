package source

import (
	"encoding/json"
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
// and the account of each file's rows. Given a scaling, they are those of the scaled rows.
func (s *Store) Measure(tables *messages.Tables) (*messages.Report, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	layout, err := decodeLayout(tables)
	if err != nil {
		return nil, err
	}
	if tables.Follow {
		return s.measureStreams(tables, layout)
	}
	values := row.values
	if len(tables.Scaling) > 0 {
		_, scaling, err := decodeScaled(tables)
		if err != nil {
			return nil, err
		}
		u := make([]float64, scaling.Dimension())
		values = func(r row) ([]float64, float64) {
			x, y := r.values()
			return u[:len(x)], scaling.Apply(x, y, u)
		}
	}
	report := &messages.Report{Files: make([]*messages.FileStatus, len(tables.Files))}
	for _, share := range tables.Shares {
		training, heldOut := model.NewMoments(len(layout.Features)), model.NewMoments(len(layout.Features))
		err := s.deal(tables, layout, share, func(r row, held bool) {
			if held {
				heldOut.Add(values(r))
			} else {
				training.Add(values(r))
			}
		})
		if err != nil {
			return nil, err
		}
		report.Agents = append(report.Agents, &messages.AgentStatus{Moments: training.Pack(), HeldOut: heldOut.Pack()})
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

// Resampled returns sources that go over each share's training rows again and again.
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
		var training []row
		err := s.deal(setup.Tables, layout, share, func(r row, held bool) {
			if !held {
				training = append(training, r)
			}
		})
		if err != nil {
			return nil, err
		}
		sources[i] = newResampled(training, scaling, root.With(uint64(setup.Agents[i].Id)))
	}
	return sources, nil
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
	rows, err := f.table.Rows(layout)
	if err != nil {
		return err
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
