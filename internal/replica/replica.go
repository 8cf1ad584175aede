// Package replica keeps exact copies of a sender's state q at its listeners, over links
// that lose, repeat, reorder and damage messages.
//
// The sender numbers its states, in ascending order but not always by one. A difference
// names the state that it builds on, and carries a checksum of the one that it leads to.
// A copy changes only if the result has that checksum, so it is exact or known to be
// stale. A stale copy is mended by a request and its answer.
//
// The package has no clock. When to speak, ask and answer is for its caller to decide,
// who also keeps the vectors, so that they can lie side by side.
package replica

import (
	"golang.org/x/sys/cpu"

	"actc/internal/lists"
	"actc/internal/random"
	"actc/internal/vec"
	"actc/messages"
)

// A Codec is the part of a compress.Codec that moves a state.
type Codec interface {
	Encode(dst []byte, x []float64, rate int, seed uint64) []byte
	Decode(dst []float64, payload []byte, rate int, seed uint64) error
}

// A Sender is what both ends of a link know of the one whose state is copied.
type Sender struct {
	Codec Codec
	Key   random.Key // seeds its codec, with each message's number
	ID    uint32     // is never sent, but is under every checksum
}

// A Rule says how a message moves q.
type Rule struct {
	// Gain multiplies a decoded difference.
	Gain float64
	// Replace makes each message the whole of q, so that a lost one needs no repair.
	Replace bool
	// History keeps recent differences. Without it, every answer is the whole state.
	History bool
}

// A Protocol is a rule and the scratch space to apply it. It serves any number of origins
// and copies, one at a time. A message that it returns is valid until it makes the next.
type Protocol struct {
	Rule
	kind          messages.Kind // of an ordinary message
	decoded, next []float64
	payload       []byte
	out           messages.Message
	_             cpu.CacheLinePad
}

// NewProtocol returns the protocol for states of a dimension.
func NewProtocol(dimension int, rule Rule) *Protocol {
	p := &Protocol{Rule: rule, decoded: lists.Padded[float64](dimension), next: lists.Padded[float64](dimension), payload: lists.Padded[byte](256)}
	if rule.Replace {
		p.kind = messages.Kind_KIND_ESTIMATE
	}
	return p
}

// Apply sets dst to the state that follows q under a payload, unchecked, and reports
// whether the payload could be decoded. Sender and listeners all use it, which is what
// keeps the copies exact.
func (p *Protocol) Apply(dst, q []float64, s *Sender, number, rate uint32, payload []byte) bool {
	if s.Codec.Decode(p.decoded, payload, int(rate), uint64(s.Key.With(uint64(number)))) != nil {
		return false
	}
	if p.Replace {
		copy(dst, p.decoded)
	} else {
		vec.AddScaled(dst, q, p.Gain, p.decoded)
	}
	return true
}

// Decoded is the vector that the last payload decoded to.
func (p *Protocol) Decoded() []float64 { return p.decoded }

// Draft starts a message, which Seal must finish.
func (p *Protocol) Draft(sender uint32, kind messages.Kind, number uint32) *messages.Message {
	p.out = messages.Message{Sender: sender, Kind: kind, Iteration: number}
	return &p.out
}

// Seal gives a message the checksum of its header and of the state that it leads to.
// That catches a damaged payload and a copy that has drifted alike.
func Seal(m *messages.Message, state []float64) *messages.Message {
	m.Checksum = checksum(m, state)
	return m
}

// Sealed reports whether a message has the checksum that Seal gives it for a state.
func Sealed(m *messages.Message, state []float64) bool { return m.Checksum == checksum(m, state) }

// Checkpoints hold delayed messages, so this must stay as it is.
func checksum(m *messages.Message, state []float64) uint32 {
	shape := uint64(m.Skipped)<<32 | uint64(m.Rate)<<8 | uint64(m.Kind)<<1
	if m.Whole {
		shape++
	}
	header := random.Key(uint64(m.Sender)<<32 | uint64(m.Iteration)).With(shape)
	return vec.Checksum(uint32(header), state)
}
