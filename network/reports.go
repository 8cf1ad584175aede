package network

import (
	"cmp"
	"fmt"

	"actc/internal/text"
	"actc/messages"
	"actc/network/internal/ledger"
)

// A booking says whether an exchange is part of the run. One that only watches or saves
// it happens at the clock's bidding, and must not show in a result that is to repeat.
type booking bool

const booked, unbooked booking = true, false

// exchange gives orders, and takes the replies into the run.
func (c *coordinator) exchange(book booking, give func(host int) *messages.Order) error {
	run := c.run
	point, learning := c.lastPoint(), false
	control := func(kind messages.Kind, h, bytes int) {
		if book {
			row := &ledger.Row{ledger.Messages: 1, ledger.Control: 8 * uint64(bytes)}
			ledger.Book(run.Tally, kind, point, row)
			c.trace.control(run.Iteration, kind, h, row)
		}
	}
	replies, err := c.session.Exchange(func(h int) *messages.Order {
		order := give(h)
		if order == nil {
			return nil
		}
		if learning = order.GetWindow() != nil; learning {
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
	if err := c.trace.messages(replies); err != nil {
		return err
	}
	inTail := learning && int(run.Iteration) >= tailStart(c.iterations) && !c.following()
	backlog, open := 0, false
	for h, reply := range replies {
		report := reply.GetReport()
		if report == nil { // its files may still be open, and if it was only not asked, its rows still wait
			if open = true; !c.session.Absent(h) {
				backlog = max(backlog, c.backlog)
			}
			continue
		}
		if err := c.checkReport(h, report); err != nil {
			return err
		}
		control(messages.Kind_KIND_REPORT, h, report.SizeVT())
		c.takeTally(h, report.Tally, point, inTail)
		c.takeStatuses(h, report.Agents, book)
		backlog, open = max(backlog, int(report.Backlog)), c.takeFiles(report.Files) || open
	}
	c.backlog, c.ended = backlog, !open
	c.takeSockets(point)
	return nil
}

func (c *coordinator) takeSockets(point int) {
	tally, sockets := c.run.Tally, c.session.TakeSockets()
	tally.Sockets = ledger.AddAt(tally.Sockets, 0, sockets)
	for _, bits := range sockets {
		tally.Time = ledger.AddAt(tally.Time, point*ledger.Columns, (&ledger.Row{ledger.Socket: bits})[:])
	}
}

// closeSockets counts the bytes of the run's last replies, which hold every estimate.
func (c *coordinator) closeSockets() {
	if len(c.addresses) == 0 {
		return
	}
	// The run is done, so a host that is lost now costs only its last count.
	_, _ = c.session.Exchange(func(int) *messages.Order {
		return &messages.Order{Task: &messages.Order_CountSockets{CountSockets: true}}
	})
	c.takeSockets(c.lastPoint())
}

// lastPoint is the point of the curve that holds the last iteration done.
func (c *coordinator) lastPoint() int { return max(int(c.run.Iteration)-1, 0) / int(c.run.Stride) }

func (c *coordinator) checkReport(h int, report *messages.Report) error {
	links := 0
	for _, k := range c.members[h] {
		links += len(c.agents[k].Peers)
	}
	tally, n := report.Tally, len(c.members[h])
	if len(report.Agents) != n || len(report.Files) > len(c.run.Positions) || tally != nil &&
		(len(tally.Links) != links*ledger.Columns || len(tally.AgentSums) != len(tally.AgentCounts) || len(tally.AgentSums) > n) {
		return fmt.Errorf("the report of %s does not fit its %d agents; install the same actc on every host", c.hostName(h), n)
	}
	return nil
}

func (c *coordinator) takeTally(h int, tally *messages.Tally, point int, inTail bool) {
	if tally == nil {
		return
	}
	sum, links := c.run.Tally, tally.Links
	ledger.MergeWindow(sum, tally, point)
	for i, k := range c.members[h] {
		own := len(c.agents[k].Peers) * ledger.Columns
		ledger.AddAt(sum.Links, c.firstLink[k]*ledger.Columns, links[:own])
		links = links[own:]
		if inTail && i < len(tally.AgentSums) {
			sum.AgentSums[k] += tally.AgentSums[i]
			sum.AgentCounts[k] += tally.AgentCounts[i]
		}
	}
}

func (c *coordinator) takeStatuses(h int, statuses []*messages.AgentStatus, book booking) {
	run := c.run
	for i, k := range c.members[h] {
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
		if len(status.Estimate) == c.dimension && run.Estimates != nil {
			copy(run.Estimates[k*c.dimension:], status.Estimate)
		}
	}
}

// takeFiles notes how far each followed file has been read, and reports whether any is still open.
func (c *coordinator) takeFiles(files []*messages.FileStatus) (open bool) {
	for i, file := range files {
		if !file.Found {
			continue
		}
		c.run.Positions[i], c.run.RowTallies[i] = file.Position, file.Tally
		open = open || !file.Ended
		if file.Strays > 0 {
			c.note(fmt.Sprintf("%s has sites that were not in its warm-up; their rows go to other agents, unless --graph names them from the start",
				text.Name(c.tables.data.Files[i])))
		}
	}
	return open
}

// noteHosts records the hosts that were lost or came back.
func (c *coordinator) noteHosts() {
	run := c.run
	for _, event := range c.session.TakeEvents() {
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
	for h, members := range c.members {
		if !c.session.Absent(h) {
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
