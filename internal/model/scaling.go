package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"actc/internal/vec"
)

// A Scaling maps a row (x, y) to the regressor u and the target d that agents
// learn from. It is read-only, so agents may share one.
type Scaling struct {
	Means []float64 `json:"means"`
	Gains []float64 `json:"gains"` // 1 / deviation; 0 for a constant feature
	// Whitening is the symmetric inverse square root of the correlation matrix,
	// row by row.
	Whitening       []float64 `json:"whitening"`
	TargetMean      float64   `json:"target_mean"`
	TargetDeviation float64   `json:"target_deviation"` // 1 for a constant target
}

// Scaling standardises by the means and deviations of m, and decorrelates the features.
// Directions in which they do not vary map to 0.
func (m *Moments) Scaling() *Scaling {
	s := m.standardised()
	s.Whitening = make([]float64, len(s.Means)*len(s.Means))
	for _, d := range m.directions(s) {
		for i, entry := range d.vector {
			floats.AddScaled(s.whiteningRow(i), entry/math.Sqrt(d.value), d.vector)
		}
	}
	return s
}

// standardised is a Scaling but for its Whitening.
func (m *Moments) standardised() *Scaling {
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
	return s
}

func (s *Scaling) whiteningRow(i int) []float64 {
	return s.Whitening[i*len(s.Means):][:len(s.Means)]
}

// Fits reports whether s, which may have come from another host, is sound and
// has this many features.
func (s *Scaling) Fits(features int) bool {
	return s != nil && len(s.Means) == features && len(s.Gains) == features && s.TargetDeviation > 0 &&
		len(s.Whitening) == features*features
}

// Dimension is the length of u: the features, then a 1 for the intercept.
func (s *Scaling) Dimension() int { return len(s.Means) + 1 }

// TargetScale turns an error in d into one in the user's units.
func (s *Scaling) TargetScale() float64 { return s.TargetDeviation }

// Apply fills u, which must not overlap x, and returns d.
func (s *Scaling) Apply(x []float64, y float64, u []float64) (d float64) {
	features := len(s.Means)
	clear(u[:features])
	for i, mean := range s.Means {
		vec.AddScaled(u[:features], u[:features], (x[i]-mean)*s.Gains[i], s.whiteningRow(i))
	}
	u[features] = 1
	return (y - s.TargetMean) / s.TargetDeviation
}

// moments returns those that the rows of m would have once scaled.
func (s *Scaling) moments(m *Moments) *Moments {
	features := m.features()
	scaled := NewMoments(features)
	scaled.Rows = m.Rows
	scaled.Means[features] = s.Apply(m.Means, m.Means[features], scaled.Means)
	apply := func(comoments []float64) []float64 {
		return s.whiten(floats.MulTo(make([]float64, features), comoments, s.Gains))
	}
	row := make([]float64, features)
	for i := range features {
		copy(scaled.Comoments[i*(i+1)/2:][:i+1], apply(m.times(floats.MulTo(row, s.whiteningRow(i), s.Gains))))
	}
	floats.ScaleTo(scaled.targetComoments(), 1/s.TargetDeviation, apply(m.targetComoments()))
	scaled.Comoments[len(scaled.Comoments)-1] = m.comoment(features, features) / s.TargetDeviation / s.TargetDeviation
	return scaled
}

// Linear returns the model d = w·u in the user's units.
func (s *Scaling) Linear(w []float64) Linear {
	return s.inUnits(s.whiten(w[:len(s.Means)]), w[len(s.Means)])
}

func (s *Scaling) whiten(v []float64) []float64 {
	out := make([]float64, len(v))
	for i := range out {
		out[i] = vec.Dot(s.whiteningRow(i), v)
	}
	return out
}

// inUnits converts the weights of the standardised features, and of the constant.
func (s *Scaling) inUnits(weights []float64, constant float64) Linear {
	coefficients := make([]float64, len(weights))
	for i, gain := range s.Gains {
		if gain != 0 { // or a negative weight would print as -0
			coefficients[i] = weights[i] * gain * s.TargetDeviation
		}
	}
	intercept := s.TargetMean + s.TargetDeviation*constant - floats.Dot(coefficients, s.Means)
	return Linear{Intercept: intercept, Coefficients: coefficients}
}

// Weights is the inverse of Linear, for the moments that s was made from. Since u is
// white, w is its covariance with the prediction.
func (s *Scaling) Weights(m *Moments, l Linear) []float64 {
	covariance := m.times(l.Coefficients)
	for i, gain := range s.Gains {
		covariance[i] *= gain / float64(m.Rows) / s.TargetDeviation
	}
	return append(s.whiten(covariance), (l.At(s.Means)-s.TargetMean)/s.TargetDeviation)
}

// Best returns the weights of least squares, for the moments that s was made from.
func (s *Scaling) Best(m *Moments) []float64 {
	covariance := floats.MulTo(make([]float64, len(s.Gains)), m.targetComoments(), s.Gains)
	floats.Scale(1/(float64(m.Rows)*s.TargetDeviation), covariance)
	return append(s.whiten(covariance), 0)
}
