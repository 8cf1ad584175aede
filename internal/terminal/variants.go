package terminal

import (
	"fmt"
	"slices"

	"actc/network"
)

func (p *page) variants(r *network.Result) {
	p.title(r, counted(len(r.Variants), "variant"))
	t := newTable("<variant", "RMSE", "error", "predicted", "gain", "formula", "payload", "message", "control", "socket", "<")
	var faults, hosts, notes []string
	for _, v := range r.Variants {
		var score, gain string
		if v.Fit != nil {
			score = rmse(&v.RMSE)
		}
		if v.Allocation != nil {
			gain = decibels(v.Allocation.GainDB)
		}
		cells := []string{short(v.Name), score, decibels(v.MSEDB), decibels(v.PredictedDB), gain}
		t.add(slices.Concat(cells, bitsEachIteration(v), []string{state(v)})...)

		if v.Faults != nil {
			faults = append(faults, named(v.Name, faultLines(v.Faults))...)
		}
		hosts = append(hosts, named(v.Name, hostEvents(v))...)
		if v.Diverged != nil {
			notes = append(notes, fmt.Sprintf("%s: %s", short(v.Name), divergence(v.Diverged)))
		}
		notes = append(notes, named(v.Name, v.Notes)...)
	}
	p.heading("Error, gain from reallocation, and bits an iteration in each layer")
	p.table(t)
	p.list("Faults and changes, in one run", faults)
	p.list("Hosts (the digests will not repeat)", hosts)
	p.list("Notes", notes)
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
		return counted(r.Runs, "run") + " finished"
	case r.Fit != nil && r.Converged != nil && !*r.Converged:
		return "not converged"
	}
	return ""
}

// named says which variant each line is about.
func named(variant string, lines []string) []string {
	prefixed := make([]string, len(lines))
	for i, line := range lines {
		prefixed[i] = short(variant) + ": " + line
	}
	return prefixed
}
