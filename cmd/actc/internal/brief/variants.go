package brief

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
	p.topic = Comparison
	p.comparison(r)
	p.costs(r)
	var faults, hosts, notes remarks
	for _, v := range r.Variants {
		if v.Faults != nil {
			faults.add(v.Name, faultLines(v.Faults)...)
		}
		hosts.add(v.Name, hostEvents(v)...)
		if v.Diverged != nil {
			notes.add(v.Name, p.divergence(v.Diverged)+": "+v.Diverged.Remedy)
		}
		notes.add(v.Name, v.Notes...)
	}
	p.topic = Faults
	p.remarks(faultsHeading, faults, len(r.Variants))
	p.remarks("Hosts (the digests will not repeat)", hosts, len(r.Variants))
	p.topic = Notes
	p.remarks("Notes", notes, len(r.Variants))
}

func settings(n int, swept []string) string {
	if len(swept) > 0 {
		return "a sweep of " + text.Counted(n, "setting")
	}
	return text.Counted(n, "variant")
}

// settingsGrid starts with the columns that settingCells fills.
func (p *page) settingsGrid(swept []string, titles ...string) *Grid {
	return NewGrid(slices.Concat([]string{"<variant"}, lists.Map(swept, func(key string) string { return "<" + p.short(key) }), titles)...)
}

func (p *page) settingCells(name, variant string, swept []string, values map[string]any, cells ...string) []string {
	if len(swept) > 0 {
		name = variant
	}
	return slices.Concat([]string{p.short(name)}, lists.Map(swept, func(key string) string { return p.short(text.Value(values[key])) }), cells)
}

// comparison shows the errors, and how sure they are.
func (p *page) comparison(r *network.Result) {
	t := p.settingsGrid(r.Swept, "RMSE", "error", "predicted", "difference", "gain", "<")
	var sure, compared, gained bool
	for _, v := range first(r.Variants, maxSettings) {
		var score, difference, gain string
		if v.Fit != nil {
			score = HeadlineRMSE(v.Fit)
		}
		if d := v.Difference; d != nil {
			difference, compared = when(d.DB >= 0, "+")+Estimate(&d.DB, d.CIDB), true
		}
		if a := v.Allocation; a != nil && a.GainDB != nil {
			gain, gained = Estimate(a.GainDB, a.GainCIDB), true
		}
		sure = sure || v.MSECIDB != nil
		t.Add(p.settingCells(v.Name, v.Variant, r.Swept, v.Values,
			score, Estimate(v.MSEDB, v.MSECIDB), Decibels(v.PredictedDB), difference, gain, State(v))...)
	}
	base := "the first"
	if len(r.Swept) > 0 && r.Variants[0].Variant != "" {
		base = fmt.Sprintf("%q", p.short(r.Variants[0].Variant))
	}
	p.heading("Steady-state error%s%s%s", when(compared, ", its difference from "+base), when(gained, ", and the gain from reallocation"),
		when(sure, " (± is a 95% interval)"))
	p.table(t)
	p.more(len(r.Variants) - maxSettings)
}

// costs shows the bits and the speed, without which a low error misleads.
func (p *page) costs(r *network.Result) {
	spent := p.settingsGrid(r.Swept, "formula", "payload", "message", "control", "socket")
	speed := p.settingsGrid(r.Swept, "iterations", "payload", "message")
	var level *float64
	for _, v := range first(r.Variants, maxSettings) {
		spent.Add(p.settingCells(v.Name, v.Variant, r.Swept, v.Values, bitsEachIteration(v)...)...)
		cells := []string{"never"}
		if reach := v.Reach; reach != nil {
			level, cells = &reach.LevelDB, []string{Count(reach.Iterations), cmp.Or(Bits(reach.Bits.Payload), "0"), cmp.Or(Bits(reach.Bits.Message), "0")}
		}
		speed.Add(p.settingCells(v.Name, v.Variant, r.Swept, v.Values, cells...)...)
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
	if b := r.Bits; hasBitRate(r) {
		for i, total := range []float64{b.Formula, b.Payload, b.Message, b.Control, b.Socket} {
			cells[i] = when(total > 0 || i == 2, Mean(total/float64(r.Iterations)))
		}
	}
	return cells
}

// State words what is wrong with the error of r, if anything is.
func State(r *network.Result) string {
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
	for _, each := range first(r, p.room.Rows) {
		names := lists.Map(first(each.variants, p.room.Agents), p.short)
		if hidden := len(each.variants) - len(names); hidden > 0 {
			names = append(names, "and "+Count(hidden)+" more")
		}
		if len(each.variants) == variants && variants > 2 {
			names = []string{"all"}
		}
		p.line("%s", strings.Join(names, "; "))
		for _, line := range first(each.lines, p.room.Rows) {
			p.add(Block{Detail: line})
		}
		p.more(len(each.lines) - p.room.Rows)
	}
	p.more(len(r) - p.room.Rows)
}
