package theory

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// A phase has converged once its present drift, kept up to the last iteration,
	// would move the state by less than driftTolerance (0.001 dB), or once the
	// drift is down to rounding. It is tested every checkEvery exchanges.
	driftTolerance = 2e-4
	rounding       = 1e-14
	checkEvery     = 16

	// A state this small is as good as zero, and soon slow to compute with.
	negligible = 1e-200

	// overflow is the moment, relative to the start's or to 1, at which a curve is cut.
	overflow = 1e30
)

var errOverflow = errors.New("the moments overflow")

// trajectory runs a recursion and keeps the means that a Prediction reports.
type trajectory struct {
	recursion
	noise              []float64
	iterations, stride int
	ceiling            float64 // of the network's error
	stepsLeft          int     // before the time limit

	// Iterations count from 0. Those before recorded are counted in curve and tail,
	// and it is the one that ends in the next exchange. The start is iteration -1.
	recorded    int
	curve, tail []float64
	state       []float64

	next, errors []float64 // scratch
}

func newTrajectory(r recursion, noise []float64, iterations, stride int) *trajectory {
	state := r.start()
	return &trajectory{
		recursion: r, noise: noise, iterations: iterations, stride: stride,
		ceiling:   min(overflow*max(1, floats.Max(state)), math.MaxFloat64/overflow),
		stepsLeft: int(2 * maxSeconds / r.stepSeconds()),
		recorded:  -1,
		curve:     make([]float64, (iterations-1)/stride+1),
		tail:      make([]float64, len(noise)),
		state:     state,
		next:      make([]float64, len(state)),
		errors:    make([]float64, len(noise)),
	}
}

// follow makes the exchanges before iteration end, under these compression errors.
func (t *trajectory) follow(losses []Loss, end int) error {
	// A step yields the errors of the state that it starts from, so next is kept
	// one exchange ahead.
	t.step(t.next, t.state, t.errors, t.noise, losses)
	if t.recorded < 0 {
		if err := t.record(1); err != nil {
			return err
		}
	}
	for period := t.period(); t.recorded < end; {
		if t.stepsLeft--; t.stepsLeft < 0 {
			return fmt.Errorf("the prediction has not settled by iteration %d, which is past its limit of %d s: "+
				"fewer iterations would bring it within reach",
				t.recorded, maxSeconds)
		}
		t.state, t.next = t.next, t.state
		t.step(t.next, t.state, t.errors, t.noise, losses)
		repeats := 1
		if t.recorded/period%checkEvery == 0 && t.converged() {
			repeats = multiplesBelow(end-t.recorded, period)
		}
		if err := t.record(repeats); err != nil {
			return err
		}
	}
	return nil
}

func (t *trajectory) converged() bool {
	size, drift := floats.Norm(t.state, math.Inf(1)), floats.Distance(t.next, t.state, math.Inf(1))
	left := multiplesBelow(t.iterations-t.recorded, t.period())
	return drift <= max(size*max(driftTolerance/float64(left), rounding), negligible)
}

// record counts the errors of the last step's period, for that many periods in a row.
func (t *trajectory) record(repeats int) error {
	period, quarter := t.period(), max(t.iterations/4, 1)
	for j, errors := range t.through(period, t.errors, t.noise) {
		first, mse := t.recorded+j, mean(errors)
		switch {
		case first < 0:
			continue
		case first >= t.iterations:
			t.recorded = t.iterations
			return nil
		case !finite(mse) || math.Abs(mse) > t.ceiling:
			t.recorded = first
			return errOverflow
		}
		// These errors are those of iterations first, first + period, and so on.
		before := func(end int) int { return min(multiplesBelow(end-first, period), repeats) }
		all := before(t.iterations)
		if late := all - before(t.iterations-quarter); late > 0 {
			floats.AddScaled(t.tail, float64(late)/float64(quarter), errors)
		}
		for done := 0; done < all; {
			point := (first + done*period) / t.stride
			width := min(t.stride, t.iterations-point*t.stride)
			until := before(point*t.stride + width)
			t.curve[point] += mse * float64(until-done) / float64(width)
			done = until
		}
	}
	t.recorded += repeats * period
	return nil
}

// multiplesBelow counts the multiples of period from 0 up to, but without, end.
func multiplesBelow(end, period int) int {
	if end <= 0 {
		return 0
	}
	return (end-1)/period + 1
}
