package compress

import (
	"math"

	"actc/internal/random"
	"actc/internal/vec/scalar"
)

// A scaleGrid holds the values that the dithered codec can send as the rms of x.
// They are evenly spaced in the logarithm over the range of a float32, and shifted
// by a random offset, so that no norm is luckier than another.
//
// A spacing of g octaves costs log₂(1/g) bits for the level, and loses 0.115·M·g²
// by the wrong step. Their sum is least at g = 2.5/√M.
type scaleGrid struct {
	dimension float64
	spaces    float64 // a whole number
}

const (
	gridOctaves = 256

	// overflowSymbol stands for an x beyond the grid. As the first, it also
	// keeps every other code from being empty.
	overflowSymbol = 0
)

func newScaleGrid(dimension int) scaleGrid {
	m := float64(dimension)
	return scaleGrid{dimension: m, spaces: math.Floor(gridOctaves / 2.5 * math.Sqrt(m))}
}

// symbols counts the levels and the mark of overflow.
func (g scaleGrid) symbols() uint64 { return uint64(g.spaces) + 2 }

// encode returns the symbol of the level nearest to a mean square. The key also
// rotates the symbols, so that the code starts anywhere in [0, 1) whatever the
// norm, as overheadBits assumes.
func (g scaleGrid) encode(power float64, key random.Key) uint64 {
	offset, turn, levels := g.draw(key)
	place := max(0, (scalar.Log2(power)+gridOctaves)/(2*gridOctaves))
	level := uint64(float64(place*g.spaces) + offset)
	return 1 + (level+turn)%levels
}

// rms returns the value of a symbol from encode.
func (g scaleGrid) rms(symbol uint64, key random.Key) float64 {
	offset, turn, levels := g.draw(key)
	level := (symbol - 1 + levels - turn) % levels
	return scalar.Exp2((float64(level)+0.5-offset)*gridOctaves/g.spaces - gridOctaves/2)
}

func (g scaleGrid) draw(key random.Key) (offset float64, turn, levels uint64) {
	levels = g.symbols() - 1
	return key.With(offsetPart).Float(), uint64(key.With(turnPart).Below(int(levels))), levels
}

// spread is the mean square of the ratio of the rms sent to the true one, and
// also of its inverse: sinh(h)/h for a spacing of h in the natural logarithm.
func (g scaleGrid) spread() float64 {
	h := gridOctaves * math.Ln2 / g.spaces
	sum := 1.0
	for _, term := range [...]float64{1. / (8 * 9), 1. / (6 * 7), 1. / (4 * 5), 1. / (2 * 3)} {
		sum = 1 + float64(sum*(h*h*term))
	}
	return sum
}

// overheadBits is what a message spends beside its components: the level, and
// the filling of its last byte.
func (g scaleGrid) overheadBits() float64 {
	// The shortest fraction inside an interval takes this many bits more than the
	// ideal code, if ideal lengths fall evenly between byte boundaries. Those of
	// a short vector vary too little for that, and can take up to 1.53 more.
	const filling = 4 - math.Log2E
	uneven := 0.1 + 1.5/(1+float64(g.dimension*g.dimension/64))
	return scalar.Log2(float64(g.symbols())) + filling + uneven
}

// fullRate is the lowest rate at which every message is sent. Sending a share p
// at rate R has the error (1 + omega(R))/p - 1, so the best R is the one with the
// least R·(1 + omega(R)). This is a fit to it.
func (g scaleGrid) fullRate() int {
	return int(12 + float64(0.72*g.dimension) + float64(1.8*math.Sqrt(g.dimension)))
}
