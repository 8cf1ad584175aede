package network

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"actc/internal/random"
	"actc/messages"
	"actc/network/internal/host"
)

const (
	defaultDimension = 30
	defaultNoise     = 0.1
	// maxMagnitude keeps squares of the data well inside a float32.
	maxMagnitude = 1e15
)

// synthetic is the model d = u·w_o + noise, with Gaussian u.
type synthetic struct {
	variances   [][]float64     // the diagonals of R_k, or
	covariances []*mat.SymDense // R_k in full
	spreads     [][]float64     // their square roots
	noise       []float64
	initial     []float64
	truth       *messages.Truth // nil if a program's own source leaves w_o unknown
	ownSource   bool
}

// dimensionOf takes the dimension from its key, or else from the first list that shows it.
func dimensionOf(s *Scenario) (int, error) {
	d := s.Data
	if d.Target != "" || d.Site != "" || d.Follow || len(d.Features)+len(d.Missing)+d.Agents+d.Warmup > 0 || d.Holdout != 0 {
		return 0, errors.New("data has keys that describe tables, but no files; set data.files, or remove them")
	}
	dimension := cmp.Or(d.Dimension, len(d.Model), len(d.Initial))
	if dimension == 0 && len(d.RegressorCovariance) > 0 {
		dimension = len(d.RegressorCovariance[0])
	}
	if rows := d.RegressorVariance.Values; dimension == 0 && len(rows) > 0 && len(rows[0]) > 1 {
		dimension = len(rows[0])
	}
	return cmp.Or(dimension, defaultDimension), within(s.origin, "data.dimension", dimension, 1, host.MaxDimension)
}

func newSynthetic(s *Scenario, seed uint64, agents, dimension int, ownSource bool) (*synthetic, error) {
	d, y := s.Data, &synthetic{initial: s.Data.Initial, ownSource: ownSource}
	err := cmp.Or(
		checkVector("data.model", d.Model, dimension), checkVector("data.initial", d.Initial, dimension),
		within(s.origin, "data.drift", d.Drift, 0, maxMagnitude),
	)
	if err != nil {
		return nil, err
	}
	if ownSource && (d.Drift > 0 || len(d.Jumps) > 0) {
		return nil, errors.New("data.drift and data.jumps move the synthetic model, which Options.Source replaces; remove them")
	}
	if !ownSource || d.Model != nil {
		y.truth = &messages.Truth{Model: d.Model, Drift: d.Drift}
		if len(d.Model) == 0 {
			y.truth.Model = slices.Repeat([]float64{1 / math.Sqrt(float64(dimension))}, dimension)
		}
	}
	for i, jump := range d.Jumps {
		key := fmt.Sprintf("data.jumps[%d]", i)
		err := cmp.Or(
			allWithin(key+".at", []int{jump.At}, 1, maxIterations),
			within(s.origin, key+".size", jump.Size, aboveZero, maxMagnitude),
		)
		if err != nil {
			return nil, err
		}
		y.truth.Jumps = append(y.truth.Jumps, &messages.Jump{At: uint32(jump.At), Size: cmp.Or(jump.Size, 1)})
	}
	noise, err := d.NoiseVariance.expand("data.noise_variance", random.Root(seed, 0, random.ForNoise), agents, 1, defaultNoise)
	if err != nil {
		return nil, err
	}
	y.noise = slices.Concat(noise...)
	if d.RegressorCovariance != nil {
		if !d.RegressorVariance.IsZero() {
			return nil, errors.New("data.regressor_covariance is set beside data.regressor_variance; keep one")
		}
		return y, y.setCovariances(d.RegressorCovariance, agents, dimension)
	}
	y.variances, err = d.RegressorVariance.expand("data.regressor_variance", random.Root(seed, 0, random.ForRegressors), agents, dimension, 1)
	for k, row := range y.variances {
		if k > 0 && &row[0] == &y.variances[k-1][0] { // one row for all
			y.spreads = append(y.spreads, y.spreads[k-1])
		} else {
			y.spreads = append(y.spreads, mapped(row, math.Sqrt))
		}
	}
	return y, err
}

func checkVector(key string, values []float64, dimension int) error {
	if len(values) > 0 && len(values) != dimension {
		return fmt.Errorf("%s has %d values, but the dimension is %d; give one for each", key, len(values), dimension)
	}
	return allWithin(key, values, -maxMagnitude, maxMagnitude)
}

// expand returns a row for each agent, of one variance or of width.
func (v Variance) expand(key string, draws random.Key, agents, width int, fallback float64) ([][]float64, error) {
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
		return rows, allWithin(key+".uniform", v.Uniform, 0, maxMagnitude)
	}
	for i, row := range v.Values {
		if len(row) != 1 && len(row) != width {
			return nil, fmt.Errorf("%s has %d numbers in its entry %d; it takes %d for each agent, or just one", key, len(row), i+1, width)
		}
		if err := allWithin(key, row, 0, maxMagnitude); err != nil {
			return nil, err
		}
	}
	return forEach(key, v.Values, agents, []float64{fallback})
}

func (y *synthetic) setCovariances(matrices [][][]float64, agents, dimension int) (err error) {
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
	if y.covariances, err = forEach(key, y.covariances, agents, nil); err != nil {
		return err
	}
	y.spreads, err = forEach(key, y.spreads, agents, nil)
	return err
}

// squareRoot checks a covariance and returns its symmetric root by rows. Unlike a
// Cholesky factor, that exists for a singular matrix too.
func squareRoot(rows [][]float64, m int) (*mat.SymDense, []float64, error) {
	if len(rows) != m || slices.ContainsFunc(rows, func(row []float64) bool { return len(row) != m }) {
		return nil, nil, fmt.Errorf("is not %d by %d, as the dimension requires", m, m)
	}
	flat := slices.Concat(rows...)
	if err := allWithin("has an entry that", flat, -maxMagnitude, maxMagnitude); err != nil {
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
	root.Product(&vectors, mat.NewDiagDense(m, mapped(values, func(v float64) float64 { return math.Sqrt(max(v, 0)) })), vectors.T())
	return covariance, root.RawMatrix().Data, nil
}

// start is q_0 - w_o.
func (y *synthetic) start() []float64 {
	start := mapped(y.truth.Model, func(v float64) float64 { return -v })
	if len(y.initial) > 0 {
		floats.Add(start, y.initial)
	}
	return start
}

func (e *experiment) knowsTruth() bool { return e.synthetic != nil && e.synthetic.truth != nil }
