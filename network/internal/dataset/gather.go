package dataset

import (
	"fmt"
	"slices"

	"actc/internal/model"
	"actc/internal/table"
	"actc/messages"
	"actc/network/internal/session"
)

// measured is what one exchange tells of the rows. Its lists are in the agents' order, so that
// what is made of them does not depend on the hosts.
type measured struct {
	training, heldOut []*model.Moments
	statuses          []*messages.AgentStatus // without their moments
	tally             table.Tally             // only with no screen or scaling
}

// A measurer asks the hosts about their rows.
type measurer struct {
	*Dataset
	session *session.Session
}

// gather has the hosts measure the rows that pass a screen. Any of the last three may be nil.
func (d measurer) gather(screen *messages.Screen, scaling *model.Scaling, validation *messages.Validation) (measured, error) {
	replies, err := d.exchange(d.session, func(h int) *messages.Order {
		order := d.screenedOrder(h, screen, scaling)
		order.Validation = validation
		return &messages.Order{Task: &messages.Order_Measure{Measure: order}}
	})
	if err != nil {
		return measured{}, err
	}
	statuses, tallies := make([]*messages.AgentStatus, len(d.Selections)), make([][]byte, len(d.Names))
	for h, reply := range replies {
		report := reply.GetReport()
		if len(report.GetAgents()) != len(d.Members[h]) || len(report.GetFiles()) != len(d.Names) {
			return measured{}, fmt.Errorf("host %s was lost before it had measured its rows; start it again, and then the run", d.session.Address(h))
		}
		for i, k := range d.Members[h] {
			statuses[k] = report.Agents[i]
		}
		for i, file := range report.Files {
			if len(file.Tally) > 0 {
				tallies[i] = file.Tally
			}
		}
	}
	rows, features := measured{statuses: statuses, tally: MergeTallies(tallies)}, d.Dimension()-1
	none := model.NewMoments(features) // most agents hold no row out
	for k, status := range statuses {
		own, ownOK := model.Unpack(status.Moments, features)
		held, heldOK := model.Unpack(status.HeldOut, features)
		if !ownOK || !heldOK || !d.sound(status, screen == nil && scaling == nil && own.Rows > 1) {
			return measured{}, fmt.Errorf("the moments of agent %s cannot be read; install the same actc on every host", d.Graph.Names[k])
		}
		if held.Rows == 0 {
			held = none
		}
		rows.training, rows.heldOut = append(rows.training, own), append(rows.heldOut, held)
		status.Moments, status.HeldOut = nil, nil
	}
	return rows, nil
}

// sound reports whether what another host says of an agent's rows fits the files and columns.
func (d measurer) sound(status *messages.AgentStatus, needsBulk bool) bool {
	if bulk := status.Bulk; needsBulk && (len(bulk.GetMedians()) != d.Dimension() || len(bulk.GetDeviations()) != d.Dimension()) {
		return false
	}
	return !slices.ContainsFunc(status.Outliers, func(o *messages.Outlier) bool {
		return o.File >= uint32(len(d.Names)) || o.Column >= uint32(d.Dimension())
	})
}
