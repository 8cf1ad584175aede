package theory

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// modalRecursion serves covariances that share eigenvectors. Its state has one
// N×N matrix for each mode: the moments between agents along one eigenvector.
type modalRecursion struct {
	*Problem
	modes
	centroid *centroid
	rows     combination

	// Scratch, made by start. The matrices are by mode and agent.
	row, shrink, excess    []float64
	error, power, received *mat.Dense
}

func (r *modalRecursion) shape() (matrices, order int) { return len(r.list), r.agents() }

func (r *modalRecursion) stepSeconds() float64 {
	n, kinds := float64(r.agents()), float64(len(r.list))
	perMode := (n+12)*float64(r.rows.entries()) + 4*n*n + 50*n
	if r.spread != nil {
		perMode += n * kinds
	}
	return 0.5e-9 * kinds * perMode
}

func (r *modalRecursion) start() []float64 {
	kinds, n := r.shape()
	r.row, r.shrink, r.excess = make([]float64, n), make([]float64, n), make([]float64, n)
	r.error, r.power, r.received = mat.NewDense(kinds, n, nil), mat.NewDense(kinds, n, nil), mat.NewDense(kinds, n, nil)
	state := make([]float64, kinds*n*n)
	for g, mode := range r.list {
		floats.AddConst(mode.start, state[g*n*n:][:n*n])
	}
	return state
}

func (r *modalRecursion) step(dst, src, errors, omega, noise []float64) {
	n := r.agents()
	clear(errors)
	clear(r.excess) // Tr R_k W_k
	for g, mode := range r.list {
		r.propagate(dst[g*n*n:][:n*n], src[g*n*n:][:n*n], g)
		for k, w := range r.error.RawRowView(g) {
			errors[k] += mode.count * w
			r.excess[k] += mode.count * mode.variances[k] * w
		}
	}
	for g, mode := range r.list {
		own, power := r.error.RawRowView(g), r.power.RawRowView(g)
		for k, v := range mode.variances {
			gradientNoise := 4 * r.Steps[k] * r.Steps[k] * v * (noise[k] + v*own[k] + r.excess[k])
			power[k] += gradientNoise
			dst[g*n*n+k*n+k] += r.Zeta * r.Zeta * gradientNoise
		}
	}
	received := r.power
	if r.spread != nil {
		received = r.received
		received.Mul(r.spread, r.power)
	}
	for g := range r.list {
		for k, power := range received.RawRowView(g) {
			dst[g*n*n+k*n+k] += r.Zeta * r.Zeta * omega[k] * power
		}
	}
}

func (r *modalRecursion) precondition(dst, src []float64) {
	n, c := r.agents(), r.centroid
	copy(dst, src)
	for g, mode := range r.list {
		moments := dst[g*n*n:][:n*n]
		var shared float64
		for k, pi := range c.perron {
			shared += pi * floats.Dot(moments[k*n:][:n], c.perron)
		}
		floats.AddConst(shared/(4*r.Zeta*floats.Dot(c.pull, mode.variances)), moments)
	}
}

// propagate writes B P Bᵀ to dst for mode g, where B = (1-zeta) I + zeta S Aᵀ and
// S = diag(1 - 2 mu_k r_k). On the way it notes the diagonals of Aᵀ P A in
// r.error and of C P Cᵀ in r.power. It needs only one row of B P at a time.
func (r *modalRecursion) propagate(dst, src []float64, g int) {
	n, row, keep := r.agents(), r.row, 1-r.Zeta
	own, power := r.error.RawRowView(g), r.power.RawRowView(g)
	for k, v := range r.list[g].variances {
		s := 1 - 2*r.Steps[k]*v
		r.shrink[k] = r.Zeta * s
		r.rows.mix(row, src, k)
		own[k] = r.rows.dot(row, k)
		power[k] = s*s*own[k] - 2*s*row[k] + src[k*n+k]

		floats.Scale(r.shrink[k], row)
		floats.AddScaled(row, keep, src[k*n:][:n])
		for j, shrink := range r.shrink[:k+1] {
			moment := keep*row[j] + shrink*r.rows.dot(row, j)
			dst[k*n+j], dst[j*n+k] = moment, moment
		}
	}
}
