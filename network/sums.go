package network

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"actc/internal/model"
	"actc/internal/table"
	"actc/messages"
	"actc/network/internal/session"
)

const (
	// maxSums bounds the agents times the square of the dimension: 2 GiB of sums.
	maxSums = 1 << 29
	// aloneWork bounds the least squares of every agent alone, in agents times dimension cubed.
	aloneWork = 3e8
)

// sums is what the agents' sums tell of whole tables.
type sums struct {
	rows     []int     // by agent, for training
	leverage []float64 // by agent: its share of the sum of |u|²
	tally    table.Tally

	training, heldOut scoring
	best              []float64      // least squares on all rows, as an agent's estimate
	alone             []model.Linear // on each agent's, unless that takes too long
}

// scoring holds the sums of some rows twice. Nearly collinear columns take huge coefficients
// of opposite signs, whose error is lost in rounding unless it comes from the scaled rows.
type scoring struct{ plain, scaled *model.Moments }

func (e *experiment) checkSums() error {
	if n := len(e.graph.Names); !e.following() && n*e.dimension*e.dimension > maxSums {
		return fmt.Errorf("%d agents with %d features would hold over 2 GiB of sums; "+
			"use fewer agents, or name fewer columns with --features", n, e.dimension-1)
	}
	return nil
}

// measure has the hosts sum their rows, as they are and then under the scaling that this gives.
func (e *experiment) measure(s *session.Session) error {
	t := e.tables
	affordable := float64(len(t.shares))*math.Pow(float64(e.dimension), 3) <= aloneWork
	var err error
	t.training.plain, t.heldOut.plain, err = e.pool(s, func(own *model.Moments) {
		if t.rows = append(t.rows, own.Count()); affordable {
			t.alone = append(t.alone, own.LeastSquares())
		}
	})
	if err != nil {
		return err
	}
	if rows, held := t.training.plain.Count(), t.heldOut.plain.Count(); rows < 2 && held > 0 {
		return badInput(fmt.Errorf("%d rows are held out, which leaves %d to learn from; lower --holdout", held, rows))
	} else if rows < 2 {
		return tooFewRows(t.tally)
	}
	t.Scaling = t.training.plain.Scaling()
	t.training.scaled, t.heldOut.scaled, err = e.pool(s, func(own *model.Moments) {
		t.leverage = append(t.leverage, float64(own.Count())+own.Power())
	})
	if err != nil {
		return err
	}
	floats.Scale(1/floats.Sum(t.leverage), t.leverage)
	best := t.training.scaled.LeastSquares()
	t.best = slices.Concat(best.Coefficients, []float64{best.Intercept})
	e.remark()
	return e.linkHeavyAgents()
}

// pool shows each agent's training sums to visit, and adds them up in the agents' order, so
// that the result does not depend on the hosts.
func (e *experiment) pool(s *session.Session, visit func(*model.Moments)) (training, heldOut *model.Moments, err error) {
	statuses, err := e.gather(s)
	features := e.dimension - 1
	training, heldOut = model.NewMoments(features), model.NewMoments(features)
	for k, status := range statuses {
		own, ownOK := model.Unpack(status.Moments, features)
		held, heldOK := model.Unpack(status.HeldOut, features)
		if !ownOK || !heldOK {
			return nil, nil, fmt.Errorf("the sums of agent %s cannot be read; install the same actc on every host", e.graph.Names[k])
		}
		visit(own)
		training.Merge(own)
		heldOut.Merge(held)
	}
	return training, heldOut, err
}

// gather returns each agent's sums, and notes the account of the rows.
func (e *experiment) gather(s *session.Session) ([]*messages.AgentStatus, error) {
	t := e.tables
	s.Resize(len(e.members))
	replies, err := e.askForSums(s, 0)
	if err != nil {
		return nil, err
	}
	statuses, tallies := make([]*messages.AgentStatus, len(t.shares)), make([][]byte, len(t.names))
	for h, reply := range replies {
		report := reply.GetReport()
		if len(report.GetAgents()) != len(e.members[h]) || len(report.GetFiles()) != len(t.names) {
			return nil, fmt.Errorf("host %s was lost before it had summed its rows; start it again, and then the run", s.Address(h))
		}
		for i, k := range e.members[h] {
			statuses[k] = report.Agents[i]
		}
		for i, file := range report.Files {
			if len(file.Tally) > 0 {
				tallies[i] = file.Tally
			}
		}
	}
	t.tally = mergeTallies(tallies)
	return statuses, nil
}

func (e *experiment) askForSums(s *session.Session, warmupRows int) ([]*messages.Reply, error) {
	return s.Exchange(func(h int) *messages.Order {
		order := e.tables.order(h, onHost(e.placement, h, e.tables.shares), nil)
		if order.WarmupRows = uint32(warmupRows); e.tables.Scaling == nil || e.following() {
			order.Scaling = nil
		}
		return &messages.Order{Task: &messages.Order_Measure{Measure: order}}
	})
}

// remark points out what makes a fit less than it seems.
func (e *experiment) remark() {
	t := e.tables
	if rows := t.training.plain.Count(); rows <= e.dimension {
		e.warnings = append(e.warnings, fmt.Sprintf("there are %d rows for %d coefficients, so the model can fit them exactly and still predict badly; "+
			"add rows, or name fewer columns with --features", rows, e.dimension))
	}
	if dropped := t.tally.Read - t.tally.Used(); 2*dropped > t.tally.Read {
		e.warnings = append(e.warnings, fmt.Sprintf("%d of %d rows are dropped: %s; choose fuller columns with --features",
			dropped, t.tally.Read, t.tally.Why()))
	}
	if t.data.Holdout > 0 && t.heldOut.plain.Count() == 0 {
		e.warnings = append(e.warnings, fmt.Sprintf("a holdout of %v drew none of the %d rows; raise --holdout",
			t.data.Holdout, t.training.plain.Count()))
	}
	idle := 0
	for _, rows := range t.rows {
		if rows == 0 {
			idle++
		}
	}
	if idle > 0 {
		e.notes = append(e.notes, fmt.Sprintf("agents with no row to learn from only relay: %d of %d", idle, len(t.rows)))
	}
}

func tooFewRows(tally table.Tally) error {
	remedy := "choose fuller columns with --features"
	if len(tally.Dropped) == 0 {
		remedy = "add rows"
	}
	return badInput(fmt.Errorf("only %d of %d rows are left to learn from (dropped: %s); %s",
		tally.Used(), tally.Read, cmp.Or(tally.Why(), "none"), remedy))
}

func mergeTallies(encoded [][]byte) table.Tally {
	var sum table.Tally
	for _, each := range encoded {
		var tally table.Tally
		if json.Unmarshal(each, &tally) == nil { // a file that no agent reads has none
			sum.Merge(tally)
		}
	}
	return sum
}
