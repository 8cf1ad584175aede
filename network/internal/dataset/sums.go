package dataset

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"actc/internal/model"
	"actc/internal/table"
	"actc/messages"
	"actc/network/internal/host"
	"actc/network/internal/input"
	"actc/network/internal/session"
)

const (
	// maxSums bounds the agents times the square of the dimension: 2 GiB of sums, or less with 32-bit addresses.
	maxSums = host.MaxNumbers / 2
	// aloneWork bounds the least squares of every agent alone, in agents times dimension cubed.
	aloneWork = 3e8
)

// Sums are what the agents' moments tell of whole tables.
type Sums struct {
	Rows     []int     // by agent, for training
	Leverage []float64 // by agent: its share of the sum of |u|²
	Tally    table.Tally
	Scaling  *model.Scaling

	Training, HeldOut Pooled
	Best              []float64      // least squares on all rows, as an agent's estimate
	Alone             []model.Linear // on each agent's, unless that takes too long

	Notes, Warnings []string
}

// Pooled holds the moments of some rows twice. Nearly collinear columns take huge coefficients
// of opposite signs, whose error is lost in rounding unless it comes from the scaled rows.
type Pooled struct{ Plain, Scaled *model.Moments }

// CheckSums refuses tables whose sums would not fit in memory.
func (d *Dataset) CheckSums() error {
	if n, m := int64(len(d.Shares)), int64(d.Dimension()); n*m*m > maxSums {
		return fmt.Errorf("%d agents with %d features would hold over %g GiB of sums; "+
			"use fewer agents, or name fewer columns with --features", n, m-1, 4.0*maxSums/(1<<30))
	}
	return nil
}

// Measure has the hosts sum their rows, as they are and then under the scaling that this gives.
func (d *Dataset) Measure(s *session.Session) (*Sums, error) {
	sums := new(Sums)
	affordable := float64(len(d.Shares))*math.Pow(float64(d.Dimension()), 3) <= aloneWork
	var err error
	sums.Training.Plain, sums.HeldOut.Plain, err = d.pool(s, sums, func(own *model.Moments) {
		if sums.Rows = append(sums.Rows, own.Count()); affordable {
			sums.Alone = append(sums.Alone, own.LeastSquares())
		}
	})
	if err != nil {
		return nil, err
	}
	if rows, held := sums.Training.Plain.Count(), sums.HeldOut.Plain.Count(); rows < 2 && held > 0 {
		return nil, input.Bad(fmt.Errorf("%d rows are held out, which leaves %d to learn from; lower --holdout", held, rows))
	} else if rows < 2 {
		return nil, TooFewRows(sums.Tally)
	}
	sums.Scaling = sums.Training.Plain.Scaling()
	sums.Training.Scaled, sums.HeldOut.Scaled, err = d.pool(s, sums, func(own *model.Moments) {
		sums.Leverage = append(sums.Leverage, float64(own.Count())+own.Power())
	})
	if err != nil {
		return nil, err
	}
	floats.Scale(1/floats.Sum(sums.Leverage), sums.Leverage)
	best := sums.Training.Scaled.LeastSquares()
	sums.Best = slices.Concat(best.Coefficients, []float64{best.Intercept})
	sums.remark(d)
	return sums, nil
}

// pool shows each agent's training sums to visit, and adds them up in the agents' order, so
// that the result does not depend on the hosts.
func (d *Dataset) pool(s *session.Session, sums *Sums, visit func(*model.Moments)) (training, heldOut *model.Moments, err error) {
	statuses, err := d.gather(s, sums)
	features := d.Dimension() - 1
	training, heldOut = model.NewMoments(features), model.NewMoments(features)
	for k, status := range statuses {
		own, ownOK := model.Unpack(status.Moments, features)
		held, heldOK := model.Unpack(status.HeldOut, features)
		if !ownOK || !heldOK {
			return nil, nil, fmt.Errorf("the sums of agent %s cannot be read; install the same actc on every host", d.Graph.Names[k])
		}
		visit(own)
		training.Merge(own)
		heldOut.Merge(held)
	}
	return training, heldOut, err
}

// gather returns each agent's sums, and notes the account of the rows.
func (d *Dataset) gather(s *session.Session, sums *Sums) ([]*messages.AgentStatus, error) {
	s.Resize(len(d.Members))
	replies, err := d.AskForSums(s, sums.Scaling, 0)
	if err != nil {
		return nil, err
	}
	statuses, tallies := make([]*messages.AgentStatus, len(d.Shares)), make([][]byte, len(d.Names))
	for h, reply := range replies {
		report := reply.GetReport()
		if len(report.GetAgents()) != len(d.Members[h]) || len(report.GetFiles()) != len(d.Names) {
			return nil, fmt.Errorf("host %s was lost before it had summed its rows; start it again, and then the run", s.Address(h))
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
	sums.Tally = MergeTallies(tallies)
	return statuses, nil
}

// remark points out what makes a fit less than it seems.
func (sums *Sums) remark(d *Dataset) {
	if rows := sums.Training.Plain.Count(); rows <= d.Dimension() {
		sums.Warnings = append(sums.Warnings, fmt.Sprintf("there are %d rows for %d coefficients, so the model can fit them exactly and still predict badly; "+
			"add rows, or name fewer columns with --features", rows, d.Dimension()))
	}
	if dropped := sums.Tally.Read - sums.Tally.Used(); 2*dropped > sums.Tally.Read {
		sums.Warnings = append(sums.Warnings, fmt.Sprintf("%d of %d rows are dropped: %s; choose fuller columns with --features",
			dropped, sums.Tally.Read, sums.Tally.Why()))
	}
	if d.Data.Holdout > 0 && sums.HeldOut.Plain.Count() == 0 {
		sums.Warnings = append(sums.Warnings, fmt.Sprintf("a holdout of %v drew none of the %d rows; raise --holdout",
			d.Data.Holdout, sums.Training.Plain.Count()))
	}
	idle := 0
	for _, rows := range sums.Rows {
		if rows == 0 {
			idle++
		}
	}
	if idle > 0 {
		sums.Notes = append(sums.Notes, fmt.Sprintf("agents with no row to learn from only relay: %d of %d", idle, len(sums.Rows)))
	}
}
