package transport

import (
	"testing"

	"google.golang.org/protobuf/proto"
	"pgregory.net/rapid"

	"actc/messages"
)

func TestShortenedPacketsAreRestored(t *testing.T) {
	few, frames := rapid.Uint32Range(0, 2), rapid.SliceOfN(rapid.Byte(), 0, 2)
	rapid.Check(t, func(t *rapid.T) {
		var sender, receiver history
		for range 20 {
			h := header{version: messages.Version, session: uint64(few.Draw(t, "session")), to: few.Draw(t, "to") / 2}
			batch := func(order uint64, round uint32) *messages.Packet {
				p := h.packet()
				p.Body = &messages.Packet_Batch{Batch: &messages.Batch{Order: order, Round: round, Frames: frames.Draw(t, "frames")}}
				return p
			}
			order, round := uint64(few.Draw(t, "order")), few.Draw(t, "round")
			want := []*messages.Packet{batch(order, round)}
			sent := proto.CloneOf(want[0])
			switch few.Draw(t, "kind") {
			case 0:
				sent.Body = &messages.Packet_Close{Close: true}
				want[0] = sent
			case 1:
				want = append(want, batch(order, round+1))
				sent.Next = [][]byte{want[1].GetBatch().Frames}
			}
			arrived := new(messages.Packet)
			must(0, arrived.UnmarshalVT(must(sender.shorten(sent).MarshalVT())))
			receiver.restore(arrived, func(got *messages.Packet) {
				if len(want) == 0 || !proto.Equal(got, want[0]) {
					t.Fatalf("got %v, want %v", got, want)
				}
				want = want[1:]
			})
			if len(want) > 0 {
				t.Fatalf("%v did not arrive", want)
			}
		}
	})
}

func TestNextBatchCostsTwoBytesAndAGreetingIsWhole(t *testing.T) {
	var sender history
	p := header{version: messages.Version, address: "north:7000", session: 1 << 60, from: 3, to: 4}.packet()
	for round := range uint32(300) {
		p.Body = &messages.Packet_Batch{Batch: &messages.Batch{Order: 9, Round: round, Frames: make([]byte, 20)}}
		if size := sender.shorten(p).SizeVT(); round > 0 && size != 22 {
			t.Fatalf("round %d takes %d bytes", round, size)
		}
	}
	p.Body = &messages.Packet_Hello{Hello: new(messages.Hello)}
	if short := sender.shorten(p); !proto.Equal(short, p) {
		t.Errorf("the greeting travels as %v", short)
	}
}
