package theory

import (
	"iter"
	"math"

	"gonum.org/v1/gonum/floats"
)

// A filter is one agent between two exchanges: a lone LMS filter. Along the
// eigenvectors of its R, with s = 1 - 2 mu r, its error obeys
//
//	w <- s² w + 4 mu² r (sigma² + r w + Tr RW),
//
// of which the second term is the gradient noise. All lists are by mode.
type filter struct {
	counts, variances []float64
	keep, gain        []float64 // s², and 4 mu² r
	shrink            []float64 // s to the power of the period: what is left of the mean error

	// The error at the last exchange and now, and the part of it that is gradient noise.
	start, error, noise []float64
}

func newFilter(step float64, period int, counts, variances []float64) filter {
	list := func() []float64 { return make([]float64, len(counts)) }
	f := filter{counts, variances, list(), list(), list(), list(), list(), list()}
	for g, v := range variances {
		s := 1 - 2*step*v
		f.keep[g], f.gain[g], f.shrink[g] = s*s, 4*step*step*v, math.Pow(s, float64(period))
	}
	return f
}

// excess returns Tr RW.
func (f *filter) excess() float64 {
	var sum float64
	for g, w := range f.error {
		sum += f.counts[g] * f.variances[g] * w
	}
	return sum
}

// adapt learns from one sample whose noise has that variance.
func (f *filter) adapt(variance float64) {
	excess := f.excess()
	for g, w := range f.error {
		fresh := f.gain[g] * (variance + f.variances[g]*w + excess)
		f.error[g], f.noise[g] = f.keep[g]*w+fresh, f.keep[g]*f.noise[g]+fresh
	}
}

// filters holds every agent's filter.
type filters []filter

func (fs filters) rewind() {
	for k := range fs {
		copy(fs[k].error, fs[k].start)
		clear(fs[k].noise)
	}
}

// run takes the filters from their start through a period.
func (fs filters) run(period int, noise []float64) {
	fs.rewind()
	for range period {
		for k := range fs {
			fs[k].adapt(noise[k])
		}
	}
}

// through yields errors as they are, and again after each sample of a period
// but its last, which ends in an exchange.
func (fs filters) through(period int, errors, noise []float64) iter.Seq2[int, []float64] {
	return func(yield func(int, []float64) bool) {
		if !yield(0, errors) || period == 1 {
			return
		}
		fs.rewind()
		for j := 1; j < period; j++ {
			for k := range fs {
				fs[k].adapt(noise[k])
				errors[k] = floats.Dot(fs[k].counts, fs[k].error)
			}
			if !yield(j, errors) {
				return
			}
		}
	}
}

func (fs filters) moves(period int, noise []float64) []float64 {
	fs.rewind()
	moves := make([]float64, len(fs))
	for k := range fs {
		f := &fs[k]
		for range period {
			excess := f.excess()
			for g, w := range f.error {
				moves[k] += f.counts[g] * f.gain[g] * (noise[k] + 2*f.variances[g]*w + excess) / float64(period)
			}
			f.adapt(noise[k])
		}
	}
	return moves
}
