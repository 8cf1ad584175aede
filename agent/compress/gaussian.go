package compress

import (
	"math"
	"sync"

	"actc/internal/vec/scalar"
)

// A gaussian is a model of the dithered codec's integer j, given its dither t in
// [0, 1): the probability of j is proportional to exp(-y²/2s²), where
// y = j + 1/2 - t is the decoded value in steps.
//
// The length of j's code is then quadratic in y, and y is x plus uniform noise.
// So a vector's mean code length depends on its norm alone, whatever its shape.
type gaussian struct {
	span   int32 // a j beyond ±span takes the escape, the last symbol
	peaked bool  // most j are in the middle of their row
	rows   [ditherBins]gaussianRow

	// A component of x steps takes, on average, at most baseBits + slopeBits·x².
	baseBits, slopeBits float64
}

// A gaussianRow holds the probabilities for one bin of t.
type gaussianRow struct {
	starts []uint32              // symbol j+span owns the shares up to the next start
	guide  [1 << guideBits]uint8 // the symbol that owns the first share of each slice
	middle middle
}

// A middle holds the starts of the four likeliest symbols, and of the next.
type middle struct {
	starts [5]uint64
	first  int64 // the first one's j
}

// find returns the one nearest to an offset, and its part of the interval. To try all four takes
// half as long as to divide and look up, and the next symbol has to wait for it.
// Inlined, its conditional moves would become branches, which cannot be predicted.
//
//go:noinline
func (m *middle) find(offset, unit uint64) (start, end uint64, place int64) {
	from, split, to := m.starts[0]*unit, m.starts[1]*unit, m.starts[2]*unit
	if next, last := m.starts[3]*unit, m.starts[4]*unit; offset >= to {
		from, split, to, place = to, next, last, 2
	}
	if offset >= split {
		from, split, place = split, to, place+1
	}
	return from, split, place
}

const (
	ditherBinBits = 5
	ditherBins    = 1 << ditherBinBits
	guideBits     = 7

	// An escaped j is sent plainly. It is at most about 9√M.
	escapeBits = 16

	// Model n suits n/modelsPerBit bits a component.
	modelsPerBit = 8
	modelBits    = 5
)

var gaussians = sync.OnceValue(func() []gaussian {
	models := make([]gaussian, modelBits*modelsPerBit)
	for n := range models {
		// A Gaussian of variance s² has an entropy of log₂(2πe·s²)/2.
		models[n] = newGaussian(scalar.Exp2(float64(2*n)/modelsPerBit) / (2 * math.Pi * math.E))
	}
	return models
})

func newGaussian(variance float64) gaussian {
	// At eight deviations an escape is shorter than the quadratic length.
	g := gaussian{span: int32(8*math.Sqrt(variance)) + 1, slopeBits: math.Log2E / (2 * variance)}
	g.peaked = g.span >= 2 && variance < 1.5
	// Noise adds 1/12 to y², and taking t from the middle of its bin a little more.
	g.baseBits = float64(g.slopeBits * (1.0/12 + 0.25/(ditherBins*ditherBins)))
	weights := make([]float64, 2*g.span+1)
	for bin := range g.rows {
		total := 0.0
		for i := range weights {
			y := float64((2*(i-int(g.span))+1)*ditherBins-(2*bin+1)) / (2 * ditherBins)
			weights[i] = scalar.Exp2(float64(-g.slopeBits * y * y))
			total += weights[i]
		}
		// Every symbol gets one share, and the rest go by weight.
		sharesPerWeight := float64(1<<shareBits-len(weights)-1) / total
		g.rows[bin] = newGaussianRow(weights, sharesPerWeight)
		if g.peaked {
			m := &g.rows[bin].middle
			m.first = int64(2*bin/ditherBins) - 2
			for i := range m.starts {
				m.starts[i] = uint64(g.rows[bin].starts[int(g.span)+int(m.first)+i])
			}
		}
		g.baseBits += float64((shareBits - scalar.Log2(sharesPerWeight)) / ditherBins)
	}
	return g
}

func newGaussianRow(weights []float64, sharesPerWeight float64) gaussianRow {
	row := gaussianRow{starts: make([]uint32, len(weights)+2)}
	for i, weight := range weights {
		row.starts[i+1] = row.starts[i] + 1 + uint32(weight*sharesPerWeight)
	}
	row.starts[len(weights)+1] = 1 << shareBits
	symbol := uint8(0)
	for i := range row.guide {
		for row.starts[symbol+1] <= uint32(i)<<(shareBits-guideBits) {
			symbol++
		}
		row.guide[i] = symbol
	}
	return row
}

// encode writes each j, whose dither is the binary fraction t: its high bits by the model, and the
// others plainly.
func (g *gaussian) encode(e *rangeEncoder, js []int64, ts []uint64, plainBits uint8) {
	var symbols [3 * ditherBlock]span
	n, escape := 0, uint32(2*g.span+1)
	for i, t := range ts {
		high, starts := int32(js[i]>>(plainBits&63)), g.rows[t>>(64-ditherBinBits)].starts
		symbol := min(uint32(high+g.span), escape)
		symbols[n], n = span{starts[symbol], starts[symbol+1] - starts[symbol], shareBits}, n+1
		if symbol == escape {
			symbols[n], n = span{uint32(high + 1<<(escapeBits-1)), 1, escapeBits}, n+1
		}
		if plainBits > 0 {
			symbols[n], n = span{uint32(js[i]) & (1<<plainBits - 1), 1, uint32(plainBits)}, n+1
		}
	}
	e.put(symbols[:n])
}

// decode reads what encode wrote, and reports whether it is valid.
func (g *gaussian) decode(d *rangeDecoder, js []int64, ts []uint64, plainBits uint8) bool {
	offset, width, read := d.offset, d.width, d.read
	for i, t := range ts {
		row, unit := &g.rows[t>>(64-ditherBinBits)], width>>shareBits
		if g.peaked && plainBits == 0 {
			if from, to, place := row.middle.find(offset, unit); offset-from < to-from {
				offset, width, read = d.refill(offset-from, to-from, read)
				js[i] = row.middle.first + place
				continue
			}
		}
		share := offset / unit
		if share >= 1<<shareBits {
			return false
		}
		symbol := int(row.guide[share>>(shareBits-guideBits)])
		for uint64(row.starts[symbol+1]) <= share {
			symbol++
		}
		from, to := uint64(row.starts[symbol]), uint64(row.starts[symbol+1])
		offset, width, read = d.refill(offset-from*unit, (to-from)*unit, read)
		if js[i] = int64(symbol) - int64(g.span); js[i] > int64(g.span) || plainBits > 0 {
			d.offset, d.width, d.read = offset, width, read
			if !g.decodePlain(d, &js[i], plainBits) {
				return false
			}
			offset, width, read = d.offset, d.width, d.read
		}
	}
	d.offset, d.width, d.read = offset, width, read
	return true
}

// decodePlain completes a j whose symbol has been read.
func (g *gaussian) decodePlain(d *rangeDecoder, j *int64, plainBits uint8) bool {
	if *j > int64(g.span) {
		escaped, valid := d.uniform(1 << escapeBits)
		if *j = int64(escaped) - 1<<(escapeBits-1); !valid {
			return false
		}
	}
	low, valid := d.uniform(1 << plainBits)
	*j = *j<<plainBits + int64(low)
	return valid
}
