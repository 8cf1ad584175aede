// Package model holds the linear model in the user's units: the moments from which
// it is scaled, solved and scored, the file that it is saved in, and prediction.
package model

import (
	"encoding/binary"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Exact is the fraction of the target's deviation below which moments cannot tell an error from none.
const Exact = 1e-6

// Moments are the first and second moments of rows z = (x, y). They are kept
// centred, so that a large offset such as a timestamp's costs no precision.
type Moments struct {
	Rows  int       `json:"rows"`
	Means []float64 `json:"means"`
	// Comoments holds Σ (z_i - mean_i)(z_j - mean_j) for j ≤ i, row by row.
	Comoments []float64 `json:"comoments"`

	shift []float64 // scratch
}

// NewMoments returns the moments of no rows.
func NewMoments(features int) *Moments {
	size := features + 1
	return &Moments{Means: make([]float64, size), Comoments: make([]float64, size*(size+1)/2)}
}

// Rows yields each row's features and target. It may reuse the slice.
type Rows = iter.Seq2[[]float64, float64]

// MomentsOf returns the moments of rows with so many features.
func MomentsOf(rows Rows, features int) *Moments {
	m := NewMoments(features)
	for x, y := range rows {
		m.Add(x, y)
	}
	return m
}

// Pool returns the moments of the rows of all parts. Its rounding depends on their order alone.
func Pool(parts []*Moments, features int) *Moments {
	pooled := NewMoments(features)
	for _, part := range parts {
		pooled.Merge(part)
	}
	return pooled
}

// Count is the number of rows.
func (m *Moments) Count() int { return m.Rows }

// Pack returns the form in which m travels: the rows, the means and the comoments, as
// float64. It leaves out what is zero for so few rows, since many agents have one or none.
func (m *Moments) Pack() []byte {
	values := slices.Concat([]float64{float64(m.Rows)}, m.Means, m.Comoments)
	values = values[:packedValues(m.Rows, m.features())]
	packed := make([]byte, 0, 8*len(values))
	for _, value := range values {
		packed = binary.LittleEndian.AppendUint64(packed, math.Float64bits(value))
	}
	return packed
}

func packedValues(rows, features int) int {
	size := features + 1
	return [...]int{1, 1 + size, 1 + size + size*(size+1)/2}[min(rows, 2)]
}

// Unpack reads what Pack made of moments with this many features, perhaps on another host.
func Unpack(packed []byte, features int) (m *Moments, ok bool) {
	values := make([]float64, len(packed)/8)
	for i := range values {
		values[i] = math.Float64frombits(binary.LittleEndian.Uint64(packed[8*i:]))
		if math.IsNaN(values[i]) || math.IsInf(values[i], 0) {
			return nil, false
		}
	}
	if len(values) == 0 || values[0] < 0 || values[0] > 1<<53 || len(packed) != 8*packedValues(int(values[0]), features) {
		return nil, false
	}
	m = NewMoments(features)
	m.Rows = int(values[0])
	copy(m.Comoments, values[1+copy(m.Means, values[1:]):])
	return m, true
}

func (m *Moments) features() int { return len(m.Means) - 1 }

func (m *Moments) comoment(i, j int) float64 {
	i, j = max(i, j), min(i, j)
	return m.Comoments[i*(i+1)/2+j]
}

func (m *Moments) featureComoments() *mat.SymDense {
	comoments := mat.NewSymDense(m.features(), nil)
	for i := range m.features() {
		for j := range i + 1 {
			comoments.SetSym(i, j, m.comoment(i, j))
		}
	}
	return comoments
}

// targetComoments are those of y with each feature. They are m's own, not a copy.
func (m *Moments) targetComoments() []float64 {
	return m.Comoments[len(m.Comoments)-len(m.Means):][:m.features()]
}

// times multiplies v by the features' comoments.
func (m *Moments) times(v []float64) []float64 {
	product := make([]float64, len(v))
	for i := range v {
		row := m.Comoments[i*(i+1)/2:][:i+1]
		product[i] = floats.Dot(row, v[:i+1])
		floats.AddScaled(product[:i], v[i], row[:i])
	}
	return product
}

// Add counts one row.
func (m *Moments) Add(x []float64, y float64) {
	m.shift = append(append(m.shift[:0], x...), y)
	m.absorb(1)
}

// Merge counts the rows of o, which must have as many features.
func (m *Moments) Merge(o *Moments) {
	if o.Rows == 0 {
		return
	}
	floats.Add(m.Comoments, o.Comoments)
	m.shift = append(m.shift[:0], o.Means...)
	m.absorb(o.Rows)
}

// absorb adds rows that all lie at m.shift, by the update of Chan, Golub and LeVeque.
func (m *Moments) absorb(rows int) {
	floats.Sub(m.shift, m.Means)
	fraction := float64(rows) / float64(m.Rows+rows)
	weight := float64(m.Rows) * fraction
	rest := m.Comoments
	for i, shift := range m.shift {
		floats.AddScaled(rest[:i+1], weight*shift, m.shift[:i+1])
		rest = rest[i+1:]
	}
	floats.AddScaled(m.Means, fraction, m.shift)
	m.Rows += rows
}

// deviation is the standard deviation of entry i of z, or 0 if it is constant
// up to the rounding of its values.
func (m *Moments) deviation(i int) float64 {
	deviation := math.Sqrt(max(m.comoment(i, i), 0) / float64(max(m.Rows, 1)))
	if deviation <= 1e-15*math.Abs(m.Means[i]) {
		return 0
	}
	return deviation
}

// Power is the sum of |x|² over the rows.
func (m *Moments) Power() float64 {
	power := 0.0
	for i, mean := range m.Means[:m.features()] {
		power += m.comoment(i, i) + float64(m.Rows)*mean*mean
	}
	return power
}

// Peak bounds the largest eigenvalue of the sum of u u', for u = (x, 1). The eigenvalues' mean and
// variance give the bound, which is tight both when all are equal and when one stands out.
func (m *Moments) Peak() float64 {
	n, size := float64(m.Rows), float64(m.features()+1)
	trace, squares := n, n*n
	for i, mean := range m.Means[:m.features()] {
		for j := range i {
			entry := m.comoment(j, i) + n*mean*m.Means[j]
			squares += 2 * entry * entry
		}
		diagonal := m.comoment(i, i) + n*mean*mean
		trace, squares = trace+diagonal, squares+diagonal*diagonal+2*n*mean*n*mean
	}
	return trace/size + math.Sqrt((size-1)*max(squares/size-trace*trace/size/size, 0))
}

// TargetDeviation is the standard deviation of y.
func (m *Moments) TargetDeviation() float64 { return m.deviation(m.features()) }

// Linear is the model y = Intercept + Coefficients·x, in the user's units.
type Linear struct {
	Intercept    float64   `json:"intercept"`
	Coefficients []float64 `json:"coefficients"`
}

// AsLinear makes an agent's estimate, whose last weight is the constant's, a model of the scaled rows.
func AsLinear(w []float64) Linear {
	return Linear{Coefficients: w[:len(w)-1], Intercept: w[len(w)-1]}
}

// At is the prediction for x.
func (l Linear) At(x []float64) float64 { return l.Intercept + floats.Dot(l.Coefficients, x) }

// RMSE is the first result of [Moments.Score].
func (m *Moments) RMSE(l Linear) float64 {
	rmse, _ := m.Score(l)
	return rmse
}

// Score returns the root mean square error and R² of l on the rows. Both are
// finite: an error that overflows is the largest float64, and for a constant
// target R² is 1 if l is exact and otherwise 0.
func (m *Moments) Score(l Linear) (rmse, r2 float64) {
	if m.Rows == 0 {
		return 0, 0
	}
	target := m.features()
	residual := m.comoment(target, target)
	for i, c := range l.Coefficients {
		below := floats.Dot(l.Coefficients[:i], m.Comoments[i*(i+1)/2:][:i])
		residual += c * (c*m.comoment(i, i) + 2*below - 2*m.comoment(target, i))
	}
	bias := m.Means[target] - l.At(m.Means[:target])
	mse := max(residual, 0)/float64(m.Rows) + bias*bias
	if math.IsNaN(mse) || math.IsInf(mse, 0) {
		return math.MaxFloat64, -math.MaxFloat64
	}
	rmse = math.Sqrt(mse)
	return rmse, m.R2(rmse)
}

// R2 is that of a model with this error on the rows.
func (m *Moments) R2(rmse float64) (r2 float64) {
	target := m.features()
	switch deviation := m.deviation(target); {
	case deviation > 0:
		r2 = max(1-(rmse/deviation)*(rmse/deviation), -math.MaxFloat64)
	case rmse <= 1e-12*math.Abs(m.Means[target]):
		r2 = 1
	}
	return r2
}

// PooledRMSE is the error on the rows of all parts, each predicted by its own model.
func PooledRMSE(parts []*Moments, modelOf func(part int) Linear) float64 {
	norm, rows := 0.0, 0
	for k, part := range parts {
		norm, rows = math.Hypot(norm, math.Sqrt(float64(part.Rows))*part.RMSE(modelOf(k))), rows+part.Rows
	}
	return min(norm/math.Sqrt(float64(max(rows, 1))), math.MaxFloat64)
}
