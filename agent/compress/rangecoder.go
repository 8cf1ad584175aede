package compress

// A range coder narrows the interval [0, 1) once for each symbol, to the share
// that is the symbol's probability. The payload is the shortest fraction in base
// 256 inside the last interval. Its length is known to the decoder, so it needs
// no end mark, and every byte past its end reads as zero.
//
// Both sides see the interval through a window of seven bytes, which slides on
// whenever the width drops to six.
const (
	windowBits = 56
	window     = 1 << windowBits
	topByte    = window >> 8 // the unit of the window's first byte

	// shareBits is the precision of a probability.
	shareBits = 24
)

type rangeEncoder struct {
	out        []byte
	start      int    // where the payload begins in out
	low, width uint64 // low < window and topByte < width ≤ window
}

func newRangeEncoder(dst []byte) rangeEncoder {
	return rangeEncoder{out: dst, start: len(dst), width: window}
}

// uniform encodes one of n ≤ 2^shareBits equally likely values.
func (e *rangeEncoder) uniform(value, n uint64) {
	unit := e.width / n
	e.narrow(value*unit, unit)
}

// share encodes the symbol that owns the shares from one number up to another.
func (e *rangeEncoder) share(from, to uint32) {
	unit := e.width >> shareBits
	e.narrow(uint64(from)*unit, uint64(to-from)*unit)
}

func (e *rangeEncoder) narrow(offset, width uint64) {
	e.low, e.width = e.low+offset, width
	if e.low >= window {
		e.low -= window
		e.carry()
	}
	for e.width <= topByte {
		e.out = append(e.out, byte(e.low/topByte))
		e.low, e.width = e.low%topByte<<8, e.width<<8
	}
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
	switch {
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
	read          int    // bytes taken into the window, with those past the end
	offset, width uint64 // offset < width, unless the payload is invalid
}

func newRangeDecoder(payload []byte) rangeDecoder {
	d := rangeDecoder{payload: payload, width: 1}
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

// peek returns a share of the next symbol, and false if it belongs to none.
func (d *rangeDecoder) peek() (uint32, bool) {
	share := d.offset / (d.width >> shareBits)
	return uint32(share), share < 1<<shareBits
}

// share moves past the symbol that owns the share from peek.
func (d *rangeDecoder) share(from, to uint32) {
	unit := d.width >> shareBits
	d.narrow(uint64(from)*unit, uint64(to-from)*unit)
}

func (d *rangeDecoder) narrow(offset, width uint64) {
	d.offset, d.width = d.offset-offset, width
	for ; d.width <= topByte; d.read++ {
		d.offset, d.width = d.offset<<8, d.width<<8
		if d.read < len(d.payload) {
			d.offset |= uint64(d.payload[d.read])
		}
	}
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
