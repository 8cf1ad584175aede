package report

import (
	"fmt"
	"slices"

	"actc/cmd/actc/internal/brief"
	"actc/internal/lists"
	"actc/network"
)

// busiest is how many links, or pairs of hosts, the page lists.
const busiest = 10

func ledgerOf(r *network.Result) *network.Ledger {
	if r.Ledger == nil {
		return &network.Ledger{}
	}
	return r.Ledger
}

// ledgerSheets holds the ledger by agent, link, kind, time and pair of hosts.
func ledgerSheets(r *network.Result) []sheet {
	const layers = ",formula_bits,payload_bits,message_bits,control_bits,socket_bits"
	cells := func(b network.Bits, first ...any) []any {
		return append(first, b.Formula, b.Payload, b.Message, b.Control, b.Socket)
	}
	ledger, curve := ledgerOf(r), curveOf(r)
	sheets := []sheet{
		{"ledger-agents", "agent,host" + layers, func(row rowFunc) {
			for _, a := range r.Agents {
				row(cells(a.Bits, a.Name, a.Host)...)
			}
		}},
		{"ledger-links", "from,to,messages" + layers, func(row rowFunc) {
			for _, link := range ledger.Links {
				row(cells(link.Bits, link.From, link.To, link.Messages)...)
			}
		}},
		{"ledger-kinds", "kind,messages" + layers, func(row rowFunc) {
			for _, kind := range ledger.Kinds {
				row(cells(kind.Bits, kind.Kind, kind.Messages)...)
			}
		}},
		{"ledger-time", "first_iteration,last_iteration" + layers, func(row rowFunc) {
			for i := range min(len(curve.Iteration), len(curve.Bits)) {
				first, last := pointSpan(curve, i)
				row(cells(curve.Bits[i], first, last)...)
			}
		}},
	}
	if len(ledger.Hosts) > 0 {
		sheets = append(sheets, sheet{"ledger-hosts", "from,to,socket_bits", func(row rowFunc) {
			for _, pair := range ledger.Hosts {
				row(pair.From, pair.To, pair.Socket)
			}
		}})
	}
	return sheets
}

// ledgerTables split the traffic by kind of message, by link and by pair of hosts.
func ledgerTables(r *network.Result) []brief.Section {
	ledger := ledgerOf(r)
	titles := []string{"messages", "formula", "payload", "message", "control"}
	cells := func(messages float64, b network.Bits, first ...string) []string {
		return append(first, brief.Mean(messages), brief.Bits(b.Formula), brief.Bits(b.Payload), brief.Bits(b.Message), brief.Bits(b.Control))
	}
	kinds, sent, size := brief.NewGrid(append([]string{"<kind"}, titles...)...), 0.0, ""
	for _, kind := range ledger.Kinds {
		if kinds.Add(cells(kind.Messages, kind.Bits, kind.Kind)...); kind.Message > 0 {
			sent += kind.Messages
		}
	}
	if sent > 0 {
		size = fmt.Sprintf("With its header and checksum, a message has %s bytes on average.", brief.Mean(bitsOf(r).Message/sent/8))
	}
	links := brief.NewGrid(append([]string{"<from", "<to"}, titles...)...)
	for _, link := range lists.Greatest(ledger.Links, busiest, func(l network.LinkBits) float64 { return l.Message }) {
		links.Add(cells(link.Messages, link.Bits, link.From, link.To)...)
	}
	hosts := brief.NewGrid("<from", "<to", "socket")
	for _, pair := range lists.Greatest(ledger.Hosts, busiest, func(l network.LinkBits) float64 { return l.Socket }) {
		hosts.Add(pair.From, pair.To, brief.Bits(pair.Socket))
	}
	return slices.Concat(tabled("By kind of message", kinds, size),
		tabled("The busiest links", links, "All are in ledger-links.csv. A broadcast's formula and payload go on its first link."),
		tabled("The busiest pairs of hosts", hosts, "All are in ledger-hosts.csv."))
}
