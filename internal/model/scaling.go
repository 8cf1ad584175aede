package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Scaling maps a row (x, y) to the regressor u and the target d that agents
// learn from. It is read-only, so agents may share one.
type Scaling struct {
	Means []float64 `json:"means"`
	Gains []float64 `json:"gains"` // 1 / deviation; 0 for a constant feature
	// Whitening is the symmetric inverse square root of the correlation matrix,
	// row by row, or nil to leave the features correlated.
	Whitening       []float64 `json:"whitening,omitempty"`
	TargetMean      float64   `json:"target_mean"`
	TargetDeviation float64   `json:"target_deviation"` // 1 for a constant target
}

// Scaling standardises by the means and deviations of m. With whiten it also
// decorrelates the features, and maps directions in which they do not vary to 0.
func (m *Moments) Scaling(whiten bool) *Scaling {
	features := m.features()
	s := &Scaling{
		Means: slices.Clone(m.Means[:features]), Gains: make([]float64, features),
		TargetMean: m.Means[features], TargetDeviation: m.deviation(features),
	}
	if s.TargetDeviation == 0 {
		s.TargetDeviation = 1
	}
	for i := range s.Gains {
		if deviation := m.deviation(i); deviation > 0 {
			s.Gains[i] = 1 / deviation
		}
	}
	if whiten {
		s.Whitening = make([]float64, features*features)
		for _, d := range m.directions(s) {
			for i, entry := range d.vector {
				floats.AddScaled(s.whiteningRow(i), entry/math.Sqrt(d.value), d.vector)
			}
		}
	}
	return s
}

func (s *Scaling) whiteningRow(i int) []float64 {
	return s.Whitening[i*len(s.Means):][:len(s.Means)]
}

// Fits reports whether s, which may have come from another host, is sound and
// has this many features.
func (s *Scaling) Fits(features int) bool {
	return s != nil && len(s.Means) == features && len(s.Gains) == features && s.TargetDeviation > 0 &&
		(len(s.Whitening) == 0 || len(s.Whitening) == features*features)
}

// Dimension is the length of u: the features, then a 1 for the intercept.
func (s *Scaling) Dimension() int { return len(s.Means) + 1 }

// TargetScale turns an error in d into one in the user's units.
func (s *Scaling) TargetScale() float64 { return s.TargetDeviation }

// Apply fills u, which must not overlap x, and returns d.
func (s *Scaling) Apply(x []float64, y float64, u []float64) (d float64) {
	features := len(s.Means)
	if len(s.Whitening) == 0 {
		for i, mean := range s.Means {
			u[i] = (x[i] - mean) * s.Gains[i]
		}
	} else {
		clear(u[:features])
		for i, mean := range s.Means {
			floats.AddScaled(u[:features], (x[i]-mean)*s.Gains[i], s.whiteningRow(i))
		}
	}
	u[features] = 1
	return (y - s.TargetMean) / s.TargetDeviation
}

// Linear returns the model d = w·u in the user's units.
func (s *Scaling) Linear(w []float64) Linear {
	features := len(s.Means)
	coefficients := make([]float64, features)
	for i, gain := range s.Gains {
		weight := w[i]
		if len(s.Whitening) > 0 {
			weight = floats.Dot(s.whiteningRow(i), w[:features])
		}
		if gain != 0 { // or a negative weight would print as -0
			coefficients[i] = weight * gain * s.TargetDeviation
		}
	}
	intercept := s.TargetMean + s.TargetDeviation*w[features] - floats.Dot(coefficients, s.Means)
	return Linear{Intercept: intercept, Coefficients: coefficients}
}
