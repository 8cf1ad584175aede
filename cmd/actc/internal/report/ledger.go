package report

import (
	"fmt"
	"math"

	"actc/network"
)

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

func layersTable(r *network.Result) *table {
	if r.Bits == nil {
		return nil
	}
	t := newTable("By layer", names("Layer"), numbers("In one run"), numbers("Bits an iteration"), numbers("Uncompressed ATC"),
		numbers("Share of ATC"), prose("What it counts"))
	t.Note = "Each bit is counted once, at its sender. Formula, payload and message measure the same traffic and are never added."
	add := func(l layer, explanation string) {
		bits, atc := l.of(*r.Bits), l.of(ledgerOf(r).ATC)
		if atc == 0 {
			atc = math.NaN()
		}
		t.add(l.name, volume(bits), count(l.perIteration(r)), volume(atc), percent(bits, atc), explanation)
	}
	b := *r.Bits
	add(formula, "The paper's count, once a broadcast.")
	add(payload, "The packed bytes, once a broadcast."+beside(b.Payload, b.Formula, formula))
	messages := "Payloads with their headers and checksums, once for each link." + beside(b.Message, b.Payload, payload)
	sent := 0.0
	for _, kind := range ledgerOf(r).Kinds {
		if kind.Message > 0 {
			sent += kind.Messages
		}
	}
	if sent > 0 {
		messages += fmt.Sprintf(" That is %s messages of %s bytes on average.", count(sent), count(b.Message/sent/8))
	}
	if r.Faults != nil && r.Faults.RepairBits > 0 {
		messages += " Repair is " + percent(r.Faults.RepairBits, b.Message) + " of it."
	}
	add(message, messages)
	add(control, "All else: initial states, consensus, estimates, orders and reports.")
	if b.Socket > 0 {
		add(socket, "Written to sockets between hosts, with envelopes, gRPC and TLS. Links within a host cost nothing here.")
	}
	return t.trimmed()
}

// beside sets bits beside those of the layer below.
func beside(bits, base float64, below layer) string {
	switch ratio := bits / base; {
	case !finite(ratio):
		return ""
	case ratio == 1:
		return " The same as the " + below.name + "."
	case ratio >= 2:
		return fmt.Sprintf(" %s times the %s.", number(ratio, 3), below.name)
	case ratio > 1:
		return fmt.Sprintf(" %s above the %s.", percent(bits-base, base), below.name)
	}
	return fmt.Sprintf(" %s below the %s.", percent(base-bits, base), below.name)
}

func trafficTable(title string, first ...column) *table {
	for _, heading := range []string{"Messages", "Formula bits", "Payload bits", "Message bits", "Control bits"} {
		first = append(first, numbers(heading))
	}
	return newTable(title, first...)
}

func trafficCells(messages float64, b network.Bits, first ...string) []string {
	for _, v := range []float64{messages, b.Formula, b.Payload, b.Message, b.Control} {
		if v == 0 {
			v = math.NaN()
		}
		first = append(first, count(v))
	}
	return first
}

func kindsTable(r *network.Result) *table {
	t := trafficTable("By kind of message", names("Kind"))
	for _, kind := range ledgerOf(r).Kinds {
		t.add(trafficCells(kind.Messages, kind.Bits, kind.Kind)...)
	}
	return t.trimmed()
}

func linksTable(r *network.Result) *table {
	t, links := trafficTable("By link", names("From"), names("To")), ledgerOf(r).Links
	for _, link := range greatest(links, excerptRows, func(l *network.LinkBits) float64 { return l.Message }) {
		t.add(trafficCells(link.Messages, link.Bits, link.From, link.To)...)
	}
	t.excerpt(len(links), "busiest links", "ledger-links.csv").Note += " A broadcast's formula and payload bits go on its first link."
	return t
}

func hostsTable(r *network.Result) *table {
	t, pairs := newTable("By pair of hosts", names("From"), names("To"), numbers("Socket bits")), ledgerOf(r).Hosts
	for _, pair := range greatest(pairs, 2*excerptRows, func(l *network.LinkBits) float64 { return l.Socket }) {
		t.add(pair.From, pair.To, count(pair.Socket))
	}
	return t.excerpt(len(pairs), "busiest pairs", "ledger-hosts.csv")
}

func reallocationTable(r *network.Result) *table {
	a := r.Allocation
	if a == nil || len(a.At) == 0 {
		return nil
	}
	t := newTable("What reallocation did", names("Method: "+a.Method), numbers("Before"), numbers("After"), numbers("Change"))
	t.Note = "A broadcast is paid for once. On point-to-point links an agent pays once for each neighbour, so bits given to a hub cost more."
	if a.GainDB != nil {
		t.add("Error", level(a.BeforeDB), level(r.MSEDB), level(new(-*a.GainDB)))
	}
	cost := func(label string, before, after float64) {
		t.add(label, count(before), count(after), change(before, after))
	}
	cost("Payload bits an iteration, as broadcasts", a.Before.BroadcastBits, a.After.BroadcastBits)
	cost("Payload bits an iteration, on links", a.Before.LinkBits, a.After.LinkBits)
	return t
}
