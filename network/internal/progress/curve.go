package progress

import (
	"math/bits"

	"google.golang.org/protobuf/proto"

	"actc/messages"
	"actc/network/internal/experiment"
	"actc/network/internal/ledger"
)

// New returns the progress of nothing, with a curve that starts at a stride, a power of two.
func New(stride uint32) *messages.Standing {
	return &messages.Standing{Stride: stride, Tally: &messages.Tally{Kinds: ledger.NewTable(ledger.Kinds), Incidents: new(messages.Incidents)}}
}

// Point returns the point of p's curve that holds an agent's row, counted from 1. It makes
// room for it, by a longer stride if need be, so that a curve stays bounded for ever.
func Point(p *messages.Standing, row uint64) int {
	before := max(row, 1) - 1
	for before/uint64(p.Stride) >= experiment.CurvePoints {
		widen(p, 2*p.Stride)
	}
	point := int(before / uint64(p.Stride))
	extend(p.Tally, point+1)
	return point
}

func widen(p *messages.Standing, stride uint32) {
	for ; p.Stride < stride; p.Stride *= 2 {
		ledger.Thin(p.Tally)
	}
}

func extend(t *messages.Tally, points int) {
	if more := points - len(t.CurveSums); more > 0 {
		t.CurveSums, t.CurveCounts = append(t.CurveSums, make([]float64, more)...), append(t.CurveCounts, make([]uint64, more)...)
		t.Time = append(t.Time, ledger.NewTable(more)...)
	}
}

// Sound reports whether p's tally, which may come off a link or a disk, has the shape that the rest relies on.
func Sound(p *messages.Standing) bool {
	t, points := p.GetTally(), len(p.GetTally().GetCurveSums())
	return t.GetIncidents() != nil && bits.OnesCount32(p.Stride) == 1 && len(t.Kinds) == ledger.Kinds*ledger.Columns &&
		points <= experiment.CurvePoints && len(t.CurveCounts) == points && len(t.Time) == points*ledger.Columns
}

// Excerpt copies p's tally with only some points of its curve.
func Excerpt(p *messages.Standing, points []uint32) *messages.Standing {
	from := p.Tally
	t := &messages.Tally{Kinds: append([]uint64(nil), from.Kinds...), Incidents: proto.CloneOf(from.Incidents)}
	for _, point := range points {
		t.CurveSums, t.CurveCounts = append(t.CurveSums, from.CurveSums[point]), append(t.CurveCounts, from.CurveCounts[point])
		t.Time = append(t.Time, ledger.Table(from.Time).Row(int(point))[:]...)
	}
	return &messages.Standing{Stride: p.Stride, Tally: t}
}

// Patch brings a copy of a tally up to date by an excerpt. It is not ok if the two do not fit.
func Patch(p, excerpt *messages.Standing, points []uint32) (ok bool) {
	from := excerpt.Tally
	if len(points) != len(from.CurveSums) || excerpt.Stride < p.Stride {
		return false
	}
	widen(p, excerpt.Stride)
	p.Tally.Kinds, p.Tally.Incidents = from.Kinds, from.Incidents
	for i, point := range points {
		if point >= experiment.CurvePoints {
			return false
		}
		extend(p.Tally, int(point)+1)
		p.Tally.CurveSums[point], p.Tally.CurveCounts[point] = from.CurveSums[i], from.CurveCounts[i]
		*ledger.Table(p.Tally.Time).Row(int(point)) = *ledger.Table(from.Time).Row(i)
	}
	return true
}

// Add counts the tally of more in sum.
func Add(sum, more *messages.Standing) {
	widened := &messages.Standing{Stride: more.Stride, Tally: proto.CloneOf(more.Tally)}
	widen(sum, more.Stride)
	widen(widened, sum.Stride)
	ledger.MergeWindow(sum.Tally, widened.Tally, 0)
}

// Changes remembers which points of a curve have changed.
type Changes struct {
	stride uint32
	set    []bool
}

// Touch is like Point, and notes the point.
func (p *Changes) Touch(own *messages.Standing, row uint64) int {
	point := Point(own, row)
	for p.stride = max(p.stride, 1); p.stride < own.Stride; p.stride *= 2 {
		for i, set := range p.set {
			p.set[i] = false
			p.set[i/2] = p.set[i/2] || set
		}
	}
	if point >= len(p.set) {
		p.set = append(p.set, make([]bool, point+1-len(p.set))...)
	}
	p.set[point] = true
	return point
}

// Take returns those that have changed since the last call, or all.
func (p *Changes) Take(own *messages.Standing, all bool) (changed []uint32) {
	for i := range own.Tally.CurveSums {
		if all || i < len(p.set) && p.set[i] {
			changed = append(changed, uint32(i))
		}
	}
	clear(p.set)
	return changed
}
