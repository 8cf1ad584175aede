package source

import (
	"encoding/json"
	"fmt"

	"actc/agent/data"
	"actc/internal/model"
	"actc/internal/random"
	"actc/internal/table"
	"actc/messages"
	"actc/network/internal/outlier"
)

// A row is one of a table's usable rows.
type row struct {
	of    *table.Rows
	file  uint32 // its place in the order's list
	index int32
}

func (r row) values() (x []float64, y float64) {
	features := len(r.of.X) / len(r.of.Y)
	return r.of.X[int(r.index)*features:][:features], r.of.Y[r.index]
}

// Measure returns the moments of each share's rows, which are all that leaves the host,
// and the account of each file's rows. Given a scaling, they are those of the scaled rows.
func (s *Store) Measure(tables *messages.Tables) (*messages.Report, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.measureTables(tables)
}

// Resampled returns sources that go over each share's training rows again and again.
func (s *Store) Resampled(setup *messages.Setup) ([]data.Source, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	layout, scaling, err := decodeScaled(setup.Tables)
	if err != nil {
		return nil, err
	}
	judge, err := outlier.NewJudge(setup.Tables.Screen, len(setup.Tables.Shares), len(layout.Features))
	if err != nil {
		return nil, err
	}
	root := random.Root(setup.Seed, setup.Run, random.ForSamples)
	sources := make([]data.Source, len(setup.Agents))
	for i := range setup.Tables.Shares {
		rows, err := s.split(setup.Tables, layout, judge, i)
		if err != nil {
			return nil, err
		}
		sources[i] = newResampled(rows.training, scaling, root.With(uint64(setup.Agents[i].Id)))
	}
	return sources, nil
}

// agentRows are those of one agent that pass a screen, and the worst of the training rows that do not.
type agentRows struct {
	training, heldOut []row
	outliers          []*messages.Outlier
}

func (s *Store) split(tables *messages.Tables, layout *table.Layout, judge *outlier.Judge, agent int) (rows agentRows, err error) {
	err = s.deal(tables, layout, tables.Shares[agent], func(r row, held bool) {
		x, y := r.values()
		switch passes := judge.Passes(agent, x, y); {
		case passes && held:
			rows.heldOut = append(rows.heldOut, r)
		case passes:
			rows.training = append(rows.training, r)
		case !held:
			if o := judge.Describe(agent, x, y); o != nil {
				o.File, o.Line = r.file, uint32(r.of.Lines[r.index])
				rows.outliers = outlier.Worst(rows.outliers, o)
			}
		}
	})
	return rows, err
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
			visit(row{f.rows, number, int32(index)}, root.With(uint64(number)).With(uint64(index)).Float() < tables.Holdout)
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
