package terminal

import (
	"slices"

	"actc/internal/text"
	"actc/network"
)

func (p *page) variants(r *network.Result) {
	p.title(r, text.Counted(len(r.Variants), "variant"))
	t := newTable("<variant", "RMSE", "error", "predicted", "gain", "formula", "payload", "message", "control", "socket", "<")
	var faults, hosts, notes remarks
	gained := false
	for _, v := range r.Variants {
		var score, gain string
		if v.Fit != nil {
			score = rmse(&v.RMSE)
		}
		if v.Allocation != nil {
			gain, gained = decibels(v.Allocation.GainDB), true
		}
		cells := []string{short(v.Name), score, decibels(v.MSEDB), decibels(v.PredictedDB), gain}
		t.add(slices.Concat(cells, bitsEachIteration(v), []string{state(v)})...)

		if v.Faults != nil {
			faults.add(v.Name, faultLines(v.Faults)...)
		}
		hosts.add(v.Name, hostEvents(v)...)
		if v.Diverged != nil {
			notes.add(v.Name, divergence(v.Diverged)+": "+v.Diverged.Remedy)
		}
		notes.add(v.Name, v.Notes...)
	}
	p.heading("Steady-state error%s, and bits an iteration in each layer", when(gained, ", gain from reallocation"))
	p.table(t)
	p.remarks(faultsHeading, faults)
	p.remarks("Hosts (the digests will not repeat)", hosts)
	p.remarks("Notes", notes)
}

func bitsEachIteration(r *network.Result) []string {
	cells := make([]string, 5)
	if b := r.Bits; b != nil && r.Iterations > 0 {
		for i, total := range []float64{b.Formula, b.Payload, b.Message, b.Control, b.Socket} {
			cells[i] = when(total > 0, mean(total/float64(r.Iterations)))
		}
	}
	return cells
}

func state(r *network.Result) string {
	switch {
	case r.Diverged != nil:
		return "diverged"
	case r.Partial:
		return text.Counted(r.Runs, "run") + " finished"
	case r.Fit != nil && r.Converged != nil && !*r.Converged:
		return "not converged"
	}
	return ""
}

// remarks are lines about variants. Neighbouring variants with the same lines share them.
type remarks []remark

type remark struct{ variants, lines []string }

func (r *remarks) add(variant string, lines ...string) {
	switch last := len(*r) - 1; {
	case len(lines) == 0:
	case last >= 0 && slices.Equal((*r)[last].lines, lines):
		(*r)[last].variants = append((*r)[last].variants, short(variant))
	default:
		*r = append(*r, remark{[]string{short(variant)}, lines})
	}
}

func (p *page) remarks(heading string, r remarks) {
	if len(r) > 0 {
		p.heading("%s", heading)
	}
	for _, each := range r {
		p.line("%s", text.List(each.variants, maxAgents))
		p.lines("    ", each.lines)
	}
}
