package network

import (
	"slices"

	"actc/agent"
	"actc/agent/compress"
	"actc/messages"
	"actc/network/internal/ledger"
)

func bitsOf(row *ledger.Row, runs float64) Bits {
	mean := func(column int) float64 { return float64(row[column]) / runs }
	return Bits{
		Formula: mean(ledger.Formula), Payload: mean(ledger.Payload), Message: mean(ledger.Message),
		Control: mean(ledger.Control), Socket: mean(ledger.Socket),
	}
}

// ledger turns the sums of some runs into the bits of one.
func (e *experiment) ledger(tally *messages.Tally, iterations int, runs float64) (*Bits, *Ledger) {
	kinds, links := ledger.Table(tally.Kinds), ledger.Table(tally.Links)
	total := kinds.Sum(0, kinds.Rows())
	l := &Ledger{ATC: e.atcBits(iterations), Kinds: []KindBits{}, Links: make([]LinkBits, 0, e.graph.Links())}
	for kind := range kinds.Rows() {
		if row := kinds.Row(kind); row[ledger.Messages] > 0 {
			l.Kinds = append(l.Kinds, KindBits{kindName(messages.Kind(kind)), float64(row[ledger.Messages]) / runs, bitsOf(row, runs)})
		}
	}
	for k, agent := range e.agents {
		for i, peer := range agent.Peers {
			if row := links.Row(e.firstLink[k] + i); row[ledger.Messages] > 0 {
				l.Links = append(l.Links, LinkBits{e.graph.Names[k], e.graph.Names[peer], float64(row[ledger.Messages]) / runs, bitsOf(row, runs)})
			}
		}
	}
	hosts := slices.Concat(e.addresses, []string{"coordinator"})
	for i, bits := range tally.Sockets {
		if bits > 0 && len(tally.Sockets) == len(hosts)*len(hosts) {
			l.Hosts = append(l.Hosts, LinkBits{From: hosts[i/len(hosts)], To: hosts[i%len(hosts)], Bits: Bits{Socket: float64(bits) / runs}})
		}
		total[ledger.Socket] += bits
	}
	return new(bitsOf(total, runs)), l
}

// atcBits is exactly what a run with strategy atc would count.
func (e *experiment) atcBits(iterations int) Bits {
	rate, _ := compress.None{}.Rates(e.dimension)
	cost := compress.None{}.Cost(e.dimension, rate)
	messageBits := 8 * float64(agent.MessageBytes(int(cost.PayloadBits)/8, rate))
	var bits Bits
	for _, listeners := range e.graph.Out() {
		if len(listeners) > 0 {
			bits.Formula += cost.FormulaBits * float64(iterations)
			bits.Payload += cost.PayloadBits * float64(iterations)
			bits.Message += messageBits * float64(len(listeners)) * float64(iterations)
		}
	}
	return bits
}
