package synthetic

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"actc/internal/lists"
	"actc/internal/random"
	"actc/network/internal/experiment"
	"actc/network/internal/input"
	"actc/network/scenario"
)

// expand returns a row for each agent, of one variance or of width.
func expand(v scenario.Variance, key string, draws random.Key, agents, width int, fallback float64) ([][]float64, error) {
	if v.Uniform != nil {
		if len(v.Uniform) != 2 || v.Uniform[0] > v.Uniform[1] || v.Values != nil {
			return nil, fmt.Errorf("%s.uniform is %v; give the lowest and the highest value, such as [1, 4]", key, v.Uniform)
		}
		rows := make([][]float64, agents)
		for k := range rows {
			for m := range width {
				rows[k] = append(rows[k], v.Uniform[0]+(v.Uniform[1]-v.Uniform[0])*draws.With(uint64(k)).With(uint64(m)).Float())
			}
		}
		return rows, input.AllWithin(key+".uniform", v.Uniform, 0, experiment.MaxMagnitude)
	}
	for i, row := range v.Values {
		if len(row) != 1 && len(row) != width {
			return nil, fmt.Errorf("%s has %d numbers in its entry %d; it takes %d for each agent, or just one", key, len(row), i+1, width)
		}
		if err := input.AllWithin(key, row, 0, experiment.MaxMagnitude); err != nil {
			return nil, err
		}
	}
	return input.ForEach(key, v.Values, agents, []float64{fallback})
}

func (y *Model) setCovariances(matrices [][][]float64, agents, dimension int) (err error) {
	const key = "data.regressor_covariance"
	for i, rows := range matrices {
		covariance, root, err := squareRoot(rows, dimension)
		if err != nil {
			return fmt.Errorf("%s: matrix %d %w", key, i+1, err)
		}
		y.covariances, y.spreads = append(y.covariances, covariance), append(y.spreads, root)
	}
	if len(matrices) == 0 {
		return errors.New(key + " is empty; give a matrix for each agent")
	}
	if y.covariances, err = input.ForEach(key, y.covariances, agents, nil); err != nil {
		return err
	}
	y.spreads, err = input.ForEach(key, y.spreads, agents, nil)
	return err
}

// squareRoot checks a covariance and returns its symmetric root by rows. Unlike a
// Cholesky factor, that exists for a singular matrix too.
func squareRoot(rows [][]float64, m int) (*mat.SymDense, []float64, error) {
	if len(rows) != m || slices.ContainsFunc(rows, func(row []float64) bool { return len(row) != m }) {
		return nil, nil, fmt.Errorf("is not %d by %d, as the dimension requires", m, m)
	}
	flat := slices.Concat(rows...)
	if err := input.AllWithin("has an entry that", flat, -experiment.MaxMagnitude, experiment.MaxMagnitude); err != nil {
		return nil, nil, err
	}
	tolerance := 1e-6 * floats.Norm(flat, math.Inf(1))
	for i := range m {
		for j := range i {
			if math.Abs(rows[i][j]-rows[j][i]) > tolerance {
				return nil, nil, fmt.Errorf("has %v at row %d, column %d, but %v across the diagonal; make it symmetric",
					rows[i][j], i+1, j+1, rows[j][i])
			}
		}
	}
	covariance := mat.NewSymDense(m, flat)
	var eigen mat.EigenSym
	if !eigen.Factorize(covariance, true) {
		return nil, nil, errors.New("cannot be factorised; rescale it")
	}
	values := eigen.Values(nil)
	if values[0] < -tolerance {
		return nil, nil, fmt.Errorf("has the eigenvalue %.3g; a covariance has none below zero", values[0])
	}
	var vectors, root mat.Dense
	eigen.VectorsTo(&vectors)
	root.Product(&vectors, mat.NewDiagDense(m, lists.Map(values, func(v float64) float64 { return math.Sqrt(max(v, 0)) })), vectors.T())
	return covariance, root.RawMatrix().Data, nil
}
