package theory

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// maxFullOrder limits N·M where the covariances share no eigenvectors.
const maxFullOrder = 400

// fullRecursion serves any covariances. Its state is one NM×NM matrix, agent by agent.
type fullRecursion struct {
	*Problem
	centroid *centroid
	rows     combination

	// Scratch, made by start.
	covariances               []*mat.Dense
	heard                     *mat.Dense // M×NM
	once, turned, twice       *mat.Dense // C P, its transpose, and C P Cᵀ
	error, product, gradients *mat.Dense // M×M
}

func (r *fullRecursion) shape() (matrices, order int) { return 1, r.agents() * r.Dimension }

func (r *fullRecursion) stepSeconds() float64 {
	n, m := float64(r.agents()), float64(r.Dimension)
	return 0.5e-9 * (n*m*m*(n*(m+20)+m+float64(r.rows.entries())) + 1500*n)
}

func (r *fullRecursion) start() []float64 {
	_, order := r.shape()
	m := r.Dimension
	square := func(n int) *mat.Dense { return mat.NewDense(n, n, nil) }
	r.covariances = make([]*mat.Dense, r.agents())
	for k, c := range r.Covariances {
		r.covariances[k] = mat.DenseCopyOf(c)
	}
	r.heard = mat.NewDense(m, order, nil)
	r.once, r.turned, r.twice = square(order), square(order), square(order)
	r.error, r.product, r.gradients = square(m), square(m), square(m)
	state := make([]float64, order*order)
	if r.Start != nil {
		for i := range state {
			state[i] = r.Start[i/order%m] * r.Start[i%m]
		}
	}
	return state
}

func (r *fullRecursion) step(dst, src, errors, omega, noise []float64) {
	_, order := r.shape()
	m, zeta := r.Dimension, r.Zeta
	r.difference(r.once, src)
	r.turned.Copy(r.once.T())
	r.difference(r.twice, r.turned.RawMatrix().Data)

	// B P Bᵀ = P + zeta (C P + P Cᵀ) + zeta² C P Cᵀ
	floats.AddScaledTo(dst, src, zeta, r.once.RawMatrix().Data)
	floats.AddScaled(dst, zeta, r.turned.RawMatrix().Data)
	floats.AddScaled(dst, zeta*zeta, r.twice.RawMatrix().Data)

	for k := range errors {
		errors[k] = r.gradientNoise(src, k, noise[k])
		for i := range m {
			at := k*m + i
			floats.AddScaled(dst[at*order+k*m:][:m], zeta*zeta, r.gradients.RawRowView(i))
			dst[at*order+at] += zeta * zeta * omega[k] * (r.twice.At(at, at) + r.gradients.At(i, i))
		}
	}
	mirror(dst, order)
}

func (r *fullRecursion) precondition(dst, src []float64) {
	m, order := r.heard.Dims()
	perron, shared := r.centroid.perron, mat.NewDense(m, m, nil)
	for row := range order {
		for k, pi := range perron {
			floats.AddScaled(shared.RawRowView(row%m), pi*perron[row/m]/(2*r.Zeta), src[row*order+k*m:][:m])
		}
	}
	shared = r.centroid.lyapunov(shared)
	for row := range order {
		for at := row * order; at < (row+1)*order; at += m {
			floats.AddTo(dst[at:][:m], src[at:][:m], shared.RawRowView(row%m))
		}
	}
	mirror(dst, order)
}

// difference writes C X to dst, where C takes q - w_o to the mean of psi - q.
func (r *fullRecursion) difference(dst *mat.Dense, x []float64) {
	m, order := r.heard.Dims()
	heard := r.heard.RawMatrix().Data
	for k, covariance := range r.covariances {
		r.rows.mix(heard, x, k)
		rows := dst.RawMatrix().Data[k*len(heard):][:len(heard)]
		mat.NewDense(m, order, rows).Mul(covariance, r.heard)
		floats.AddScaledTo(rows, heard, -2*r.Steps[k], rows)
		floats.Sub(rows, x[k*len(heard):][:len(heard)])
	}
}

// gradientNoise leaves 4 mu² (sigma² R + R Tr RW + R W R) in r.gradients, for W
// the second moment of agent k's w - w_o, and returns Tr W.
func (r *fullRecursion) gradientNoise(state []float64, k int, noise float64) float64 {
	m, covariance := r.Dimension, r.covariances[k]
	r.rows.mix(r.heard.RawMatrix().Data, state, k)
	for i := range m {
		r.rows.mix(r.error.RawRowView(i), r.heard.RawRowView(i), k)
	}
	r.product.Mul(covariance, r.error)
	r.gradients.Mul(r.product, covariance)
	floats.AddScaled(r.gradients.RawMatrix().Data, noise+r.product.Trace(), covariance.RawMatrix().Data)
	r.gradients.Scale(4*r.Steps[k]*r.Steps[k], r.gradients)
	return r.error.Trace()
}

// mirror copies a square matrix's lower triangle over its upper one. The steps
// rely on symmetry, so rounding must not break it.
func mirror(x []float64, order int) {
	for i := range order {
		for j := range i {
			x[j*order+i] = x[i*order+j]
		}
	}
}
