package compress

import (
	"errors"
	"math"
	"sync/atomic"

	"actc/internal/random"
	"actc/internal/vec"
)

// Dithered is a uniform quantizer with subtractive dither and a range coder. Its
// rate is the mean number of payload bits in a message, in whole bytes; single
// payloads vary in length. The mean is at most the rate for every x, and the
// error is the same for every x.
//
// Below about one bit a component it is better to send well and seldom, so a
// share of the payloads is then empty. An empty payload decodes to zero.
//
// A payload is one range code, ended at the shortest length that identifies it. First comes
// the rms of x, on a logarithmic grid: 9.1 bits at M = 30. The step is a multiple of it, set
// by the rate. Then comes each j = ⌊x_m/step + t⌋, under a discrete Gaussian model given the
// dither t, with an escape for large values. Above five bits a component, the low bits of j are
// sent plainly. The mean length falls short of the rate by at most 0.4 bits at M = 30, 1.2 at
// M = 8 and 3.1 at M = 1. From about M = 30, a vector with a few dominant components takes fewer.
type Dithered struct{}

// The parts of a message's key.
const (
	sendPart = iota
	offsetPart
	turnPart
	ditherPart
)

var errCode = errors.New("payload is not a dithered code for this rate and seed")

// Name returns "dithered".
func (Dithered) Name() string { return "dithered" }

// Rates runs from the rate that sends one message in eight to the one that is
// about as precise as a float32.
func (Dithered) Rates(dimension int) (lowest, highest int) {
	return (newScaleGrid(dimension).fullRate() + 7) / 8, 24*dimension + 16
}

// Encode implements [Codec].
func (Dithered) Encode(dst []byte, x []float64, rate int, seed uint64) []byte {
	key, p := random.Key(seed), planFor(len(x), rate)
	if !p.sends(key) {
		return dst
	}
	power := vec.Dot(x, x) / float64(len(x))
	if power == 0 {
		return dst
	}
	if !(power < math.MaxFloat32*math.MaxFloat32) {
		return append(dst, 0) // reads as overflowSymbol
	}
	scale := p.grid.encode(power, key)
	e := newRangeEncoder(dst)
	e.uniform(scale, p.grid.symbols())

	// The step does not depend on the dither, so the error has no bias.
	perStep := 1 / (p.grid.rms(scale, key) * p.step)
	var block components
	for first := 0; first < len(x); first += ditherBlock {
		js, ts := block.draw(key, first, len(x))
		for i, v := range x[first:][:len(ts)] {
			js[i] = int64(math.Floor(float64(v*perStep) + p.dither(ts[i])))
		}
		p.model.encode(&e, js, ts, p.plainBits)
	}
	return e.finish()
}

// Decode implements [Codec].
func (c Dithered) Decode(dst []float64, payload []byte, rate int, seed uint64) error {
	if lowest, highest := c.Rates(len(dst)); rate < lowest || rate > highest || len(dst) == 0 {
		return rateError(c, len(dst), rate)
	}
	if len(payload) == 0 {
		clear(dst)
		return nil
	}
	key, p := random.Key(seed), planFor(len(dst), rate)
	d := newRangeDecoder(payload)
	scale, valid := d.uniform(p.grid.symbols())
	switch {
	case !valid || !p.sends(key):
		return errCode
	case scale == overflowSymbol:
		return errNotFinite
	}

	step := p.grid.rms(scale, key) * p.step * p.gain
	var block components
	for first := 0; first < len(dst); first += ditherBlock {
		js, ts := block.draw(key, first, len(dst))
		if !p.model.decode(&d, js, ts, p.plainBits) {
			return errCode
		}
		for i, t := range ts {
			dst[first+i] = (float64(js[i]) + 0.5 - p.dither(t)) * step
		}
	}
	if !d.finished() {
		return errCode
	}
	return nil
}

// Cost gives the rate as both counts of bits. The error holds for every x.
func (Dithered) Cost(dimension, rate int) Cost {
	grid := newScaleGrid(dimension)
	p := newDitherPlan(grid, rate)
	omega := float64(p.gain*p.step*p.step*grid.spread()/12) + (p.gain - 1)
	return Cost{FormulaBits: float64(rate), PayloadBits: float64(rate), Error: omega, Bound: omega}
}

// ditherBlock is the components that go through each stage together. In short loops the
// processor works on several at once.
const ditherBlock = 16

type components struct {
	js [ditherBlock]int64
	ts [ditherBlock]uint64
}

// draw returns room for the integers of the block that starts at first, and their dithers.
func (c *components) draw(key random.Key, first, dimension int) (js []int64, ts []uint64) {
	key, ts = key.With(ditherPart), c.ts[:min(dimension-first, ditherBlock)]
	for i := range ts {
		ts[i] = uint64(key.With(uint64(first + i)))
	}
	return c.js[:len(ts)], ts
}

// A ditherPlan is how a rate is spent.
type ditherPlan struct {
	grid           scaleGrid
	rate, fullRate int
	gain           float64 // makes up for the messages left empty
	step           float64 // relative to the rms that was sent
	plainBits      uint8   // the low bits of each j, too near uniform to need a model
	ditherUnit     float64
	model          *gaussian
}

// plans holds recent ones, since one takes as long to make as ten components to code.
var plans [256]atomic.Pointer[ditherPlan]

func planFor(dimension, rate int) *ditherPlan {
	slot := &plans[uint(rate+101*dimension)%uint(len(plans))]
	p := slot.Load()
	if p == nil || p.rate != rate || p.grid.dimension != float64(dimension) {
		p = new(newDitherPlan(newScaleGrid(dimension), rate))
		slot.Store(p)
	}
	return p
}

func newDitherPlan(grid scaleGrid, rate int) ditherPlan {
	spent := float64(max(rate, grid.fullRate()))
	bits := (spent - grid.overheadBits()) / grid.dimension
	p := ditherPlan{grid: grid, rate: rate, fullRate: grid.fullRate(), gain: spent / float64(rate)}

	// Of the two nearest models, take the one that affords the finer step. That
	// keeps the error continuous in the rate.
	models, finest := gaussians(), 0.0
	below := int(bits * modelsPerBit)
	for n := below; n <= below+1; n++ {
		plain := max(0, n/modelsPerBit-(modelBits-1))
		model := &models[n-plain*modelsPerBit]
		power := (bits - float64(plain) - model.baseBits) / model.slopeBits * float64(int64(1)<<(2*plain))
		if power > finest {
			finest, p.model, p.plainBits = power, model, uint8(plain)
		}
	}
	p.ditherUnit = 0x1p-53 * float64(int64(1)<<p.plainBits)
	p.step = math.Sqrt(grid.spread() / finest)
	return p
}

// sends is true with probability rate/fullRate.
func (p *ditherPlan) sends(key random.Key) bool {
	return p.rate >= p.fullRate || key.With(sendPart).Below(p.fullRate) < p.rate
}

// dither turns the binary fraction t into steps. It spans 2^plainBits of them,
// so the high bits of j are themselves a dithered quantizer, as the model expects.
func (p *ditherPlan) dither(t uint64) float64 {
	return float64(float64(int64(t>>11)) * p.ditherUnit)
}
