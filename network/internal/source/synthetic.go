// Package source supplies agents with samples: synthetic ones, rows drawn from tables,
// and rows as they arrive in followed files.
package source

import (
	"math"
	"slices"

	"actc/agent/data"
	"actc/internal/lists"
	"actc/internal/random"
	"actc/internal/vec"
	"actc/messages"
)

// Synthetic returns the Gaussian sources of one host's agents. They share scratch
// space, so they must not be used at the same time.
func Synthetic(setup *messages.Setup, truth *Walk) []data.Source {
	root := random.Root(setup.Seed, setup.Run, random.ForSamples)
	white := lists.Padded[float64](int(setup.Rules.Dimension)&^1 + 2) // they come quicker in pairs
	sources, all := make([]data.Source, len(setup.Agents)), make([]gaussian, len(setup.Agents))
	for i, own := range setup.Agents {
		all[i] = gaussian{spread: own.Spread, full: own.Full, noise: own.NoiseDeviation, key: root.With(uint64(own.Id)), truth: truth, white: white}
		sources[i] = &all[i]
	}
	return sources
}

type gaussian struct {
	spread []float64
	full   bool
	noise  float64 // a deviation
	key    random.Key
	truth  *Walk
	white  []float64 // a regressor's worth of standard normals, then one for the noise
}

func (g *gaussian) Sample(iteration int, u []float64) (float64, bool) {
	g.key.With(uint64(iteration)).Normals(g.white)
	m, spread := len(u), g.spread
	switch {
	case g.full:
		vec.Combine(u, g.white[:m], spread) // the matrix is symmetric
	case len(spread) == 1:
		vec.Scale(u, spread[0], g.white[:m])
	default:
		vec.Mul(u, spread, g.white[:m])
	}
	return vec.Dot(u, g.truth.At(iteration)) + g.noise*g.white[m], true
}

// MaxWindow is the most rounds that may be granted at once.
const MaxWindow = 256

// A Walk is the true model w_o through time. Every host derives the same one from the seed.
type Walk struct {
	truth           *messages.Truth
	driftKey, jumps random.Key
	recent          [][]float64 // the latest iterations, as a ring; nil if w_o stands still
	newest          int
	direction       []float64
}

// NewWalk starts at iteration 0.
func NewWalk(truth *messages.Truth, seed uint64, run uint32) *Walk {
	w := &Walk{truth: truth, driftKey: random.Root(seed, run, random.ForDrift), jumps: random.Root(seed, run, random.ForJumps)}
	if truth.Drift > 0 || len(truth.Jumps) > 0 {
		w.recent = make([][]float64, 2)
		w.recent[0], w.direction = slices.Clone(truth.Model), make([]float64, len(truth.Model))
	}
	return w
}

// Keep makes room for agents that are up to so many iterations apart, and returns the
// numbers that this can take. A nil walk keeps none.
func (w *Walk) Keep(iterations int) (numbers uint64) {
	if w == nil || w.recent == nil {
		return 0
	}
	if iterations >= len(w.recent) {
		grown := make([][]float64, iterations+1)
		grown[w.newest%len(grown)] = w.recent[w.newest%len(w.recent)]
		w.recent = grown
	}
	return uint64(len(w.recent)) * uint64(len(w.direction))
}

// At returns w_o at an iteration no further before the newest asked for than Keep allows.
func (w *Walk) At(iteration int) []float64 {
	if w.recent == nil {
		return w.truth.Model
	}
	return w.moved(iteration)
}

func (w *Walk) moved(iteration int) []float64 {
	for w.newest < iteration {
		previous := w.recent[w.newest%len(w.recent)]
		w.newest++
		slot := w.newest % len(w.recent)
		w.recent[slot] = append(w.recent[slot][:0], previous...)
		next := w.recent[slot]
		if w.truth.Drift > 0 {
			w.driftKey.With(uint64(w.newest)).Normals(w.direction)
			vec.AddScaled(next, next, w.truth.Drift/math.Sqrt(float64(len(next))), w.direction)
		}
		for i, jump := range w.truth.Jumps {
			if int(jump.At) == w.newest {
				w.jumps.With(uint64(i)).Normals(w.direction)
				vec.AddScaled(next, next, jump.Size/math.Sqrt(vec.Dot(w.direction, w.direction)), w.direction)
			}
		}
	}
	return w.recent[iteration%len(w.recent)]
}
