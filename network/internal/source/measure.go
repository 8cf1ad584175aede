package source

import (
	"encoding/json"
	"errors"

	"actc/internal/model"
	"actc/messages"
	"actc/network/internal/outlier"
)

// measureTables reports the moments of each agent's rows that pass the screen, scaled if there is a
// scaling. What does not change from one exchange to the next is sent only with the first, which has neither.
func (s *Store) measureTables(tables *messages.Tables) (*messages.Report, error) {
	layout, err := decodeLayout(tables)
	if err != nil {
		return nil, err
	}
	m := measurement{features: len(layout.Features), validation: tables.Validation}
	if len(tables.Scaling) > 0 {
		if _, m.scaling, err = decodeScaled(tables); err != nil {
			return nil, err
		}
	}
	if v := m.validation; v != nil && (m.scaling == nil || len(v.Shared) != m.features+1) {
		return nil, errors.New("the order's cross-validation does not fit its features")
	}
	judge, err := outlier.NewJudge(tables.Screen, len(tables.Shares), m.features)
	if err != nil {
		return nil, err
	}
	first, report := m.scaling == nil && tables.Screen == nil, new(messages.Report)
	for i := range tables.Shares {
		rows, err := s.split(tables, layout, judge, i)
		if err != nil {
			return nil, err
		}
		status := m.measure(rows)
		if first {
			status.Bulk = outlier.Bulk(plain(rows.training), len(rows.training), m.features)
		}
		report.Agents = append(report.Agents, status)
	}
	for _, name := range tables.Files {
		status := new(messages.FileStatus)
		if f := s.files[fileKey{name, string(tables.Options)}]; first && f != nil && f.layout == string(tables.Layout) {
			if status.Tally, err = json.Marshal(f.rows.Tally); err != nil {
				return nil, err
			}
		}
		report.Files = append(report.Files, status)
	}
	return report, nil
}

// A measurement is what one order asks of each agent's rows.
type measurement struct {
	features   int
	scaling    *model.Scaling
	validation *messages.Validation
}

func (m measurement) measure(rows agentRows) *messages.AgentStatus {
	training := model.MomentsOf(m.scaled(rows.training), m.features)
	status := &messages.AgentStatus{
		Moments: training.Pack(), HeldOut: model.MomentsOf(m.scaled(rows.heldOut), m.features).Pack(), Outliers: rows.outliers,
	}
	v := m.validation
	if v == nil || len(rows.training) == 0 || len(rows.heldOut) > 0 {
		return status
	}
	variation := model.Variation{Offset: v.OffsetVariance, Slope: v.SlopeVariance}
	status.Optimism = model.Optimism(m.scaled(rows.training), training, v.Shared, variation, int(v.Rows))
	if own := plain(rows.training); v.Alone && len(rows.training) > 1 {
		status.AloneRmse = model.MomentsOf(own, m.features).LeaveOneOut(own)
	}
	return status
}

func plain(rows []row) model.Rows {
	return func(yield func([]float64, float64) bool) {
		for _, r := range rows {
			if !yield(r.values()) {
				return
			}
		}
	}
}

// scaled leaves the rows as they are if there is no scaling.
func (m measurement) scaled(rows []row) model.Rows {
	if m.scaling == nil {
		return plain(rows)
	}
	return func(yield func([]float64, float64) bool) {
		u := make([]float64, m.features+1)
		for x, y := range plain(rows) {
			if d := m.scaling.Apply(x, y, u); !yield(u[:m.features], d) {
				return
			}
		}
	}
}
