// Package trace writes a JSON line for each message of a run.
package trace

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"

	"actc/internal/lists"
	"actc/messages"
	"actc/network/internal/fault"
	"actc/network/internal/ledger"
	"actc/network/internal/placement"
)

const (
	traceVersion = 1
	// traceLines is about the most lines that are held in memory at once.
	traceLines = 50_000
)

// A Tracer writes one JSON line for each message. A nil one writes nothing.
type Tracer struct {
	out           *bufio.Writer
	agents, hosts []string // as JSON
	line          []byte
}

// New names agents and hosts as e does.
func New(w io.Writer, e *placement.Deployment) *Tracer {
	quote := func(name string) string {
		quoted, _ := json.Marshal(name) // any string has a JSON form
		return string(quoted)
	}
	t := &Tracer{out: bufio.NewWriterSize(w, 1<<16), agents: lists.Map(e.Graph.Names, quote)}
	for h := range e.Members {
		t.hosts = append(t.hosts, quote(e.HostName(h)))
	}
	return t
}

// Fit returns how many of some rounds to grant at once.
func (t *Tracer) Fit(rounds, links int) int {
	if t == nil {
		return rounds
	}
	return min(rounds, max(traceLines/max(links, 1), 1))
}

// Control writes an order to a host, or its report.
func (t *Tracer) Control(iteration uint32, kind messages.Kind, host int, row *ledger.Row) {
	if t == nil {
		return
	}
	sender, receiver := `"coordinator"`, t.hosts[host]
	if kind == messages.Kind_KIND_REPORT {
		sender, receiver = receiver, sender
	}
	t.write(sender, receiver, &messages.TraceLine{Iteration: iteration, Kind: kind, Bits: row[:], Fate: fault.Delivered})
}

// Messages writes the agents' messages in an order that does not depend on the hosts.
func (t *Tracer) Messages(lines []*messages.TraceLine) error {
	if t == nil {
		return nil
	}
	slices.SortStableFunc(lines, func(a, b *messages.TraceLine) int {
		return cmp.Or(cmp.Compare(a.Iteration, b.Iteration), cmp.Compare(a.Sender, b.Sender))
	})
	for _, line := range lines {
		if int(max(line.Sender, line.Receiver)) >= len(t.agents) || len(line.Bits) != ledger.Columns {
			return fmt.Errorf("a host traced a message from agent %d to %d, which does not fit the run", line.Sender, line.Receiver)
		}
		t.write(t.agents[line.Sender], t.agents[line.Receiver], line)
	}
	return t.Flush()
}

func (t *Tracer) write(sender, receiver string, m *messages.TraceLine) {
	line := t.line[:0]
	number := func(before string, value uint64) { line = strconv.AppendUint(append(line, before...), value, 10) }
	number(`{"version":`, traceVersion)
	number(`,"iteration":`, uint64(m.Iteration))
	line = append(line, `,"sender":`+sender+`,"receiver":`+receiver+`,"kind":"`+ledger.KindName(m.Kind)...)
	number(`","rate":`, uint64(m.Rate))
	number(`,"bits":{"formula":`, m.Bits[ledger.Formula])
	number(`,"payload":`, m.Bits[ledger.Payload])
	number(`,"message":`, m.Bits[ledger.Message])
	number(`,"control":`, m.Bits[ledger.Control])
	t.line = append(strconv.AppendQuoteToASCII(append(line, `},"fate":`...), m.Fate), "}\n"...)
	_, _ = t.out.Write(t.line) // Flush reports the first error
}

// Flush writes out what is buffered.
func (t *Tracer) Flush() error {
	if t == nil {
		return nil
	}
	if err := t.out.Flush(); err != nil {
		return fmt.Errorf("cannot write the trace: %w", err)
	}
	return nil
}
