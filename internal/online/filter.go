package online

import (
	"math"
	"slices"

	"actc/internal/model"
	"actc/internal/vec"
)

// MaxValue is the largest magnitude in a row that is learnt from. Its square must be summed.
const MaxValue = 1e100

const (
	// A row fails if its residual is over clipAt times what was to be expected, and is wild over wildAt.
	clipAt, wildAt = 4, 20
	// noiseRate is the weight of one row in the noise level. A row that fails, with features
	// far out, more likely holds an error code than news of a jump, and gets farNoiseRate.
	// A wild one with the very target of the row before most likely is one: it gets stuckNoiseRate, and no step.
	noiseRate, farNoiseRate, stuckNoiseRate = 0.05, 0.01, 0.001
	// A row is far out if its |u|² is above twice the mean by this much.
	farPower = 25
	// A young filter's distance from the truth falls as this power of its age.
	haste = 3
)

// A Filter learns from rows by itself.
type Filter struct {
	gain   float64 // 2 mu
	agents int     // that share its scaling
	age    float64 // in rows; infinite if its steps are never to be longer

	basis *Basis
	w     []float64
	noise float64 // the deviation of the residuals, in the target's units
	review

	u, clipped []float64 // scratch
}

// An Outcome is what a filter made of a row.
type Outcome struct {
	// Prediction was made before the row was learnt.
	Prediction float64
	// Wild marks a row so far off that its error says nothing of the model.
	Wild bool
	// Step is |psi - w|² over gain², the paper's d_k for one row.
	Step float64
}

// NewFilter returns a filter of one agent alone, which starts from a model that it owes to so
// many rows. While they are few its steps are long, since that model may be another site's.
func NewFilter(b *Basis, start model.Linear, rows uint64) *Filter {
	f := newFilter(b, start, Gain(1, b.Dimension()), 1, 0)
	f.age = float64(rows)
	return f
}

func newFilter(b *Basis, start model.Linear, gain float64, agents int, id uint32) *Filter {
	features := len(b.Means)
	f := &Filter{
		gain: gain, agents: agents, age: math.Inf(1), basis: b, w: b.Estimate(start), noise: b.noise, review: newReview(features, id),
		u: make([]float64, features+1), clipped: make([]float64, features),
	}
	if !finite(f.w...) {
		f.w = b.Estimate(b.fit)
	}
	return f
}

// Model is the estimate in the user's units.
func (f *Filter) Model() model.Linear { return f.basis.Linear(f.w) }

// Usable reports whether a row's values are all within MaxValue.
func Usable(x []float64, y float64) bool {
	return math.Abs(y) <= MaxValue && !slices.ContainsFunc(x, func(v float64) bool { return !(math.Abs(v) <= MaxValue) })
}

// Learn takes a step on a row.
func (f *Filter) Learn(x []float64, y float64) Outcome {
	b := f.basis
	residual := b.TargetDeviation * (b.Apply(x, y, f.u) - vec.Dot(f.u, f.w))
	power := vec.Dot(f.u, f.u)
	if !Usable(x, y) || !finite(residual*residual, power) {
		return Outcome{Wild: true}
	}
	out, repeated := Outcome{Prediction: y - residual}, f.note(x, y)
	if b.novel(x) { // the model has no say on such a row
		f.recent.Add(x, y)
		f.widen(b, b.Linear(f.w))
		return out
	}

	f.age++
	gain := max(f.gain, min(haste/f.age, 1))
	// The estimate is about as sure as least squares on 2 / gain rows.
	surprise := math.Abs(residual) / (f.noise * math.Sqrt(1+power*gain/2))
	rate, far := noiseRate, 2*float64(len(f.u))+farPower
	switch out.Wild = surprise > wildAt; {
	case surprise <= clipAt:
		f.recent.Add(x, y)
		f.surplus = max(f.surplus+power-2*float64(len(f.u)), 0)
	case out.Wild && repeated:
		surprise, residual, rate = clipAt, 0, stuckNoiseRate
	default:
		surprise, residual = clipAt, math.Copysign(clipAt*f.noise, residual)
		if f.addClipped(x, residual, math.Sqrt(min(far/power, 1))); power > far {
			rate = farNoiseRate
		}
	}
	f.noise = max(f.noise*math.Sqrt(1+rate*(surprise*surprise-1)), b.leastNoise())
	step := residual / b.TargetDeviation / (1 + gain*power)
	vec.AddScaled(f.w, f.w, gain*step, f.u)
	out.Step = step * step * power
	f.reviewScaling()
	return out
}

// addClipped counts a row that failed as if it lay nearer to the mean, by a factor, and to the model.
func (f *Filter) addClipped(x []float64, residual, factor float64) {
	b, features := f.basis, len(x)
	for i, mean := range b.Means {
		f.clipped[i] = mean + factor*(x[i]-mean)
	}
	predicted := factor*vec.Dot(f.u[:features], f.w[:features]) + f.w[features]
	f.recent.Add(f.clipped, b.TargetMean+b.TargetDeviation*predicted+factor*residual)
}
