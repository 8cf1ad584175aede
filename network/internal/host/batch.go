package host

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// pack joins frames in new memory, since a batch is serialised after Send has returned.
//
// Each frame follows a varint: its length plus one. A 0 stands for the frame before again,
// since an agent's broadcast may cross to several listeners on one host. Where two hosts
// share only one link, its frame is the batch.
func pack(taps []tap, outboxes []outbox) []byte {
	if len(taps) == 1 {
		return slices.Clone(taps[0].frame(outboxes))
	}
	size := 0
	for _, t := range taps {
		size += len(t.frame(outboxes)) + 1
	}
	packed := make([]byte, 0, size)
	var before []byte
	for _, t := range taps {
		if frame := t.frame(outboxes); bytes.Equal(frame, before) {
			packed = append(packed, 0)
		} else {
			packed, before = append(binary.AppendUvarint(packed, uint64(len(frame))+1), frame...), frame
		}
	}
	return packed
}

// unpack puts the frames of a batch in outboxes, one each. Those that it lacks are empty.
func unpack(packed []byte, outboxes []outbox) {
	if len(outboxes) == 1 {
		outboxes[0].bytes = packed
		return
	}
	var frame []byte
	for i := range outboxes {
		switch head, n := binary.Uvarint(packed); {
		case n <= 0 || head > uint64(len(packed)-n)+1:
			frame, packed = nil, nil
		case head == 0:
			packed = packed[n:]
		default:
			frame, packed = packed[n:][:head-1], packed[n+int(head)-1:]
		}
		outboxes[i].bytes = frame
	}
}
