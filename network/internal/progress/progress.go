// Package progress does the arithmetic on where a stream stands, which stations and their
// coordinator share: the learning curve, and the model and its error from the agents' accounts.
package progress

import (
	"encoding/json"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"actc/internal/model"
	"actc/internal/online"
	"actc/internal/table"
	"actc/messages"
)

// divergedRatio is how much larger than any target a model's predictions, or its errors, may be.
const divergedRatio = 1e4

// Pack writes a model as it travels.
func Pack(l model.Linear) []float64 { return append(slices.Clip(l.Coefficients), l.Intercept) }

// Unpack is the inverse of Pack. It is not ok for a model of another size.
func Unpack(packed []float64, features int) (l model.Linear, ok bool) {
	if len(packed) != features+1 {
		return l, false
	}
	return model.Linear{Coefficients: packed[:features], Intercept: packed[features]}, true
}

// Mark reads where a file was left. One that has never been read has the zero mark.
func Mark(file *messages.FileProgress) (mark table.Mark, err error) {
	if len(file.GetMark()) > 0 {
		err = json.Unmarshal(file.Mark, &mark)
	}
	return mark, err
}

// Rows adds up the accounts of some files, and returns how many of their rows agents have had.
func Rows(files []*messages.FileProgress) (rows int, account table.Tally) {
	for _, file := range files {
		if mark, err := Mark(file); err == nil {
			account.Merge(mark.Tally)
			rows -= int(file.Surplus)
		}
	}
	return rows + account.Used(), account
}

// A Summary is what some agents have learnt together.
type Summary struct {
	// Model is the mean of the live agents' models by their rows, but for those that have diverged.
	// If none is left, it has no coefficients and must replace no saved model.
	Model    model.Linear
	Diverged []int // places among the agents

	// Scored is false until a row has been predicted before it was learnt.
	Scored   bool
	RMSE, R2 float64
}

// Summarise takes the agents whose hosts are absent, if any, the latest scaling, and the size of the targets in the warm-up.
func Summarise(agents []*messages.AgentProgress, absent []bool, basis *online.Basis, targetSize float64) Summary {
	var s Summary
	var recentRows, recentError float64
	targets := model.NewMoments(0)
	for _, a := range agents {
		recentRows, recentError = recentRows+float64(a.RecentRows), recentError+a.RecentError
		rows := int(min(a.Scored, math.MaxInt/2/uint64(len(agents))))
		targets.Merge(&model.Moments{Rows: rows, Means: []float64{a.TargetMean}, Comoments: []float64{float64(rows) * a.TargetVariance}})
		targetSize = max(targetSize, math.Abs(a.TargetMean)+math.Sqrt(a.TargetVariance))
	}
	if s.Scored = recentRows > 0; s.Scored {
		s.RMSE = math.Sqrt(recentError / recentRows)
		if deviation := targets.TargetDeviation(); deviation > 0 {
			s.R2 = max(1-(s.RMSE/deviation)*(s.RMSE/deviation), -math.MaxFloat64)
		}
	}

	sum, weights := make([]float64, basis.Dimension()), 0.0
	for k, a := range agents {
		switch l, ok := Unpack(a.Model, len(sum)-1); {
		case !ok || a.Down || k < len(absent) && absent[k]:
		case max(basis.Size(l), a.Noise) <= divergedRatio*targetSize:
			// Each leans toward its own site, and a slow one the most. Weighted by rows, the leans cancel.
			weight := float64(a.Rows) + 1
			floats.AddScaled(sum, weight, a.Model)
			weights += weight
		default:
			s.Diverged = append(s.Diverged, k)
		}
	}
	if weights > 0 {
		floats.Scale(1/weights, sum)
		s.Model, _ = Unpack(sum, len(sum)-1)
	}
	return s
}

// Own is the model of the k-th agent's site. It has no coefficients if the site has had no row, or its agent has diverged.
func (s *Summary) Own(k int, a *messages.AgentProgress) (own model.Linear) {
	if !slices.Contains(s.Diverged, k) {
		own, _ = Unpack(a.Own, len(s.Model.Coefficients))
	}
	return own
}

// TargetSize is about the magnitude of the targets that a scaling was made from.
func TargetSize(b *online.Basis) float64 { return math.Abs(b.TargetMean) + b.TargetDeviation }
