package theory

import (
	"math"
	"slices"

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
	pulls               []*mat.Dense // 2 mu_k times it is the share of the mean error that a period removes
	errors              []*mat.Dense // W_k at the last exchange; with a period, along the eigenvectors of R_k
	heard               *mat.Dense   // M×NM
	once, turned, twice *mat.Dense   // C P, its transpose, and C P Cᵀ
	product, gradients  *mat.Dense   // M×M

	// With a period only.
	filters
	bases    []*mat.Dense // the eigenvectors of R_k
	leftover []*mat.Dense // the share of an entry of W_k, off the diagonal, that returns as gradient noise
}

func (r *fullRecursion) shape() (matrices, order int) { return 1, r.agents() * r.Dimension }

func (r *fullRecursion) stepSeconds() float64 {
	n, m := float64(r.agents()), float64(r.Dimension)
	return 0.5e-9 * (n*m*m*(n*(m+20)+m+float64(r.rows.entries())) + 1500*n + n*float64(r.period()-1)*(6*m+12))
}

func (r *fullRecursion) start() []float64 {
	_, order := r.shape()
	m := r.Dimension
	square := func(n int) *mat.Dense { return mat.NewDense(n, n, nil) }
	for _, c := range r.Covariances {
		r.pulls, r.errors = append(r.pulls, mat.DenseCopyOf(c)), append(r.errors, square(m))
	}
	if r.period() > 1 {
		r.startFilters()
	}
	r.heard = mat.NewDense(m, order, nil)
	r.once, r.turned, r.twice = square(order), square(order), square(order)
	r.product, r.gradients = square(m), square(m)
	state, start := make([]float64, order*order), r.starts().RawMatrix().Data
	for i := range state {
		state[i] = start[i/order%len(start)] * start[i%len(start)]
	}
	return state
}

// startFilters turns to each agent's own eigenvectors. There only the diagonal
// of W_k needs following sample by sample; every other entry just decays.
func (r *fullRecursion) startFilters() {
	m, period := r.Dimension, float64(r.period())
	for k, step := range r.Steps {
		variances, basis, _ := eigen(r.Covariances[k]) // finite, or the centroid had failed
		f := newFilter(step, r.period(), slices.Repeat([]float64{1}, m), variances)
		pull, leftover := mat.NewDiagDense(m, nil), mat.NewDense(m, m, nil)
		for i, a := range variances {
			pull.SetDiag(i, (1-f.shrink[i])/(2*step))
			for j, b := range variances {
				leftover.Set(i, j, math.Pow(1-2*step*(a+b)+8*step*step*a*b, period)-f.shrink[i]*f.shrink[j])
			}
		}
		r.pulls[k].Product(basis, pull, basis.T())
		r.filters, r.bases, r.leftover = append(r.filters, f), append(r.bases, basis), append(r.leftover, leftover)
	}
}

func (r *fullRecursion) step(dst, src, errors, noise []float64, losses []Loss) {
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
		errors[k] = r.combine(src, k)
	}
	r.run(r.period(), noise)
	for k := range errors {
		r.gradientNoise(k, noise[k])
		power := r.product
		power.Add(r.twice.Slice(k*m, (k+1)*m, k*m, (k+1)*m), r.gradients)
		l, mean := losses[k], power.Trace()/float64(m)
		for i := range m {
			row := dst[(k*m+i)*order+k*m:][:m]
			floats.AddScaled(row, zeta*zeta, r.gradients.RawRowView(i))
			floats.AddScaled(row, zeta*zeta*l.Along, power.RawRowView(i))
			row[i] += zeta * zeta * (l.Even*mean + l.byCoordinate()*power.At(i, i))
		}
	}
	mirror(dst, order)
}

func (r *fullRecursion) precondition(dst, src []float64) {
	m, order := r.heard.Dims()
	perron, shared := r.centroid.perron, mat.NewDense(m, m, nil)
	for row := range order {
		for k, pi := range perron {
			floats.AddScaled(shared.RawRowView(row%m), pi*perron[row/m]/(2*r.Zeta*float64(r.period())), src[row*order+k*m:][:m])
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
	for k, pull := range r.pulls {
		r.rows.mix(heard, x, k)
		rows := dst.RawMatrix().Data[k*len(heard):][:len(heard)]
		mat.NewDense(m, order, rows).Mul(pull, r.heard)
		floats.AddScaledTo(rows, heard, -2*r.Steps[k], rows)
		floats.Sub(rows, x[k*len(heard):][:len(heard)])
	}
}

// combine notes W_k, the second moment of agent k's w - w_o, and returns its trace.
func (r *fullRecursion) combine(state []float64, k int) float64 {
	w := r.errors[k]
	r.rows.mix(r.heard.RawMatrix().Data, state, k)
	for i := range r.Dimension {
		r.rows.mix(w.RawRowView(i), r.heard.RawRowView(i), k)
	}
	if r.period() > 1 {
		r.product.Mul(r.bases[k].T(), w)
		w.Mul(r.product, r.bases[k])
		for i := range r.Dimension {
			r.filters[k].start[i] = w.At(i, i)
		}
	}
	return w.Trace()
}

// gradientNoise leaves agent k's in r.gradients. That of one sample is
// 4 mu² (sigma² R + R Tr RW + R W R), which needs no eigenvectors.
func (r *fullRecursion) gradientNoise(k int, noise float64) {
	if r.period() == 1 {
		covariance := r.pulls[k]
		r.product.Mul(covariance, r.errors[k])
		r.gradients.Mul(r.product, covariance)
		floats.AddScaled(r.gradients.RawMatrix().Data, noise+r.product.Trace(), covariance.RawMatrix().Data)
		r.gradients.Scale(4*r.Steps[k]*r.Steps[k], r.gradients)
		return
	}
	r.gradients.MulElem(r.leftover[k], r.errors[k])
	for i, x := range r.filters[k].noise {
		r.gradients.Set(i, i, x)
	}
	r.product.Mul(r.bases[k], r.gradients)
	r.gradients.Mul(r.product, r.bases[k].T())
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
