package host

import (
	"bytes"
	"testing"

	"pgregory.net/rapid"
)

func TestABatchHoldsItsFrames(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		frame := rapid.SampledFrom([][]byte{nil, {0}, {1, 2}, bytes.Repeat([]byte{7}, 127), bytes.Repeat([]byte{9}, 200)})
		frames := rapid.SliceOfN(frame, 1, 12).Draw(t, "frames")
		sent, got, taps := make([]outbox, len(frames)), make([]outbox, len(frames)), make([]tap, len(frames))
		for i := range frames {
			sent[i].bytes, got[i].bytes, taps[i] = frames[i], []byte("stale"), tap{outbox: uint32(i), listens: true}
		}
		unpack(pack(taps, sent), got)
		for i := range frames {
			if !bytes.Equal(got[i].bytes, frames[i]) {
				t.Fatalf("frame %d is %x, want %x", i, got[i].bytes, frames[i])
			}
		}
	})
}

func TestABroadcastCrossesOnce(t *testing.T) {
	sent, listener := []outbox{{bytes: []byte("abc")}}, tap{listens: true}
	if got := pack([]tap{listener, listener, {}, listener}, sent); string(got) != "\x04abc\x00\x01\x04abc" {
		t.Errorf("the batch is %q", got)
	}
}

func FuzzUnpack(f *testing.F) {
	f.Add([]byte("\x04abc\x00\x01\x04abc"), uint8(4))
	f.Add([]byte("\xff\xff\xff\xff\xff\xff\xff\xff\xff\x01"), uint8(2))
	f.Fuzz(func(t *testing.T, packed []byte, links uint8) {
		got := make([]outbox, links)
		unpack(packed, got)
		for i := range got {
			if !bytes.Contains(packed, got[i].bytes) {
				t.Fatalf("frame %d, %x, is not from the batch", i, got[i].bytes)
			}
		}
	})
}
