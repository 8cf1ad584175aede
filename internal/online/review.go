package online

import (
	"math"

	"actc/internal/model"
	"actc/internal/vec"
)

const (
	// A block has so many rows for each coefficient, and at least leastBlock.
	blockRows, leastBlock = 25, 100
	// A scaling gives way to one that is wider by this factor. One made from less than a
	// block is rough, and gives way sooner.
	widerBy, roughlyWiderBy = 2.5, 1.5
	// maxWeight bounds the rows that any moments stand for.
	maxWeight = 1 << 30
	// An estimate longer than maxLength, or a target that varies by less than leastSpread,
	// shows that the scaling's unit for the target has ceased to suit.
	maxLength, leastSpread = 30, 1e-5
)

// A review is what a filter keeps to judge its scaling by.
type review struct {
	previous, recent *model.Moments // the last full block of rows, and those since
	block, due       int            // rows in a block, and in the one under way
	surplus          float64        // of |u|² over twice its mean, summed while it lasts
	// The last row, and for how many each feature has had its value.
	last   Row
	steady []int
	// Sites that truly differ can seem stranded for good, so each narrowing doubles the
	// blocks to wait before the next.
	rest, nextRest uint32
}

// newReview staggers the agents' blocks, so that one proposal spares the others theirs.
func newReview(features int, id uint32) review {
	block := max(blockRows*(features+1), leastBlock)
	_, phase := math.Modf(float64(id) * math.Phi)
	return review{
		previous: model.NewMoments(features), recent: model.NewMoments(features), block: block, due: block + int(phase*float64(block)),
		last: Row{X: make([]float64, features)}, steady: make([]int, features),
	}
}

// note remembers a row, and reports whether its target is that of the one before.
func (r *review) note(x []float64, y float64) (repeated bool) {
	for i, value := range x {
		if value != r.last.X[i] {
			r.last.X[i], r.steady[i] = value, 0
		}
		r.steady[i] = min(r.steady[i]+1, maxWeight)
	}
	repeated, r.last.Y = y == r.last.Y, y
	return repeated
}

// reviewScaling looks at the end of each block, and at once when rows lie far out.
func (f *Filter) reviewScaling() {
	b, full := f.basis, f.recent.Rows >= f.due
	if !full && f.surplus < float64(b.moments.Rows) {
		return
	}
	f.surplus = 0
	switch current := f.Model(); {
	case full && f.rest == 0 && f.tooWide(current):
		f.rest, f.nextRest = f.nextRest, 2*f.nextRest+1
		f.narrow()
	case !f.covers(b) || vec.Dot(f.w, f.w) > maxLength*maxLength:
		f.widen(b, current)
	}
	if full {
		f.previous, f.recent, f.due = f.recent, model.NewMoments(len(b.Means)), f.block
		f.rest -= min(f.rest, 1)
	}
}

func (f *Filter) tooWide(current model.Linear) bool {
	spread := f.recent.TargetDeviation() / f.basis.TargetDeviation
	return spread > 0 && spread < leastSpread || stranded(current, f.recent, f.basis.moments)
}

// covers reports whether a scaling would stay much the same if the filter's rows were added to it.
func (f *Filter) covers(b *Basis) bool {
	factor := widerBy
	if b.moments.Rows < f.block {
		factor = roughlyWiderBy
	}
	return !outgrows(merged(b.moments, f.previous, f.recent), b.moments, factor)
}

// widen adds the filter's rows to a scaling. The new estimate is least squares on both, with
// the scaling's rows taken to follow a model: so what only the new rows show is learnt at once.
func (f *Filter) widen(b *Basis, known model.Linear) {
	all := merged(following(b.moments, known, f.noise), f.previous, f.recent)
	f.propose(b, thin(all, min(f.agents, maxWeight/2/f.block)*2*f.block))
}

// narrow starts the scaling afresh from the last block. A feature that is constant at this
// site keeps its width, for the sake of the others.
func (f *Filter) narrow() {
	b, rows := f.basis, merged(f.recent)
	slopes, target := f.Model().Coefficients, len(b.Means)
	for i, gain := range rows.Scaling().Gains {
		if gain == 0 || f.steady[i] >= rows.Rows { // clipping may have made it seem to vary
			for j := range rows.Means {
				rows.Comoments[at(max(i, j), min(i, j))] = 0
			}
			spread := b.moments.Comoments[at(i, i)] * float64(rows.Rows) / float64(b.moments.Rows)
			rows.Comoments[at(i, i)], rows.Comoments[at(target, i)] = spread, spread*slopes[i]
			rows.Comoments[at(target, target)] += spread * slopes[i] * slopes[i]
		}
	}
	f.previous = model.NewMoments(target)
	f.propose(b, rows)
}

func (f *Filter) propose(after *Basis, rows *model.Moments) {
	if b := UnpackBasis(after.name.epoch+1, rows.Pack(), len(after.Means)); b != nil {
		f.basis, f.w, f.surplus = b, b.Estimate(b.fit), 0
	}
}

// adopt takes up a later scaling, under which a neighbour's estimate is q. The filter keeps
// its own model, unless the scaling reaches where the two differ far more than they seemed
// to: then the neighbour has seen rows that it has not.
func (f *Filter) adopt(b *Basis, q []float64) {
	chosen, theirs := f.Model(), b.Linear(q)
	if !(disagreement(b.moments, chosen, theirs) <= 4*disagreement(f.basis.moments, chosen, theirs)) {
		chosen = theirs
	}
	if w := b.Estimate(chosen); finite(w...) {
		f.basis, f.w, f.surplus = b, w, 0
	}
	if f.basis == b && !f.covers(b) {
		f.widen(b, chosen)
	}
}
