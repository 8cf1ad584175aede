// Package data says where an agent's samples come from.
package data

// A Source gives one agent its samples of the model d = u·w_o + noise.
type Source interface {
	// Sample fills the regressor u and returns d for an iteration, counted from 1.
	// If there is no sample, ok is false and the agent only relays. Sample must not
	// wait: the agent's neighbours wait with it.
	Sample(iteration int, u []float64) (d float64, ok bool)
}

// A Func is a Source with no state of its own.
type Func func(iteration int, u []float64) (d float64, ok bool)

// Sample calls f.
func (f Func) Sample(iteration int, u []float64) (float64, bool) { return f(iteration, u) }
