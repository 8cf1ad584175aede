package workload

import (
	"actc/internal/model"
	"actc/network/internal/coordinator"
)

const (
	// looks is how often a fit that runs to its planned end has its agents' models scored.
	looks = 8
	// fittedExcess is the most that an agent's mean square error may exceed that of least squares by.
	fittedExcess = 1e-3
)

// untilFitted ends a run once more messages could no longer improve the model.
type untilFitted struct {
	coordinator.Fixed
	tables *tables
}

// Next looks at the estimates just after a round, when the agents are closest.
func (u untilFitted) Next() (until int, over bool, err error) {
	now, every := int(u.Run.Iteration), max(u.Iterations/u.Period/looks, 1)*u.Period
	if until, over, err = u.Fixed.Next(); err != nil || over {
		return until, over, err
	}
	if now%every == 0 && now > max(u.tables.recipe.lastEvent(), every) {
		if err := u.Collect(coordinator.Booked); err != nil || u.fitted() {
			return now, true, err
		}
	}
	return min(until, now+every-now%every), false, nil
}

// fitted reports whether every live agent is closer to least squares than that is likely to be to the
// truth: with n rows and M coefficients, chance alone leaves it an excess of M/n.
func (u untilFitted) fitted() bool {
	t, m := u.tables, u.Dimension
	rows := t.stats.Training.Scaled
	best := rows.RMSE(model.AsLinear(t.stats.Best))
	allowed := best*best*(1+min(float64(m)/float64(rows.Count()), fittedExcess)) + model.Exact*model.Exact/4
	for k, down := range u.Run.Down {
		if own := rows.RMSE(model.AsLinear(u.Run.Estimates[k*m:][:m])); !down && !(own*own <= allowed) {
			return false
		}
	}
	return true
}
