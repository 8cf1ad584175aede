package workload

import (
	"fmt"
	"math"
	"slices"

	"actc/messages"
	"actc/network/internal/dataset"
	"actc/network/result"
)

const (
	convergedRatio = 1.01
	// exactRatio is the share of the target's deviation below which sums cannot tell an error from none.
	exactRatio = 1e-6
)

// Score puts the learnt model in the user's units and scores it, from sums alone.
func (t *tables) Score(r *result.Result, run *messages.Run, _ *messages.Tally) {
	mean := meanEstimate(run)
	if mean == nil {
		return
	}
	r.Fit = t.dataset.NewFit(t.sums.Scaling.Linear(mean), nil, t.sums.Training.Plain.Count(), t.scores(t.sums.Training, mean), t.sums.Tally)
	if rows := t.sums.HeldOut.Plain.Count(); rows > 0 {
		r.HeldOut = &result.HeldOut{Rows: rows, Scores: t.scores(t.sums.HeldOut, mean)}
	}
	worst := 0.0
	for k := range r.Agents {
		agent := &r.Agents[k]
		if agent.Rows = t.sums.Rows[k]; agent.Rows > 0 && t.sums.Alone != nil {
			agent.AloneRMSE = new(rmse(t.sums.Training.Plain, t.sums.Alone[k]))
		}
		if !agent.Down {
			agent.RMSE = new(t.rmseOf(t.sums.Training, agent.Estimate))
			worst = max(worst, *agent.RMSE)
		}
	}
	r.Converged = new(worst <= convergedRatio**r.PooledRMSE+exactRatio*t.sums.Scaling.TargetScale())
	if *r.Converged || r.Partial {
		return
	}
	remedy := fmt.Sprintf("raise --iterations above %d, or use a graph with more links", r.Iterations)
	if slices.ContainsFunc(r.Agents, func(a result.AgentResult) bool { return a.Down && a.Rows > 0 }) {
		remedy = "least squares also has the rows of the agents that are down"
	}
	r.Warnings = append(r.Warnings, fmt.Sprintf("it has not converged: the worst agent's RMSE is %.6g, and least squares gives %.6g; %s",
		worst, *r.PooledRMSE, remedy))
}

func (t *tables) scores(rows dataset.Pooled, estimate []float64) result.Scores {
	scores := result.Scores{RMSE: t.rmseOf(rows, estimate), PooledRMSE: new(t.rmseOf(rows, t.sums.Best))}
	_, scores.R2 = rows.Scaled.Score(asLinear(estimate))
	var alone []float64
	for k, own := range t.sums.Alone {
		if t.sums.Rows[k] > 0 {
			alone = append(alone, rmse(rows.Plain, own))
		}
	}
	if slices.Sort(alone); len(alone) > 0 {
		scores.AloneRMSE = new(alone[len(alone)/2])
	}
	return scores
}

// rmseOf is in the user's units.
func (t *tables) rmseOf(rows dataset.Pooled, estimate []float64) float64 {
	return min(t.sums.Scaling.TargetScale()*rmse(rows.Scaled, asLinear(estimate)), math.MaxFloat64)
}
