package brief

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"actc/internal/lists"
	"actc/internal/text"
	"actc/network"
)

// Result words the result of a run or a fit, but for its warnings.
func Result(r *network.Result, room Room) []Section {
	p := page{room: room}
	if len(r.Variants) > 0 {
		p.variants(r)
	} else {
		p.result(r)
	}
	p.topic = Closing
	closing := when(r.Digest != "", "Digest "+r.Digest+"; ")
	if r.Elapsed != nil {
		closing += fmt.Sprintf("%.1f s elapsed", r.Elapsed.Seconds)
	}
	if closing != "" {
		p.heading("%s", closing)
	}
	return p.sections
}

func (p *page) result(r *network.Result) {
	size := text.Counted(len(r.Agents), "agent")
	if r.Links != nil {
		size += ", " + text.Counted(*r.Links, "directed link")
	}
	if r.Fit != nil {
		size += ", " + text.Counted(r.Rows, "row")
	} else {
		size += fmt.Sprintf(", dimension %d", r.Dimension)
	}
	p.title(r, size)
	if r.Diverged != nil {
		p.heading("The run %s.", p.divergence(r.Diverged))
	}
	p.topic = Sites
	p.sites(r.Agents)
	p.topic = Model
	if r.Fit != nil {
		p.fit(r.Fit)
	}
	p.topic = Errors
	p.errors(r)
	p.allocation(r.Allocation, r.MSEDB)
	p.topic = Agents
	p.agents(r.Agents)
	p.topic = Spending
	p.ledger(r)
	p.topic = Faults
	p.faults(r.Faults)
	p.list("Hosts (the digest will not repeat)", hostEvents(r))
	p.topic = Notes
	p.list("Notes", r.Notes)
}

func (p *page) title(r *network.Result, size string) {
	length := text.Counted(r.Iterations, "iteration")
	if r.Runs > 1 {
		length = text.Counted(r.Runs, "run") + " of " + length
	}
	p.heading("%s%s; %s, seed %d%s", when(r.Name != "", r.Name+": "), size, length, r.Seed, when(r.Partial, " (stopped early)"))
}

func (p *page) divergence(d *network.Divergence) string {
	return fmt.Sprintf("diverged at iteration %s, agent %s, in run %d", Count(d.Iteration), p.short(d.Agent), d.Run)
}

const openTerm = "Theorem 1's upper bound less its unknown term, so no ceiling"

const oneRun = "from one run, so with no interval"

func (p *page) errors(r *network.Result) {
	t := NewGrid("<", "", "<")
	var caveats []string
	if ci := r.MSECIDB; ci != nil {
		caveats = append(caveats, fmt.Sprintf("95%% interval %.2f to %.2f dB", ci[0], ci[1]))
	} else if r.MSEDB != nil && r.Runs <= 1 {
		caveats = append(caveats, oneRun)
	}
	if r.MSEDB != nil && unsettled(r) {
		caveats = append(caveats, "not settled")
	}
	t.Add("measured", Decibels(r.MSEDB), strings.Join(caveats, "; "))
	t.Add("predicted", Decibels(r.PredictedDB))
	t.addBounds(r.LowerBoundDB, r.UpperBoundDB)
	t.Add("correlation", optional(r.ErrorCorrelation, "%.2f   "), when(r.ErrorCorrelation != nil, "between the agents' errors"))
	if len(t.rows) > 0 {
		p.heading("Steady-state MSE, over the last quarter of the iterations")
		p.table(t)
	}
}

func (g *Grid) addBounds(lower, upper *float64) {
	g.Add("lower bound", Decibels(lower))
	g.Add("first-order estimate", Decibels(upper), when(upper != nil, openTerm))
}

func (p *page) allocation(a *network.AllocationResult, afterDB *float64) {
	if a == nil || len(a.At) == 0 {
		return
	}
	at := make([]string, len(a.At))
	for i, iteration := range a.At {
		at[i] = Count(iteration)
	}
	heading := fmt.Sprintf("Reallocation (%s) at iteration%s %s", a.Method, when(len(at) > 1, "s"), text.List(at, 3))
	switch {
	case a.GainDB == nil:
	case *a.GainDB >= 0:
		heading += ": a gain of " + Decibels(a.GainDB)
	default:
		heading += ": a loss of " + Decibels(new(-*a.GainDB))
	}
	if ci := a.GainCIDB; ci != nil {
		heading += fmt.Sprintf(" (± %.2f, at 95%%)", (ci[1]-ci[0])/2)
	} else if a.GainDB != nil {
		heading += ", with no interval: it may be chance"
	}
	p.heading("%s", heading)
	t := NewGrid("<", "before", "after")
	t.Add("error", Decibels(a.BeforeDB), Decibels(afterDB))
	t.Add("payload bits an iteration, once a broadcast", Mean(a.Before.BroadcastBits), Mean(a.After.BroadcastBits))
	t.Add("payload bits an iteration, once a link", Mean(a.Before.LinkBits), Mean(a.After.LinkBits))
	p.table(t)
}

func (p *page) agents(agents []network.AgentResult) {
	if len(agents) == 0 {
		return
	}
	heading, shown := "Agents", agents
	if len(agents) > p.room.Agents {
		heading += ", worst first"
		shown = lists.Greatest(agents, p.room.Agents, badness)
	}
	t := NewGrid("<agent", "rows", "RMSE", "alone", "own RMSE", "own alone", "error", "Perron", "distortion", "<codec", "rate", "messages", "<host", "<")
	for _, a := range shown {
		rate := when(a.InitialRate != a.Rate, fmt.Sprintf("%d -> ", a.InitialRate)) + when(a.Rate > 0, fmt.Sprint(a.Rate))
		t.Add(p.short(a.Name), when(a.Rows > 0, Count(a.Rows)), RMSE(a.RMSE), RMSE(a.AloneRMSE), RMSE(a.OwnRMSE), RMSE(a.OwnAloneRMSE), Decibels(a.MSEDB),
			when(a.Perron > 0, significant(a.Perron)), when(a.Distortion > 0 && a.RMSE == nil, significant(a.Distortion)),
			a.Codec, rate, Bits(a.Bits.Message), a.Host, when(a.Down, "down"))
	}
	p.heading("%s", heading)
	p.table(t)
	p.more(len(agents) - p.room.Agents)
}

// badness orders agents by their error, with those that have none, such as the dead, as the worst.
func badness(a network.AgentResult) float64 {
	if a.Down {
		return math.Inf(1)
	}
	return *cmp.Or(a.OwnRMSE, a.RMSE, a.MSEDB, new(math.Inf(1)))
}

// hasBitRate reports whether r's bits an iteration mean anything: agents that diverge fall silent.
func hasBitRate(r *network.Result) bool {
	return r.Bits != nil && r.Iterations > 0 && r.Diverged == nil
}

func (p *page) ledger(r *network.Result) {
	if !hasBitRate(r) {
		return
	}
	var atc network.Bits
	if r.Ledger != nil {
		atc = r.Ledger.ATC
	}
	t := NewGrid("<layer", "a run", "an iteration", "ATC", "of ATC", "<")
	layer := func(name string, spent, byATC float64, meaning string) {
		if spent > 0 {
			t.Add(name, Bits(spent), Mean(spent/float64(r.Iterations)), Bits(byATC), Share(spent, byATC), meaning)
		}
	}
	layer("formula", r.Bits.Formula, atc.Formula, "the paper's count")
	layer("payload", r.Bits.Payload, atc.Payload, "packed in bytes, once a broadcast")
	layer("message", r.Bits.Message, atc.Message, "with headers and repairs, once a link")
	layer("control", r.Bits.Control, 0, "set-up, consensus, orders and reports")
	layer("socket", r.Bits.Socket, 0, "written between hosts")
	if len(t.rows) > 0 {
		p.heading("Bits, beside uncompressed ATC (the first three layers measure the same traffic)")
		p.table(t)
	}
	if verdict := BesideRows(r.Bits); verdict != "" {
		p.line("%s", verdict)
	}
}

// BesideRows says whether learning cost more or less than sending the rows would have. It is empty with no rows.
func BesideRows(b *network.Bits) string {
	if b == nil || b.Rows == 0 {
		return ""
	}
	spent := b.Message + b.Control
	verdict := fmt.Sprintf("less than sending the rows: %s of their", Share(spent, b.Rows))
	if spent >= b.Rows {
		verdict = fmt.Sprintf("more than sending the rows: %s times their", Mean(spent/b.Rows))
	}
	return fmt.Sprintf("Messages and control cost %s, which is %s %s.", Bits(spent), verdict, Bits(b.Rows))
}

// Status words the progress of a stream in one line.
func Status(r *network.Result) string {
	status := text.Counted(r.Iterations, "iteration")
	if r.Fit != nil {
		status = fmt.Sprintf("%s, %s; RMSE %s on new rows", text.Counted(r.Rows, "row"), status, RMSE(&r.RMSE))
	}
	if r.Bits != nil && r.Bits.Message > 0 {
		status += "; " + Bits(r.Bits.Message) + " sent"
	}
	return status
}
