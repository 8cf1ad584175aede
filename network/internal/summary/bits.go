package summary

import (
	"slices"

	"actc/agent"
	"actc/agent/compress"
	"actc/messages"
	"actc/network/internal/ledger"
	"actc/network/result"
)

// Bits turns a row of the ledger, summed over some runs, into the bits of one.
func Bits(row *ledger.Row, runs float64) result.Bits {
	mean := func(column int) float64 { return float64(row[column]) / runs }
	return result.Bits{
		Formula: mean(ledger.Formula), Payload: mean(ledger.Payload), Message: mean(ledger.Message),
		Control: mean(ledger.Control), Socket: mean(ledger.Socket),
	}
}

// RowBits is what it costs to send rows, each with its target, once as float32.
func RowBits(rows, features int) float64 { return 32 * float64(rows) * float64(features+1) }

// ledger turns the sums of some runs into the bits of one.
func (s *Summariser) ledger(tally *messages.Tally, iterations int, runs float64) (*result.Bits, *result.Ledger) {
	kinds, links := ledger.Table(tally.Kinds), ledger.Table(tally.Links)
	total := kinds.Sum(0, kinds.Rows())
	l := &result.Ledger{ATC: s.atcBits(iterations), Kinds: []result.KindBits{}, Links: make([]result.LinkBits, 0, s.Graph.Links())}
	for kind := range kinds.Rows() {
		if row := kinds.Row(kind); row[ledger.Messages] > 0 {
			l.Kinds = append(l.Kinds, result.KindBits{
				Kind: ledger.KindName(messages.Kind(kind)), Messages: float64(row[ledger.Messages]) / runs, Bits: Bits(row, runs),
			})
		}
	}
	for k, agent := range s.Agents {
		for i, peer := range agent.Peers {
			if row := links.Row(s.FirstLink[k] + i); row[ledger.Messages] > 0 {
				l.Links = append(l.Links, result.LinkBits{
					From: s.Graph.Names[k], To: s.Graph.Names[peer], Messages: float64(row[ledger.Messages]) / runs, Bits: Bits(row, runs),
				})
			}
		}
	}
	hosts := slices.Concat(s.Addresses, []string{"coordinator"})
	for i, bits := range tally.Sockets {
		if bits > 0 && len(tally.Sockets) == len(hosts)*len(hosts) {
			l.Hosts = append(l.Hosts, result.LinkBits{From: hosts[i/len(hosts)], To: hosts[i%len(hosts)], Bits: result.Bits{Socket: float64(bits) / runs}})
		}
		total[ledger.Socket] += bits
	}
	return new(Bits(total, runs)), l
}

// atcBits is exactly what a run with strategy atc and no period would count.
func (s *Summariser) atcBits(iterations int) result.Bits {
	rate, _ := compress.None{}.Rates(s.Dimension)
	cost := compress.None{}.Cost(s.Dimension, rate)
	messageBits := 8 * float64(agent.MessageBytes(int(cost.PayloadBits)/8, rate))
	var bits result.Bits
	for _, listeners := range s.Graph.Out() {
		if len(listeners) > 0 {
			bits.Formula += cost.FormulaBits * float64(iterations)
			bits.Payload += cost.PayloadBits * float64(iterations)
			bits.Message += messageBits * float64(len(listeners)) * float64(iterations)
		}
	}
	return bits
}
