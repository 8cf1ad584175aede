package transport

import (
	"errors"
	"fmt"

	"github.com/asynkron/protoactor-go/remote"

	"actc/messages"
)

const (
	packetType = "actc.Packet"
	// protobufSerializer is remote's number for binary protobuf.
	protobufSerializer = 0
)

// A header is the fields that say whose a packet is.
type header struct {
	version, from, to uint32
	address           string
	session           uint64
}

func headerOf(p *messages.Packet) header {
	return header{p.Version, p.From, p.To, p.Address, p.Session}
}

func (h header) packet() *messages.Packet {
	return &messages.Packet{Version: h.version, From: h.from, To: h.to, Address: h.address, Session: h.session}
}

// A history is what both ends remember of one direction of a connection, so that it need not be
// said again: the last header, and which batch would come next.
type history struct {
	header header
	order  uint64 // 0 before the first batch
	round  uint32
}

// shorten returns p as it is to travel.
func (h *history) shorten(p *messages.Packet) *messages.Packet {
	short := new(messages.Packet)
	// A host of any version must be able to read a greeting and a refusal.
	if own := headerOf(p); own != h.header || p.GetHello() != nil || p.GetRefusal() != "" {
		h.header, short = own, own.packet()
	}
	short.Body, short.Next = p.Body, p.Next
	if batch := p.GetBatch(); batch != nil {
		if batch.Order != 0 && batch.Order == h.order && batch.Round == h.round {
			short.Body, short.Next = nil, append([][]byte{batch.Frames}, p.Next...)
		}
		h.order, h.round = batch.Order, batch.Round+1
	}
	h.round += uint32(len(p.Next))
	return short
}

// restore undoes shorten, and gives each batch a packet of its own.
func (h *history) restore(short *messages.Packet, deliver func(*messages.Packet)) {
	if own := headerOf(short); own != (header{}) {
		h.header = own
	}
	if batch := short.GetBatch(); batch != nil {
		h.order, h.round = batch.Order, batch.Round+1
	}
	if short.Body != nil {
		p := h.header.packet()
		p.Body = short.Body
		deliver(p)
	}
	for _, frames := range short.Next {
		p := h.header.packet()
		p.Body = &messages.Packet_Batch{Batch: &messages.Batch{Order: h.order, Round: h.round, Frames: frames}}
		h.round++
		deliver(p)
	}
}

// maxNext bounds Packet.next, each of whose two-byte entries becomes a whole packet.
const maxNext = 16

// unpack passes on the packets of one of remote's messages, up to the first that is not one. It reads
// no target, sender or header. A batch that names no types has those of the first.
func unpack(message *remote.RemoteMessage, take func(*messages.Packet)) error {
	batch := message.GetMessageBatch()
	if batch == nil {
		return errors.New("the message is not a batch")
	}
	types := batch.TypeNames
	if len(types) == 0 {
		types = []string{packetType}
	}
	for _, envelope := range batch.Envelopes {
		switch id := int(envelope.GetTypeId()); {
		case id < 0 || id >= len(types):
			return fmt.Errorf("type %d is not among the batch's %d", id, len(types))
		case types[id] != packetType:
			return fmt.Errorf("the type %.80q is not %s", types[id], packetType)
		case envelope.GetSerializerId() != protobufSerializer:
			return fmt.Errorf("serializer %d is not protobuf", envelope.GetSerializerId())
		case len(envelope.GetMessageData()) > MaxPacketBytes+ackBytes:
			return fmt.Errorf("a packet of %d bytes is over the limit of %d", len(envelope.GetMessageData()), MaxPacketBytes)
		}
		packet := new(messages.Packet)
		if err := packet.UnmarshalVT(envelope.GetMessageData()); err != nil {
			return fmt.Errorf("malformed packet: %w", err)
		}
		if len(packet.Next) > maxNext {
			return fmt.Errorf("a packet of %d batches is over the limit of %d", len(packet.Next), maxNext)
		}
		take(packet)
	}
	return nil
}
