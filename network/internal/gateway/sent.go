package gateway

import (
	"actc/messages"
	"actc/network/internal/transport"
)

// A sentLog drops a host's repeat of a reply or a batch unless a broken connection may
// have lost it. Whoever asks for one cannot tell lost from slow, and on a thin link each
// needless copy would delay the next packet, and bring more copies of that.
type sentLog map[slot]posting

// A slot holds what a host may repeat: its last reply, or one of its last two batches to a host.
type slot struct{ to, parity uint32 }

type posting struct {
	reply   *messages.Reply
	batch   *messages.Batch
	receipt transport.Receipt
}

func (log sentLog) send(link *transport.Transport, address string, p *messages.Packet) {
	reply, batch := p.GetReply(), p.GetBatch()
	if reply == nil && batch == nil {
		link.Send(address, p)
		return
	}
	place := slot{p.To, batch.GetRound() % 2}
	if last := log[place]; last.reply != reply || last.batch != batch || !last.receipt.Safe() {
		log[place] = posting{reply, batch, link.Send(address, p)}
	}
}
