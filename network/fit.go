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
	// aloneWork bounds the least squares of every agent alone, in agents times dimension cubed.
	aloneWork = 2e9
)

// scoreFit puts the learnt model in the user's units and scores it, from sums alone.
func (e *experiment) scoreFit(r *Result, run *messages.Run, tally *messages.Tally) {
	t := e.tables
	mean, live := make([]float64, e.dimension), 0.0
	for _, agent := range r.Agents {
		if !agent.Down {
			vec.AddScaled(mean, mean, 1, agent.Estimate)
			live++
		}
	}
	vec.Scale(mean, 1/max(live, 1), mean)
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
		r.Rows, r.Scores = rows.Used(), streamScores(tally, t.Scaling.TargetScale())
	} else {
		t.scoreTable(r, linear)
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

// streamScores covers the last quarter of the rows, in whole points of the curve.
func streamScores(tally *messages.Tally, scale float64) Scores {
	var all, rows uint64
	for _, count := range tally.CurveCounts {
		all += count
	}
	sum := 0.0
	for i := len(tally.CurveCounts) - 1; i >= 0 && 4*rows < all; i-- {
		sum, rows = sum+tally.CurveSums[i], rows+tally.CurveCounts[i]
	}
	mse := sum / float64(max(rows, 1)) // in units of the warm-up's variance
	return Scores{RMSE: scale * math.Sqrt(mse), R2: 1 - mse}
}

func (t *tables) scoreTable(r *Result, linear model.Linear) {
	if t.best == nil {
		t.best = new(t.pooled.LeastSquares())
		if float64(len(t.own))*math.Pow(float64(r.Dimension), 3) <= aloneWork {
			t.alone = mapped(t.own, (*model.Moments).LeastSquares)
		}
	}
	r.Rows, r.Scores = t.pooled.Count(), t.scores(t.pooled, linear)
	if t.heldOut.Count() > 0 {
		r.HeldOut = &HeldOut{Rows: t.heldOut.Count(), Scores: t.scores(t.heldOut, linear)}
	}
	worst := 0.0
	for k := range r.Agents {
		agent := &r.Agents[k]
		if agent.Rows = t.own[k].Count(); agent.Rows > 0 && t.alone != nil {
			agent.AloneRMSE = new(rmse(t.pooled, t.alone[k]))
		}
		if !agent.Down {
			agent.RMSE = new(rmse(t.pooled, t.Scaling.Linear(agent.Estimate)))
			worst = max(worst, *agent.RMSE)
		}
	}
	// An exact fit has an RMSE of zero, which only float32's rounding keeps the agents from.
	r.Converged = new(worst <= convergedRatio**r.PooledRMSE+1e-5*t.Scaling.TargetScale())
	if !*r.Converged && !r.Partial {
		r.Warnings = append(r.Warnings, fmt.Sprintf("it has not converged: the worst agent's RMSE is %.6g, and least squares gives %.6g; "+
			"raise --iterations above %d, or use a graph with more links", worst, *r.PooledRMSE, r.Iterations))
	}
}

func (t *tables) scores(rows *model.Moments, linear model.Linear) Scores {
	scores := Scores{PooledRMSE: new(rmse(rows, *t.best))}
	scores.RMSE, scores.R2 = rows.Score(linear)
	var alone []float64
	for k, own := range t.alone {
		if t.own[k].Count() > 0 {
			alone = append(alone, rmse(rows, own))
		}
	}
	if slices.Sort(alone); len(alone) > 0 {
		scores.AloneRMSE = new(alone[len(alone)/2])
	}
	return scores
}

func rmse(rows *model.Moments, linear model.Linear) float64 {
	rmse, _ := rows.Score(linear)
	return rmse
}
