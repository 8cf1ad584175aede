package network

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"actc/messages"
	"actc/network/internal/fault"
	"actc/network/internal/ledger"
)

const (
	traceVersion = 1
	// traceLines is about the most lines that are held in memory at once.
	traceLines = 50_000
)

// A tracer writes one JSON line for each message. A nil one writes nothing.
type tracer struct {
	out           *bufio.Writer
	agents, hosts []string // as JSON
	line          []byte
}

func newTracer(w io.Writer, e *experiment) *tracer {
	quote := func(name string) string { return string(encode(name)) }
	t := &tracer{out: bufio.NewWriterSize(w, 1<<16), agents: mapped(e.graph.Names, quote)}
	for h := range e.members {
		t.hosts = append(t.hosts, quote(e.hostName(h)))
	}
	return t
}

// fit returns how many of some rounds to grant at once.
func (t *tracer) fit(rounds, links int) int {
	if t == nil {
		return rounds
	}
	return min(rounds, max(traceLines/max(links, 1), 1))
}

// control writes an order to a host, or its report.
func (t *tracer) control(iteration uint32, kind messages.Kind, host int, row *ledger.Row) {
	if t == nil {
		return
	}
	sender, receiver := `"coordinator"`, t.hosts[host]
	if kind == messages.Kind_KIND_REPORT {
		sender, receiver = receiver, sender
	}
	t.write(sender, receiver, &messages.TraceLine{Iteration: iteration, Kind: kind, Bits: row[:], Fate: fault.Delivered})
}

// messages writes the agents' messages in an order that does not depend on the hosts.
func (t *tracer) messages(replies []*messages.Reply) error {
	if t == nil {
		return nil
	}
	lines := slices.Concat(mapped(replies, (*messages.Reply).GetTrace)...)
	slices.SortStableFunc(lines, func(a, b *messages.TraceLine) int {
		return cmp.Or(cmp.Compare(a.Iteration, b.Iteration), cmp.Compare(a.Sender, b.Sender))
	})
	for _, line := range lines {
		if int(max(line.Sender, line.Receiver)) >= len(t.agents) || len(line.Bits) != ledger.Columns {
			return fmt.Errorf("a host traced a message from agent %d to %d, which does not fit the run", line.Sender, line.Receiver)
		}
		t.write(t.agents[line.Sender], t.agents[line.Receiver], line)
	}
	return t.flush()
}

func (t *tracer) write(sender, receiver string, m *messages.TraceLine) {
	line := t.line[:0]
	number := func(before string, value uint64) { line = strconv.AppendUint(append(line, before...), value, 10) }
	number(`{"version":`, traceVersion)
	number(`,"iteration":`, uint64(m.Iteration))
	line = append(line, `,"sender":`+sender+`,"receiver":`+receiver+`,"kind":"`+kindName(m.Kind)...)
	number(`","rate":`, uint64(m.Rate))
	number(`,"bits":{"formula":`, m.Bits[ledger.Formula])
	number(`,"payload":`, m.Bits[ledger.Payload])
	number(`,"message":`, m.Bits[ledger.Message])
	number(`,"control":`, m.Bits[ledger.Control])
	t.line = append(strconv.AppendQuoteToASCII(append(line, `},"fate":`...), m.Fate), "}\n"...)
	_, _ = t.out.Write(t.line) // flush reports the first error
}

func (t *tracer) flush() error {
	if t == nil {
		return nil
	}
	if err := t.out.Flush(); err != nil {
		return fmt.Errorf("cannot write the trace: %w", err)
	}
	return nil
}

var kindNames = func() (names [ledger.Kinds]string) {
	for kind := range names {
		names[kind] = strings.ReplaceAll(strings.ToLower(strings.TrimPrefix(messages.Kind(kind).String(), "KIND_")), "_", "-")
	}
	return names
}()

func kindName(kind messages.Kind) string { return kindNames[uint32(kind)%uint32(ledger.Kinds)] }
