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
	// drift is down to rounding. It is tested every checkEvery iterations.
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

	// The first recorded iterations are counted in curve and tail, and state
	// holds the moments after them.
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
		curve:     make([]float64, (iterations-1)/stride+1),
		tail:      make([]float64, len(noise)),
		state:     state,
		next:      make([]float64, len(state)),
		errors:    make([]float64, len(noise)),
	}
}

// follow records the iterations before end, under these compression errors.
func (t *trajectory) follow(omega []float64, end int) error {
	// A step yields the errors of the state that it starts from, so next is kept
	// one iteration ahead.
	t.step(t.next, t.state, t.errors, omega, t.noise)
	for t.recorded < end {
		if t.stepsLeft--; t.stepsLeft < 0 {
			return fmt.Errorf("the prediction has not settled by iteration %d, which is past its limit of %d s: "+
				"fewer iterations would bring it within reach",
				t.recorded, maxSeconds)
		}
		t.state, t.next = t.next, t.state
		t.step(t.next, t.state, t.errors, omega, t.noise)
		if mse := mean(t.errors); !finite(mse) || math.Abs(mse) > t.ceiling {
			return errOverflow
		}
		if t.recorded%checkEvery == 0 && t.converged() {
			t.record(end)
		} else {
			t.record(t.recorded + 1)
		}
	}
	return nil
}

func (t *trajectory) converged() bool {
	size, drift := floats.Norm(t.state, math.Inf(1)), floats.Distance(t.next, t.state, math.Inf(1))
	return drift <= max(size*max(driftTolerance/float64(t.iterations-t.recorded), rounding), negligible)
}

// record counts the present errors for every iteration before end.
func (t *trajectory) record(end int) {
	quarter := max(t.iterations/4, 1)
	if overlap := end - max(t.recorded, t.iterations-quarter); overlap > 0 {
		floats.AddScaled(t.tail, float64(overlap)/float64(quarter), t.errors)
	}
	for mse := mean(t.errors); t.recorded < end; {
		point := t.recorded / t.stride
		from := point * t.stride
		width := min(t.stride, t.iterations-from)
		until := min(from+width, end)
		t.curve[point] += mse * float64(until-t.recorded) / float64(width)
		t.recorded = until
	}
}
