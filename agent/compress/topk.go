package compress

import (
	"encoding/binary"
	"errors"
	"math"
	"math/bits"

	"gonum.org/v1/gonum/integrate/quad"
)

// TopK keeps the k components of the largest magnitude, and of equal ones the first. The
// rate is k. It is biased.
type TopK struct{}

var errPositions = errors.New("payload holds positions that do not ascend within the dimension")

// Name returns "top-k".
func (TopK) Name() string { return "top-k" }

// Biased returns true.
func (TopK) Biased() bool { return true }

// Rates returns 1 and M.
func (TopK) Rates(dimension int) (lowest, highest int) { return 1, dimension }

// Encode implements [Codec].
func (TopK) Encode(dst []byte, x []float64, rate int, _ uint64) []byte {
	dst, payload := extend(dst, topKBytes(len(x), rate))
	values, positions := payload[:valueBytes*rate], payload[valueBytes*rate:]
	least, ties := magnitudeHeap(values).largest(x)
	clear(positions)
	width, sent := positionBits(len(x)), 0
	for i, v := range x {
		switch size := magnitude(v); {
		case size == least && ties > 0:
			ties--
		case size <= least:
			continue
		}
		putValue(values[valueBytes*sent:], float32(v))
		for at, field := sent*width/8, i<<(sent*width%8); field != 0; at, field = at+1, field>>8 {
			positions[at] |= byte(field)
		}
		sent++
	}
	return dst
}

// Decode implements [Codec].
func (c TopK) Decode(dst []float64, payload []byte, rate int, _ uint64) error {
	if rate < 1 || rate > len(dst) {
		return rateError(c, len(dst), rate)
	}
	if want := topKBytes(len(dst), rate); len(payload) != want {
		return lengthError(len(payload), want)
	}
	clear(dst)
	positions, width := payload[valueBytes*rate:], positionBits(len(dst))
	pending, filled, last := 0, 0, -1
	for read := range rate {
		for ; filled < width; filled, positions = filled+8, positions[1:] {
			pending |= int(positions[0]) << filled
		}
		i := pending & (1<<width - 1)
		v, finite := value(payload[valueBytes*read:])
		switch {
		case i <= last || i >= len(dst):
			return errPositions
		case !finite:
			return errNotFinite
		}
		dst[i], last, pending, filled = v, i, pending>>width, filled-width
	}
	if pending != 0 {
		return errPadding
	}
	return nil
}

// Cost is k(32 + ⌈log₂ M⌉) bits. The error is at most 1 - k/M.
func (TopK) Cost(dimension, rate int) Cost {
	return Cost{
		FormulaBits: float64(rate * (valueBits + positionBits(dimension))),
		PayloadBits: float64(8 * topKBytes(dimension, rate)),
		Error:       droppedPower(float64(dimension), float64(rate)),
		Bound:       1 - float64(rate)/float64(dimension),
	}
}

func positionBits(dimension int) int { return bits.Len(uint(dimension - 1)) }

func topKBytes(dimension, rate int) int { return valueBytes*rate + (rate*positionBits(dimension)+7)/8 }

// magnitude orders values as their absolute values in float32 do, with NaN above all.
func magnitude(v float64) uint32 { return math.Float32bits(float32(v)) &^ (1 << 31) }

// A magnitudeHeap has its least on top. It lies in the payload, so that nothing is allocated.
type magnitudeHeap []byte

func (h magnitudeHeap) at(i int) uint32 { return binary.LittleEndian.Uint32(h[valueBytes*i:]) }

// largest fills the heap with the largest magnitudes of x, and returns the least of them,
// and how many of them equal it.
func (h magnitudeHeap) largest(x []float64) (least uint32, ties int) {
	clear(h)
	n := len(h) / valueBytes
	for _, v := range x {
		size, i := magnitude(v), 0
		if size <= h.at(0) {
			continue
		}
		for child := 1; child < n; i, child = child, 2*child+1 {
			if child+1 < n && h.at(child+1) < h.at(child) {
				child++
			}
			if h.at(child) >= size {
				break
			}
			binary.LittleEndian.PutUint32(h[valueBytes*i:], h.at(child))
		}
		binary.LittleEndian.PutUint32(h[valueBytes*i:], size)
	}
	for i := range n {
		if h.at(i) == h.at(0) {
			ties++
		}
	}
	return h.at(0), ties
}

// droppedPower returns E[t²; t is dropped] for one of m standard normals. It is dropped if
// it lies below the k-th largest of the others, whose tail probability s is Beta(k, m-k).
func droppedPower(m, k float64) float64 {
	if k == m {
		return 0
	}
	mean := k / m
	reach := 16 * math.Sqrt(mean*(1-mean)/(m+1))
	var nodes, weights [64]float64
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], max(mean-reach, 0), min(mean+reach, 1))
	var sum, mass float64
	for i, s := range nodes {
		p := weights[i] * math.Exp((k-1)*math.Log(s/mean)+(m-k-1)*math.Log((1-s)/(1-mean)))
		t := math.Sqrt2 * math.Erfcinv(s)
		sum += p * (1 - s - math.Sqrt(2/math.Pi)*t*math.Exp(-t*t/2))
		mass += p
	}
	return sum / mass
}
