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
	span int32 // a j beyond ±span takes the escape, the last symbol
	rows [ditherBins]gaussianRow

	// A component of x steps takes, on average, at most baseBits + slopeBits·x².
	baseBits, slopeBits float64
}

// A gaussianRow holds the probabilities for one bin of t.
type gaussianRow struct {
	starts []uint32              // symbol j+span owns the shares up to the next start
	guide  [1 << guideBits]uint8 // the symbol that owns the first share of each slice
}

const (
	ditherBinBits = 5
	ditherBins    = 1 << ditherBinBits
	guideBits     = 7

	// An escaped j is sent plainly. It is at most about 9√M.
	escapeValues = 1 << 16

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

// encode writes j, whose dither is the binary fraction t.
func (g *gaussian) encode(e *rangeEncoder, j int32, t uint64) {
	starts := g.rows[t>>(64-ditherBinBits)].starts
	escape := uint32(2*g.span + 1)
	symbol := min(uint32(j+g.span), escape)
	e.share(starts[symbol], starts[symbol+1])
	if symbol == escape {
		e.uniform(uint64(j+escapeValues/2), escapeValues)
	}
}

func (g *gaussian) decode(d *rangeDecoder, t uint64) (j int32, valid bool) {
	row := &g.rows[t>>(64-ditherBinBits)]
	share, valid := d.peek()
	if !valid {
		return 0, false
	}
	symbol := int32(row.guide[share>>(shareBits-guideBits)])
	for row.starts[symbol+1] <= share {
		symbol++
	}
	d.share(row.starts[symbol], row.starts[symbol+1])
	if symbol <= 2*g.span {
		return symbol - g.span, true
	}
	escaped, valid := d.uniform(escapeValues)
	return int32(escaped) - escapeValues/2, valid
}
