package workload

import (
	"fmt"
	"math"
	"slices"

	"actc/internal/lists"
	"actc/internal/model"
	"actc/messages"
	"actc/network/internal/dataset"
	"actc/network/result"
)

const convergedRatio = 1.01

// Score puts the learnt model in the user's units and scores it, from moments alone.
func (t *tables) Score(r *result.Result, run *messages.Run, _ *messages.Tally) {
	mean := meanEstimate(run)
	if mean == nil {
		return
	}
	stats := t.stats
	s := scorer{Statistics: stats, shared: model.AsLinear(mean)}
	if t.dataset.Data.PerSite {
		s.sites = model.PerSite(s.shared, stats.Training.ByAgent)
	}
	r.Fit = t.dataset.NewFit(s.inUnits(s.shared), s.siteModels(), stats.Training.Plain.Rows, s.scores(stats.Training), stats.Tally)
	if rows := stats.HeldOut.Plain.Rows; rows > 0 {
		r.HeldOut = &result.HeldOut{Rows: rows, Scores: s.scores(stats.HeldOut)}
	}
	if r.Outliers = stats.Outliers; r.Outliers != nil && r.Outliers.Dropped {
		r.Dropped["an outlier"] = r.Outliers.Rows
	}
	for k := range r.Agents {
		s.scoreAgent(k, &r.Agents[k])
	}
	unseen := stats.Rows
	if r.HeldOut != nil {
		unseen = lists.Map(stats.HeldOut.ByAgent, (*model.Moments).Count)
	}
	judgeConvergence(r, model.Exact*stats.Scaling.TargetScale())
	t.dataset.CompareAlone(r, unseen)
}

func judgeConvergence(r *result.Result, rounding float64) {
	worst := 0.0
	for _, agent := range r.Agents {
		if agent.RMSE != nil {
			worst = max(worst, *agent.RMSE)
		}
	}
	r.Converged = new(worst <= convergedRatio**r.PooledRMSE+rounding)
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

// A scorer holds models of the scaled rows, and gives their errors in the user's units.
type scorer struct {
	*dataset.Statistics
	shared model.Linear
	sites  []model.Linear // by agent; nil unless each has its own
}

// usedBy returns the model that predicts an agent's rows.
func (s scorer) usedBy(k int) model.Linear {
	if s.sites == nil {
		return s.shared
	}
	return s.sites[k]
}

func (s scorer) inUnits(scaled model.Linear) model.Linear {
	return s.Scaling.Linear(slices.Concat(scaled.Coefficients, []float64{scaled.Intercept}))
}

func (s scorer) errorInUnits(scaled float64) float64 {
	return min(s.Scaling.TargetScale()*scaled, math.MaxFloat64)
}

func (s scorer) siteModels() []model.Linear {
	models := slices.Clone(s.sites)
	for k, own := range models {
		if models[k] = (model.Linear{}); s.Rows[k] > 0 {
			models[k] = s.inUnits(own)
		}
	}
	return models
}

func (s scorer) scores(rows dataset.Sample) result.Scores {
	scaled := rows.Scaled.RMSE(s.shared)
	if s.sites != nil {
		scaled = model.PooledRMSE(rows.ByAgent, s.usedBy)
	}
	scores := result.Scores{
		RMSE: s.errorInUnits(scaled), R2: rows.Scaled.R2(scaled), PooledRMSE: new(s.errorInUnits(rows.Scaled.RMSE(model.AsLinear(s.Best)))),
	}
	if rows.WithOutliers != nil {
		scores.WithOutliersRMSE = new(model.PooledRMSE(rows.WithOutliers, func(k int) model.Linear { return s.inUnits(s.usedBy(k)) }))
	}
	var alone []float64
	for k, own := range s.Alone {
		if s.Rows[k] > 0 {
			alone = append(alone, rows.Plain.RMSE(own))
		}
	}
	if slices.Sort(alone); len(alone) > 0 {
		scores.AloneRMSE = new(alone[len(alone)/2])
	}
	return scores
}

func (s scorer) scoreAgent(k int, agent *result.AgentResult) {
	if agent.Rows = s.Rows[k]; agent.Rows > 0 && s.Alone != nil {
		agent.AloneRMSE = new(s.Training.Plain.RMSE(s.Alone[k]))
	}
	if !agent.Down {
		agent.RMSE = new(s.errorInUnits(s.Training.Scaled.RMSE(model.AsLinear(agent.Estimate))))
	}
	agent.OwnAloneRMSE = s.Unseen[k].AloneRMSE
	if held := s.HeldOut.ByAgent[k]; held.Rows > 0 {
		agent.OwnRMSE = new(s.errorInUnits(held.RMSE(s.usedBy(k))))
	} else if agent.Rows > 0 {
		seen := s.Training.ByAgent[k].RMSE(s.usedBy(k))
		agent.OwnRMSE = new(s.errorInUnits(math.Sqrt(max(seen*seen+s.Unseen[k].Optimism, 0))))
	}
}
