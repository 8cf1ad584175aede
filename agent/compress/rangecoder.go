package compress

import (
	"encoding/binary"
	"math/bits"
)

// A range coder narrows the interval [0, 1) once for each symbol, to the share
// that is the symbol's probability. The payload is the shortest fraction in base
// 256 inside the last interval. Its length is known to the decoder, so it needs
// no end mark, and every byte past its end reads as zero.
//
// Both sides see the interval through a window of seven bytes, which slides on
// whenever the width drops to six. When it slides, and when a sum carries, cannot be
// predicted, so neither is a branch.
const (
	windowBits = 56
	window     = 1 << windowBits
	topByte    = window >> 8 // the unit of the window's first byte

	// shareBits is the precision of a probability.
	shareBits = 24
)

// slide is the bits, in whole bytes, that bring a width back above topByte.
func slide(width uint64) uint { return uint(windowBits-bits.Len64(width-1)) & 0o70 }

type rangeEncoder struct {
	out        []byte
	start      int    // where the payload begins in out
	low, width uint64 // low < window and topByte < width ≤ window
	left       uint64 // the bytes that have left the window but are not in out, below any carry into it
	leftBits   uint
}

func newRangeEncoder(dst []byte) rangeEncoder {
	return rangeEncoder{out: dst, start: len(dst), width: window}
}

// A span is a symbol: it owns count shares of 2^bits, from one on.
type span struct{ from, count, bits uint32 }

// uniform encodes one of n ≤ 2^shareBits equally likely values.
func (e *rangeEncoder) uniform(value, n uint64) {
	e.width /= n
	e.put([]span{{uint32(value), 1, 0}})
}

// put encodes symbols. It takes many at once, so that the coder stays in registers.
func (e *rangeEncoder) put(symbols []span) {
	low, width := e.low, e.width
	for _, s := range symbols {
		unit := width >> (s.bits & 63)
		low, width = low+uint64(s.from)*unit, uint64(s.count)*unit
		by := slide(width)
		e.left, e.leftBits = e.left<<by+low>>((windowBits-by)&63), e.leftBits+by
		low, width = low<<by%window, width<<by
		if e.leftBits > 24 { // the next slide could be of 32
			e.low, e.width = low, width
			e.flush()
			low, width = e.low, e.width // so that they need not be saved in every turn
		}
	}
	e.low, e.width = low, width
}

func (e *rangeEncoder) flush() {
	if e.left>>e.leftBits != 0 {
		e.carry()
	}
	end := len(e.out) + int(e.leftBits/8)
	e.out = binary.BigEndian.AppendUint64(e.out, e.left<<(64-e.leftBits))[:end]
	e.left, e.leftBits = 0, 0
}

// carry adds one to the bytes written. It stays inside the payload, because the
// interval stays below 1.
func (e *rangeEncoder) carry() {
	for i := len(e.out) - 1; ; i-- {
		if e.out[i]++; e.out[i] != 0 {
			return
		}
	}
}

// finish returns dst with the payload appended. It drops at most one zero byte
// that has left the window: a second is too rare to matter, and the decoder can
// then notice a payload that was cut short.
func (e *rangeEncoder) finish() []byte {
	switch e.flush(); {
	case e.low+e.width > window:
		e.carry()
	case e.low > 0:
		return append(e.out, byte((e.low+topByte-1)/topByte))
	}
	if last := len(e.out) - 1; last >= e.start && e.out[last] == 0 {
		return e.out[:last]
	}
	return e.out
}

type rangeDecoder struct {
	payload       []byte
	last          uint64 // its last eight bytes, or as many as it has
	read          int    // bytes taken into the window, with those past the end
	offset, width uint64 // offset < width, unless the payload is invalid
}

func newRangeDecoder(payload []byte) rangeDecoder {
	d := rangeDecoder{payload: payload, width: 1}
	for _, b := range payload[max(len(payload)-8, 0):] {
		d.last = d.last<<8 | uint64(b)
	}
	d.narrow(0, 1)
	return d
}

// uniform decodes one of n equally likely values. It reports false for a payload
// that no encoder writes; the decoder is then spent.
func (d *rangeDecoder) uniform(n uint64) (uint64, bool) {
	unit := d.width / n
	value := d.offset / unit
	d.narrow(value*unit, unit)
	return value, value < n
}

func (d *rangeDecoder) narrow(offset, width uint64) {
	d.offset, d.width, d.read = d.refill(d.offset-offset, width, d.read)
}

// refill slides a window that has been narrowed.
func (d *rangeDecoder) refill(offset, width uint64, read int) (uint64, uint64, int) {
	ahead, by := d.last<<uint(8*(read+8-len(d.payload))), slide(width)
	if read+8 < len(d.payload) {
		ahead = binary.BigEndian.Uint64(d.payload[read:])
	}
	return offset<<by | ahead>>1>>(63-by), width << by, read + int(by/8)
}

// finished reports whether the payload is the very one that the encoder writes
// for the symbols decoded.
func (d *rangeDecoder) finished() bool {
	n, beforeWindow := len(d.payload), d.read-windowBits/8
	switch {
	case n < beforeWindow:
		return n == beforeWindow-1
	case n > 0 && d.payload[n-1] == 0:
		return false
	case n == beforeWindow:
		return true
	}
	// No smaller last byte may lie in the interval, nor the next shorter fraction.
	toShorter := window - uint64(d.payload[n-1])*topByte
	return n == beforeWindow+1 && d.offset < topByte && d.offset+toShorter >= d.width
}
