package terminal

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"actc/internal/lists"
	"actc/internal/text"
	"actc/network"
)

func (p *page) variants(r *network.Result) {
	p.title(r, settings(len(r.Variants), r.Swept))
	p.comparison(r)
	p.costs(r)
	var faults, hosts, notes remarks
	for _, v := range r.Variants {
		if v.Faults != nil {
			faults.add(v.Name, faultLines(v.Faults)...)
		}
		hosts.add(v.Name, hostEvents(v)...)
		if v.Diverged != nil {
			notes.add(v.Name, divergence(v.Diverged)+": "+v.Diverged.Remedy)
		}
		notes.add(v.Name, v.Notes...)
	}
	p.remarks(faultsHeading, faults, len(r.Variants))
	p.remarks("Hosts (the digests will not repeat)", hosts, len(r.Variants))
	p.remarks("Notes", notes, len(r.Variants))
}

func settings(n int, swept []string) string {
	if len(swept) > 0 {
		return "a sweep of " + text.Counted(n, "setting")
	}
	return text.Counted(n, "variant")
}

// newSettingsTable starts with the columns that [settingCells] fills.
func newSettingsTable(swept []string, titles ...string) *table {
	return newTable(slices.Concat([]string{"<variant"}, lists.Map(swept, func(key string) string { return "<" + short(key) }), titles)...)
}

func settingCells(name, variant string, swept []string, values map[string]any, cells ...string) []string {
	if len(swept) > 0 {
		name = variant
	}
	return slices.Concat([]string{short(name)}, lists.Map(swept, func(key string) string { return short(text.Value(values[key])) }), cells)
}

// comparison shows the errors, and how sure they are.
func (p *page) comparison(r *network.Result) {
	t := newSettingsTable(r.Swept, "RMSE", "error", "predicted", "difference", "gain", "<")
	var sure, compared, gained bool
	for _, v := range r.Variants[:min(len(r.Variants), maxSettings)] {
		var score, difference, gain string
		if v.Fit != nil {
			score = headlineRMSE(v.Fit)
		}
		if d := v.Difference; d != nil {
			difference, compared = when(d.DB >= 0, "+")+estimate(&d.DB, d.CIDB), true
		}
		if a := v.Allocation; a != nil && a.GainDB != nil {
			gain, gained = estimate(a.GainDB, a.GainCIDB), true
		}
		sure = sure || v.MSECIDB != nil
		t.add(settingCells(v.Name, v.Variant, r.Swept, v.Values,
			score, estimate(v.MSEDB, v.MSECIDB), decibels(v.PredictedDB), difference, gain, state(v))...)
	}
	first := "the first"
	if len(r.Swept) > 0 && r.Variants[0].Variant != "" {
		first = fmt.Sprintf("%q", short(r.Variants[0].Variant))
	}
	p.heading("Steady-state error%s%s%s", when(compared, ", its difference from "+first), when(gained, ", and the gain from reallocation"),
		when(sure, " (± is a 95% interval)"))
	p.table(t)
	p.more(len(r.Variants) - maxSettings)
}

// costs shows the bits and the speed, without which a low error misleads.
func (p *page) costs(r *network.Result) {
	spent := newSettingsTable(r.Swept, "formula", "payload", "message", "control", "socket")
	speed := newSettingsTable(r.Swept, "iterations", "payload", "message")
	var level *float64
	for _, v := range r.Variants[:min(len(r.Variants), maxSettings)] {
		spent.add(settingCells(v.Name, v.Variant, r.Swept, v.Values, bitsEachIteration(v)...)...)
		cells := []string{"never"}
		if reach := v.Reach; reach != nil {
			level, cells = &reach.LevelDB, []string{count(reach.Iterations), cmp.Or(bits(reach.Bits.Payload), "0"), cmp.Or(bits(reach.Bits.Message), "0")}
		}
		speed.add(settingCells(v.Name, v.Variant, r.Swept, v.Values, cells...)...)
	}
	if level != nil {
		p.heading("Speed: what it took to come down to %.1f dB", *level)
		p.table(speed)
	}
	p.heading("Bits an iteration, in each layer")
	p.table(spent)
}

func bitsEachIteration(r *network.Result) []string {
	cells := make([]string, 5)
	if b := r.Bits; b != nil && r.Iterations > 0 {
		for i, total := range []float64{b.Formula, b.Payload, b.Message, b.Control, b.Socket} {
			cells[i] = when(total > 0 || i == 2, mean(total/float64(r.Iterations)))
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
	case unsettled(r):
		return "not settled"
	}
	return ""
}

func unsettled(r *network.Result) bool { return r.Settled != nil && !*r.Settled }

// remarks are lines about variants. Variants with the same lines share them.
type remarks []remark

type remark struct{ variants, lines []string }

func (r *remarks) add(variant string, lines ...string) {
	switch same := slices.IndexFunc(*r, func(each remark) bool { return slices.Equal(each.lines, lines) }); {
	case len(lines) == 0:
	case same >= 0:
		(*r)[same].variants = append((*r)[same].variants, variant)
	default:
		*r = append(*r, remark{[]string{variant}, lines})
	}
}

func (p *page) remarks(heading string, r remarks, variants int) {
	if len(r) > 0 {
		p.heading("%s", heading)
	}
	for _, each := range r[:min(len(r), maxRows)] {
		names := lists.Map(each.variants[:min(len(each.variants), maxAgents)], short)
		if hidden := len(each.variants) - len(names); hidden > 0 {
			names = append(names, "and "+count(hidden)+" more")
		}
		if len(each.variants) == variants && variants > 2 {
			names = []string{"all"}
		}
		p.line("%s", strings.Join(names, "; "))
		p.lines("    ", each.lines)
	}
	p.more(len(r) - maxRows)
}
