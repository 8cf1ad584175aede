package online

import (
	"cmp"
	"hash/crc32"
	"math"
	"slices"

	"actc/internal/model"
	"actc/messages"
)

// exactShare of the target's deviation is the least noise that rows are taken to have.
const exactShare = 1e-7

// A Basis is a scaling with a name, in whose coordinates agents learn and speak. It never
// changes, so agents may share one.
type Basis struct {
	*model.Scaling
	moments *model.Moments
	packed  []byte
	name    name
	fit     model.Linear // least squares on the moments
	noise   float64      // of that fit
	fixed   []int        // the features that never varied
}

type name struct{ epoch, hash uint32 }

func nameOf(m *messages.ScalingName) name { return name{m.GetEpoch(), m.GetHash()} }

func (n name) encode() *messages.ScalingName {
	return &messages.ScalingName{Epoch: n.epoch, Hash: n.hash}
}

func (n name) compare(o name) int {
	return cmp.Or(cmp.Compare(n.epoch, o.epoch), cmp.Compare(n.hash, o.hash))
}

// NewBasis whitens by the moments of a warm-up. It returns nil if they are of no rows, or overflow.
func NewBasis(warmup *model.Moments) *Basis { return UnpackBasis(1, warmup.Pack(), featuresOf(warmup)) }

// UnpackBasis returns nil for bytes that are no sound scaling of so many features.
func UnpackBasis(epoch uint32, packed []byte, features int) *Basis {
	m, ok := unpack(packed, features)
	if !ok || m.Rows == 0 || epoch == 0 {
		return nil
	}
	b := &Basis{Scaling: m.Scaling(), moments: m, packed: packed, name: name{epoch, crc32.ChecksumIEEE(packed)}, fit: m.LeastSquares()}
	if b.noise = b.TargetDeviation; m.Rows > features+3 {
		rmse, _ := m.Score(b.fit)
		b.noise = max(rmse*math.Sqrt(float64(m.Rows)/float64(m.Rows-features-1)), b.leastNoise())
	}
	for i, gain := range b.Gains {
		if gain == 0 {
			b.fixed = append(b.fixed, i)
		}
	}
	if !finite(b.noise*b.noise) || !finite(b.Whitening...) || !finite(b.Estimate(b.fit)...) {
		return nil
	}
	return b
}

// unpack refuses moments that no rows of the allowed size could have, on which an
// eigendecomposition might not end.
func unpack(packed []byte, features int) (*model.Moments, bool) {
	m, ok := model.Unpack(packed, features)
	if !ok || m.Rows > maxWeight || slices.ContainsFunc(m.Means, func(v float64) bool { return math.Abs(v) > 1e20*MaxValue }) {
		return nil, false
	}
	for i := range m.Means {
		for j := range i + 1 {
			if bound := 2 * math.Sqrt(m.Comoments[at(i, i)]) * math.Sqrt(m.Comoments[at(j, j)]); !(math.Abs(m.Comoments[at(i, j)]) <= bound+1e-150) {
				return nil, false
			}
		}
	}
	return m, true
}

// Fit is least squares on the rows that b was made from.
func (b *Basis) Fit() model.Linear { return b.fit }

// Pack returns what UnpackBasis takes.
func (b *Basis) Pack() (epoch uint32, packed []byte) { return b.name.epoch, b.packed }

// After reports whether b is the one that an agent would keep of the two. The other may be nil.
func (b *Basis) After(other *Basis) bool { return other == nil || b.name.compare(other.name) > 0 }

// Size is the root mean square of a model's predictions, on rows like those that b was made from.
func (b *Basis) Size(l model.Linear) float64 {
	return math.Sqrt(disagreement(b.moments, l, model.Linear{Coefficients: make([]float64, len(l.Coefficients))}))
}

func (b *Basis) leastNoise() float64 { return exactShare * b.TargetDeviation }

// Estimate is a model in these coordinates.
func (b *Basis) Estimate(l model.Linear) []float64 { return b.Weights(b.moments, l) }

// novel reports whether x varies a feature that never has. Whitening cannot show that.
func (b *Basis) novel(x []float64) bool {
	return slices.ContainsFunc(b.fixed, func(i int) bool { return math.Abs(x[i]-b.Means[i]) > 1e-12*math.Abs(b.Means[i])+1/MaxValue })
}
