package allocate

import "slices"

// leastEstimate is the floor under an estimate, relative to the largest. It
// keeps logarithms finite, and lets an agent that reports zero take what
// nobody else can use.
const leastEstimate = 1e-12

// estimates returns every agent's pi_k and d_k, each in (0, 1].
func (p Problem) estimates() (perron, distortion []float64) {
	perron, distortion = make([]float64, len(p.Agents)), make([]float64, len(p.Agents))
	for k, a := range p.Agents {
		perron[k], distortion[k] = a.Perron, a.Distortion
	}
	normalise(perron)
	normalise(distortion)
	return perron, distortion
}

// normalise scales estimates so that the largest is 1. One that is negative or
// not finite says nothing, and becomes the mean of the others.
func normalise(estimates []float64) {
	known := func(x float64) bool { return finite(x) && x >= 0 }
	valid := slices.DeleteFunc(slices.Clone(estimates), func(x float64) bool { return !known(x) })
	if len(valid) == 0 || slices.Max(valid) == 0 {
		for k := range estimates {
			estimates[k] = 1
		}
		return
	}
	largest, mean := slices.Max(valid), 0.0
	for _, x := range valid {
		mean += x / largest / float64(len(valid))
	}
	for k, x := range estimates {
		if known(x) {
			estimates[k] = max(x/largest, leastEstimate)
		} else {
			estimates[k] = mean
		}
	}
}
