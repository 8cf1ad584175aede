package compress

import "math"

// ErrorShape says where a codec's error falls, which matters once the components of x differ in
// power. Of [Cost.Error], one part lies along x, as when a whole message is left out, and one is
// spread evenly over the components. The rest falls on each component in proportion to its own
// power, which is all that is assumed of a codec from elsewhere.
func ErrorShape(codec Codec, dimension, rate int) (along, even float64) {
	if dimension == 1 {
		return 0, 0
	}
	m, omega := float64(dimension), codec.Cost(dimension, rate).Error
	switch codec.(type) {
	case Sparsifier: // to keep one component is to keep the others less often
		return -omega / (m - 1), 0
	case Dithered:
		along = newDitherPlan(newScaleGrid(dimension), rate).gain - 1
		return along, omega - along
	case Quantizer:
		// A component that spans many levels has the same error as any other, and one far below the
		// first level has an error that grows as the root of its power. This is the slope between.
		top := float64(topLevel(rate))
		slope := math.Log(roundingVariance(m, top)/roundingVariance(2*m, top)) / math.Ln2
		return 0, omega * (1 - min(max(slope, 0), 0.5))
	}
	return 0, 0
}
