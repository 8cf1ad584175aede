package host

import (
	"bytes"
	"encoding/binary"
)

// In a batch, each frame follows a varint: its length plus one, or 0 for "the frame before
// again", since an agent's broadcast may cross to several listeners on one host. Where
// the hosts share only one link, its frame is the batch.

// pack joins frames in new memory: a batch is serialised after Send has returned.
func pack(count int, frame func(i int) []byte) []byte {
	size := 0
	for i := range count {
		size += len(frame(i)) + 1
	}
	packed := make([]byte, 0, size)
	var before []byte
	for i := range count {
		switch data := frame(i); {
		case count == 1:
			return append(packed, data...)
		case bytes.Equal(data, before):
			packed = append(packed, 0)
		default:
			packed, before = append(binary.AppendUvarint(packed, uint64(len(data))+1), data...), data
		}
	}
	return packed
}

// An unpacker takes a batch apart. Frames that it lacks are empty.
type unpacker struct{ rest, before []byte }

func (u *unpacker) next(lone bool) []byte {
	if lone {
		return u.rest
	}
	head, n := binary.Uvarint(u.rest)
	switch {
	case n <= 0 || head > uint64(len(u.rest)-n)+1:
		u.rest, u.before = nil, nil
	case head == 0:
		u.rest = u.rest[n:]
	default:
		u.before, u.rest = u.rest[n:][:head-1], u.rest[n+int(head)-1:]
	}
	return u.before
}
