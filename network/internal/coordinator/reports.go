package coordinator

import (
	"cmp"
	"fmt"
	"slices"

	"actc/internal/lists"
	"actc/messages"
	"actc/network/internal/experiment"
	"actc/network/internal/ledger"
)

// maxHostEvents is the most that a result lists.
const maxHostEvents = 1000

// A Booking says whether an exchange is part of the run. One that only watches or saves
// it happens at the clock's bidding, and must not show in a result that is to repeat.
type Booking bool

// The two bookings.
const (
	Booked   Booking = true
	Unbooked Booking = false
)

// exchange gives orders, and takes the replies into the run.
func (c *Coordinator) exchange(book Booking, give func(host int) *messages.Order) error {
	run := c.Run
	point, granted := c.lastPoint(), 0
	control := func(kind messages.Kind, h, bytes int) {
		if book {
			c.charge(ledger.Packet{Kind: kind, Host: h, Bytes: bytes}, point)
		}
	}
	replies, err := c.Session.Exchange(func(h int) *messages.Order {
		order := give(h)
		if order == nil {
			return nil
		}
		if granted = int(order.GetWindow().GetRounds()); granted > 0 {
			point = int(run.Iteration / run.Stride)
		}
		control(messages.Kind_KIND_ORDER, h, order.SizeVT())
		order.Trace = c.trace != nil
		return order
	})
	c.noteHosts()
	if err != nil {
		return err
	}
	if err := c.trace.Messages(slices.Concat(lists.Map(replies, (*messages.Reply).GetTrace)...)); err != nil {
		return err
	}
	inTail := granted > 0 && int(run.Iteration) >= experiment.TailStart(c.Iterations)
	for h, reply := range replies {
		report := reply.GetReport()
		if report == nil {
			continue
		}
		if err := c.checkReport(h, report); err != nil {
			return err
		}
		control(messages.Kind_KIND_REPORT, h, ledger.PackedSize(report))
		c.takeTally(h, report.Tally, point, inTail)
		c.takeStatuses(h, report.Agents, book)
	}
	c.takeSockets(point)
	return nil
}

func (c *Coordinator) charge(p ledger.Packet, point int) {
	row := &ledger.Row{ledger.Messages: 1, ledger.Control: 8 * uint64(p.Bytes)}
	ledger.CountUnlinked(c.Run.Tally, p.Kind, point, row)
	c.trace.Control(c.Run.Iteration, p.Kind, p.Host, row)
}

func (c *Coordinator) takeSockets(point int) {
	tally, sockets := c.Run.Tally, c.Session.TakeSockets()
	tally.Sockets = ledger.AddAt(tally.Sockets, 0, sockets)
	for _, bits := range sockets {
		tally.Time = ledger.AddAt(tally.Time, point*ledger.Columns, (&ledger.Row{ledger.Socket: bits})[:])
	}
}

// lastPoint is the point of the curve that holds the last iteration done.
func (c *Coordinator) lastPoint() int { return max(int(c.Run.Iteration)-1, 0) / int(c.Run.Stride) }

func (c *Coordinator) checkReport(h int, report *messages.Report) error {
	links := 0
	for _, k := range c.Members[h] {
		links += len(c.Agents[k].Peers)
	}
	tally, n := report.Tally, len(c.Members[h])
	if len(report.Agents) != n || tally != nil &&
		(len(tally.Links) != links*ledger.Columns || len(tally.AgentSums) != len(tally.AgentCounts) || len(tally.AgentSums) > n) {
		return fmt.Errorf("the report of %s does not fit its %d agents; install the same actc on every host", c.HostName(h), n)
	}
	return nil
}

func (c *Coordinator) takeTally(h int, tally *messages.Tally, point int, inTail bool) {
	if tally == nil {
		return
	}
	sum, links := c.Run.Tally, tally.Links
	ledger.MergeWindow(sum, tally, point)
	for i, k := range c.Members[h] {
		own := len(c.Agents[k].Peers) * ledger.Columns
		ledger.AddAt(sum.Links, c.FirstLink[k]*ledger.Columns, links[:own])
		links = links[own:]
		if inTail && i < len(tally.AgentSums) {
			sum.AgentSums[k] += tally.AgentSums[i]
			sum.AgentCounts[k] += tally.AgentCounts[i]
		}
	}
}

func (c *Coordinator) takeStatuses(h int, statuses []*messages.AgentStatus, book Booking) {
	run := c.Run
	for i, k := range c.Members[h] {
		status := statuses[i]
		earlier := cmp.Or(cmp.Compare(status.DivergedAt, run.DivergedAt), cmp.Compare(uint32(k), run.DivergedAgent)) < 0
		if status.DivergedAt > 0 && (run.DivergedAt == 0 || earlier) {
			run.DivergedAt, run.DivergedAgent = status.DivergedAt, uint32(k)
		}
		if status.Down != run.Down[k] {
			run.Down[k], run.PerronCurrent = status.Down, false
		}
		if book && status.LeftOut != run.LeftOut[k] { // a restored agent has forgotten whom the last consensus missed
			run.LeftOut[k], run.PerronCurrent = status.LeftOut, false
		}
		if status.DivergedAt == 0 {
			run.Distortions[k] = status.Distortion
		}
		if c.perron != nil {
			c.perron[k] = status.Perron
		}
		if len(status.Estimate) == c.Dimension && run.Estimates != nil {
			copy(run.Estimates[k*c.Dimension:], status.Estimate)
		}
	}
}

// noteHosts records the hosts that were lost or came back.
func (c *Coordinator) noteHosts() {
	run := c.Run
	for _, event := range c.Session.TakeEvents() {
		event.Run, event.Iteration = run.Number, run.Iteration
		if len(run.HostEvents) < maxHostEvents {
			run.HostEvents = append(run.HostEvents, event)
		}
		if event.Rejoined {
			c.warn(fmt.Sprintf("host %s has rejoined after iteration %d", event.Host, run.Iteration))
		} else {
			c.warn(fmt.Sprintf("host %s is left out after iteration %d: %s", event.Host, run.Iteration, event.Cause))
		}
		c.hostChanges++
	}
	for h, members := range c.Members {
		if !c.Session.Absent(h) {
			continue
		}
		if len(members) > 0 && !run.Down[members[len(members)-1]] {
			run.PerronCurrent = false
		}
		for _, k := range members {
			run.Down[k] = true
		}
	}
}
