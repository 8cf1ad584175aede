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
	filters
	row, shrink, mean []float64
	power, received   *mat.Dense
}

func (r *modalRecursion) shape() (matrices, order int) { return len(r.list), r.agents() }

func (r *modalRecursion) stepSeconds() float64 {
	n, kinds := float64(r.agents()), float64(len(r.list))
	perMode := (n+12)*float64(r.rows.entries()) + 4*n*n + 50*n + n*float64(r.period()-1)*(6+12/kinds)
	if r.spread != nil {
		perMode += n * kinds
	}
	return 0.5e-9 * kinds * perMode
}

func (r *modalRecursion) start() []float64 {
	kinds, n := r.shape()
	r.row, r.shrink, r.mean = make([]float64, n), make([]float64, n), make([]float64, n)
	r.power, r.received = mat.NewDense(kinds, n, nil), mat.NewDense(kinds, n, nil)
	r.filters = make(filters, n)
	for k := range r.filters {
		counts, variances := make([]float64, kinds), make([]float64, kinds)
		for g, mode := range r.list {
			counts[g], variances[g] = mode.count, mode.variances[k]
		}
		r.filters[k] = newFilter(r.Steps[k], r.period(), counts, variances)
	}
	moments := r.moments(r.starts())
	state := make([]float64, kinds*n*n)
	for i := range state {
		state[i] = moments[i/(len(state)/len(moments))] // one start for all fills its mode's matrix
	}
	return state
}

func (r *modalRecursion) step(dst, src, errors, noise []float64, losses []Loss) {
	n := r.agents()
	for g := range r.list {
		r.propagate(dst[g*n*n:][:n*n], src[g*n*n:][:n*n], g)
	}
	r.run(r.period(), noise)
	clear(errors)
	clear(r.mean)
	for g, mode := range r.list {
		power := r.power.RawRowView(g)
		for k := range r.filters {
			f := &r.filters[k]
			errors[k] += mode.count * f.start[g]
			power[k] += f.noise[g]
			dst[g*n*n+k*n+k] += r.Zeta * r.Zeta * f.noise[g]
		}
		floats.AddScaled(r.mean, mode.count/float64(r.Dimension), power)
	}
	received := r.power
	if r.spread != nil {
		received = r.received
		received.Mul(r.spread, r.power)
	}
	for g := range r.list {
		power, received := r.power.RawRowView(g), received.RawRowView(g)
		for k, l := range losses {
			dst[g*n*n+k*n+k] += r.Zeta * r.Zeta * (l.Along*power[k] + l.Even*r.mean[k] + l.byCoordinate()*received[k])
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
		floats.AddConst(shared/(4*r.Zeta*float64(r.period())*floats.Dot(c.pull, mode.variances)), moments)
	}
}

// propagate writes B P Bᵀ to dst for mode g, where B = (1-zeta) I + zeta S Aᵀ and
// S holds the filters' shrinks. On the way it starts the filters at the diagonal of
// Aᵀ P A, and notes that of C P Cᵀ in r.power. It needs only one row of B P at a time.
func (r *modalRecursion) propagate(dst, src []float64, g int) {
	n, row, keep, power := r.agents(), r.row, 1-r.Zeta, r.power.RawRowView(g)
	for k := range r.filters {
		s := r.filters[k].shrink[g]
		r.shrink[k] = r.Zeta * s
		r.rows.mix(row, src, k)
		own := r.rows.dot(row, k)
		r.filters[k].start[g] = own
		power[k] = s*s*own - 2*s*row[k] + src[k*n+k]

		floats.Scale(r.shrink[k], row)
		floats.AddScaled(row, keep, src[k*n:][:n])
		for j, shrink := range r.shrink[:k+1] {
			moment := keep*row[j] + shrink*r.rows.dot(row, j)
			dst[k*n+j], dst[j*n+k] = moment, moment
		}
	}
}
