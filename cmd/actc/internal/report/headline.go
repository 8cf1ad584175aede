package report

import (
	"fmt"
	"slices"
	"strings"

	"actc/internal/text"
	"actc/network"
)

func title(r *network.Result) string {
	switch {
	case r.Name != "":
		return r.Name
	case r.Fit != nil:
		return "A model of " + r.Target
	}
	return "actc report"
}

// setting says in a line what was run.
func setting(r *network.Result) string {
	var facts []string
	if n := len(r.Variants); n > 0 {
		facts = append(facts, text.Counted(n, "variant"))
	}
	if n := len(r.Agents); n > 0 {
		facts = append(facts, text.Counted(n, "agent"))
		if r.Links != nil {
			facts = append(facts, text.Counted(*r.Links, "directed link"))
		}
		facts = append(facts, "dimension "+whole(r.Dimension), codecOf(r))
	}
	switch {
	case r.Runs > 0 && r.Iterations > 0:
		facts = append(facts, text.Counted(r.Runs, "run")+" of "+text.Counted(r.Iterations, "iteration"))
	case r.Iterations > 0:
		facts = append(facts, text.Counted(r.Iterations, "iteration"))
	}
	return strings.Join(append(facts, fmt.Sprint("seed ", r.Seed)), " · ")
}

func headlines(r *network.Result) (tiles []tile) {
	switch {
	case r.Diverged != nil:
		tiles = append(tiles, tile{"Error", "diverged", "at iteration " + whole(r.Diverged.Iteration)})
	case r.Fit != nil:
		tiles = fitTiles(r.Fit)
	case r.MSEDB != nil:
		t := tile{Label: "Steady-state error", Value: level(r.MSEDB)}
		if r.PredictedDB != nil {
			t.Detail = "predicted " + level(r.PredictedDB)
		}
		tiles = append(tiles, t)
	}
	if r.LowerBoundDB != nil {
		t := tile{Label: "Lower bound", Value: level(r.LowerBoundDB)}
		if r.UpperBoundDB != nil {
			t.Detail = "first-order estimate " + level(r.UpperBoundDB) + ", which is no ceiling"
		}
		tiles = append(tiles, t)
	}
	if a := r.Allocation; a != nil && a.GainDB != nil {
		tiles = append(tiles, tile{"Gain from reallocation", level(a.GainDB), "from " + level(a.BeforeDB)})
	}
	for _, l := range []layer{payload, message} {
		if bits := l.of(bitsOf(r)); bits > 0 && r.Iterations > 0 {
			t := tile{Label: strings.ToUpper(l.name[:1]) + l.name[1:] + " bits an iteration", Value: count(l.perIteration(r))}
			if atc := l.of(ledgerOf(r).ATC); atc > 0 {
				t.Detail = percent(bits, atc) + " of ATC's"
			}
			tiles = append(tiles, t)
		}
	}
	return tiles
}

func warnings(r *network.Result) []string {
	d := r.Diverged
	if d == nil {
		return r.Warnings
	}
	diverged := fmt.Sprintf("run %d diverged at iteration %s, at agent %s; %s", d.Run, whole(d.Iteration), d.Agent, d.Remedy)
	return slices.Concat([]string{diverged}, r.Warnings)
}

// provenance lists what a rerun can be checked against.
func provenance(r *network.Result) *table {
	t := newTable("", names(""), prose(""))
	t.add("Seed", fmt.Sprint(r.Seed))
	if r.Digest != "" {
		t.add("Digest", r.Digest)
	}
	for _, v := range r.Variants {
		if v.Digest != "" {
			t.add("Digest of "+v.Name, v.Digest)
		}
	}
	return t
}
