package model

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// nullEigenvalue is the fraction of the largest eigenvalue below which a direction
// is rounding error between collinear columns.
const nullEigenvalue = 1e-12

// A direction is an eigenvector of the features' correlation matrix.
type direction struct {
	vector []float64
	value  float64 // λ > 0
	// pull is the covariance of the standardised target with the features along vector.
	pull float64
}

// directions returns those in which the standardised features vary.
func (m *Moments) directions(s *Scaling) []direction {
	features, rows := m.features(), float64(m.Rows)
	if features == 0 || m.Rows == 0 {
		return nil
	}
	correlation, pulls := mat.NewSymDense(features, nil), make([]float64, features)
	for i, gain := range s.Gains {
		for j := range i + 1 {
			correlation.SetSym(i, j, m.comoment(i, j)/rows*gain*s.Gains[j])
		}
		pulls[i] = m.comoment(features, i) / rows * gain / s.TargetDeviation
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(correlation, true) {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	var found []direction
	for i, value := range values {
		if value > nullEigenvalue*values[features-1] {
			vector := mat.Col(nil, i, &vectors)
			found = append(found, direction{vector: vector, value: value, pull: floats.Dot(vector, pulls)})
		}
	}
	return found
}

// LeastSquares returns the best fit. Among equals it takes the one of least norm
// on standardised columns, so collinear columns share their weight and constant
// ones get none.
func (m *Moments) LeastSquares() Linear {
	s := m.standardised()
	weights := make([]float64, m.features())
	for _, d := range m.directions(s) {
		floats.AddScaled(weights, d.pull/d.value, d.vector)
	}
	return s.inUnits(weights, 0)
}
