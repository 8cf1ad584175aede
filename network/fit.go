package network

import (
	"fmt"
	"math"
	"slices"

	"actc/internal/model"
	"actc/internal/vec"
	"actc/messages"
)

const (
	convergedRatio = 1.01
	// exactRatio is the share of the target's deviation below which sums cannot tell an error from none.
	exactRatio = 1e-6
)

// scoreFit puts the learnt model in the user's units and scores it, from sums alone.
func (e *experiment) scoreFit(r *Result, run *messages.Run, tally *messages.Tally) {
	t := e.tables
	mean := e.meanEstimate(run)
	linear := t.Scaling.Linear(mean)
	r.Fit = &Fit{
		Target: t.Layout.Target, Features: t.Layout.Features, Intercept: linear.Intercept,
		Coefficients: map[string]float64{}, Dropped: map[string]int{}, LeftOut: map[string]string{},
	}
	for i, name := range t.Layout.Features {
		r.Coefficients[name] = linear.Coefficients[i]
	}
	for _, column := range t.Layout.LeftOut {
		r.LeftOut[column.Column] = column.Reason
	}
	rows := t.tally
	if e.following() {
		rows = mergeTallies(run.RowTallies)
		r.Rows = rows.Used()
		t.scoreStream(r, linear, tally)
	} else {
		t.scoreTable(r, mean)
	}
	for _, drop := range rows.Dropped {
		reason := drop.Reason
		if drop.Column != "" {
			reason += " in " + drop.Column
		}
		r.Dropped[reason] += drop.Rows
	}
	r.model = model.New(t.Layout, linear, r.Rows, r.RMSE)
}

// meanEstimate is over the live agents.
func (e *experiment) meanEstimate(run *messages.Run) []float64 {
	mean, live := make([]float64, e.dimension), 0.0
	for k, down := range run.Down {
		if !down {
			vec.AddScaled(mean, mean, 1, run.Estimates[k*e.dimension:][:e.dimension])
			live++
		}
	}
	vec.Scale(mean, 1/max(live, 1), mean)
	return mean
}

// scoreStream covers the last quarter of the rows, in whole points of the curve. Until
// a row follows the warm-up, there are only the warm-up's own to score on.
func (t *tables) scoreStream(r *Result, linear model.Linear, tally *messages.Tally) {
	var all, rows uint64
	for _, count := range tally.CurveCounts {
		all += count
	}
	if all == 0 {
		r.RMSE, r.R2 = t.Pooled.Score(linear)
		r.PooledRMSE = new(rmse(t.Pooled, t.Pooled.LeastSquares()))
		r.Notes = append(r.Notes, "no row has followed the warm-up, so the model is least squares on the warm-up's rows, and is scored on them")
		return
	}
	sum := 0.0
	for i := len(tally.CurveCounts) - 1; i >= 0 && 4*rows < all; i-- {
		sum, rows = sum+tally.CurveSums[i], rows+tally.CurveCounts[i]
	}
	r.RMSE = t.Scaling.TargetScale() * math.Sqrt(sum/float64(rows))
	if deviation := t.Pooled.TargetDeviation(); deviation > 0 {
		r.R2 = 1 - (r.RMSE/deviation)*(r.RMSE/deviation)
	}
}

func (t *tables) scoreTable(r *Result, mean []float64) {
	r.Rows, r.Scores = t.training.plain.Count(), t.scores(t.training, mean)
	if rows := t.heldOut.plain.Count(); rows > 0 {
		r.HeldOut = &HeldOut{Rows: rows, Scores: t.scores(t.heldOut, mean)}
	}
	worst := 0.0
	for k := range r.Agents {
		agent := &r.Agents[k]
		if agent.Rows = t.rows[k]; agent.Rows > 0 && t.alone != nil {
			agent.AloneRMSE = new(rmse(t.training.plain, t.alone[k]))
		}
		if !agent.Down {
			agent.RMSE = new(t.rmseOf(t.training, agent.Estimate))
			worst = max(worst, *agent.RMSE)
		}
	}
	r.Converged = new(worst <= convergedRatio**r.PooledRMSE+exactRatio*t.Scaling.TargetScale())
	if *r.Converged || r.Partial {
		return
	}
	remedy := fmt.Sprintf("raise --iterations above %d, or use a graph with more links", r.Iterations)
	if slices.ContainsFunc(r.Agents, func(a AgentResult) bool { return a.Down && a.Rows > 0 }) {
		remedy = "least squares also has the rows of the agents that are down"
	}
	r.Warnings = append(r.Warnings, fmt.Sprintf("it has not converged: the worst agent's RMSE is %.6g, and least squares gives %.6g; %s",
		worst, *r.PooledRMSE, remedy))
}

func (t *tables) scores(rows scoring, estimate []float64) Scores {
	scores := Scores{RMSE: t.rmseOf(rows, estimate), PooledRMSE: new(t.rmseOf(rows, t.best))}
	_, scores.R2 = rows.scaled.Score(asLinear(estimate))
	var alone []float64
	for k, own := range t.alone {
		if t.rows[k] > 0 {
			alone = append(alone, rmse(rows.plain, own))
		}
	}
	if slices.Sort(alone); len(alone) > 0 {
		scores.AloneRMSE = new(alone[len(alone)/2])
	}
	return scores
}

// rmseOf is in the user's units.
func (t *tables) rmseOf(rows scoring, estimate []float64) float64 {
	return min(t.Scaling.TargetScale()*rmse(rows.scaled, asLinear(estimate)), math.MaxFloat64)
}

// asLinear makes an estimate a model of the scaled rows.
func asLinear(estimate []float64) model.Linear {
	features := len(estimate) - 1
	return model.Linear{Coefficients: estimate[:features], Intercept: estimate[features]}
}

func rmse(rows *model.Moments, linear model.Linear) float64 {
	rmse, _ := rows.Score(linear)
	return rmse
}
