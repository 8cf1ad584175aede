package replica

import (
	"encoding/binary"
	"math"
	"slices"

	"google.golang.org/protobuf/encoding/protowire"

	"actc/messages"
)

// The tags of those fields of a Message that an ordinary one uses. Written and read by
// hand, they take a third of the time of the generated code.
const (
	numberTag  = 2<<3 | byte(protowire.VarintType)
	skippedTag = 6<<3 | byte(protowire.VarintType)
	briefTag   = 11<<3 | byte(protowire.BytesType)

	checksumBytes = 4
)

// BriefBytes is the size of an ordinary message whose number is implied, and follows the last.
func BriefBytes(payloadBytes, rate int) int {
	return 1 + protowire.SizeBytes(checksumBytes+protowire.SizeVarint(uint64(rate))+payloadBytes)
}

// Append encodes a message as a protobuf that leaves out what its listener knows: the
// sender, and of an ordinary message its kind and, if it is the one implied, its number.
func (p *Protocol) Append(dst []byte, m *messages.Message, implied uint32) []byte {
	if m.Kind != p.kind {
		sender := m.Sender
		m.Sender = 0
		start, size := len(dst), m.SizeVT()
		dst = slices.Grow(dst, size)[:start+size]
		_, _ = m.MarshalToSizedBufferVT(dst[start:]) // it fails only in a buffer too short
		m.Sender = sender
		return dst
	}
	dst = binary.AppendUvarint(append(dst, briefTag), uint64(checksumBytes+protowire.SizeVarint(uint64(m.Rate))+len(m.Payload)))
	dst = binary.LittleEndian.AppendUint32(dst, m.Checksum)
	dst = append(binary.AppendUvarint(dst, uint64(m.Rate)), m.Payload...)
	if m.Iteration != implied {
		dst = binary.AppendUvarint(append(dst, numberTag), uint64(m.Iteration))
	}
	if m.Skipped != 0 {
		dst = binary.AppendUvarint(append(dst, skippedTag), uint64(m.Skipped))
	}
	return dst
}

// Parse decodes what Append wrote, and reports whether it is well formed. The message
// may point into encoded. Nothing in it can be trusted before its checksum has been tried.
func (p *Protocol) Parse(m *messages.Message, encoded []byte, sender, implied uint32) bool {
	*m = messages.Message{Sender: sender, Values: m.Values[:0]}
	if len(encoded) == 0 || encoded[0] != briefTag {
		return m.UnmarshalVT(encoded) == nil
	}
	brief, n := protowire.ConsumeBytes(encoded[1:])
	if len(brief) < checksumBytes {
		return false
	}
	rate, rateBytes := binary.Uvarint(brief[checksumBytes:])
	m.Kind, m.Iteration = p.kind, implied
	if rest := encoded[1+n:]; rateBytes <= 0 || rate > math.MaxInt32 || len(rest) > 0 && m.UnmarshalVT(rest) != nil {
		return false
	}
	m.Checksum, m.Rate, m.Payload = binary.LittleEndian.Uint32(brief), uint32(rate), brief[checksumBytes+rateBytes:]
	return true
}
