package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"actc/cmd/actc/internal/brief"
	"actc/internal/text"
	"actc/network"
)

func title(r *network.Result) string {
	if r.Name == "" && r.Fit != nil {
		return "A model of " + r.Target
	}
	return cmp.Or(r.Name, "actc report")
}

// method ends the line that says what was run.
func method(r *network.Result) string {
	if len(r.Agents) == 0 {
		return ""
	}
	return fmt.Sprintf("; strategy %s, codec %s, period %d", r.Strategy, codecOf(r), max(r.Period, 1))
}

// headlineScores are those of the rows held out, if there are any: they say how the model will do in use.
func headlineScores(f *network.Fit) (name string, scores network.Scores) {
	if f.HeldOut != nil {
		return "Held-out RMSE", f.HeldOut.Scores
	}
	return "RMSE", f.Scores
}

func headlines(r *network.Result) (tiles []tile) {
	switch {
	case r.Diverged != nil:
		tiles = []tile{{"Error", "diverged", "at iteration " + brief.Count(r.Diverged.Iteration)}}
	case r.Fit != nil:
		tiles = fitTiles(r.Fit)
	case r.MSEDB != nil:
		t := tile{"Steady-state error", brief.Estimate(r.MSEDB, r.MSECIDB), ""}
		if r.PredictedDB != nil {
			t.Detail = "predicted " + brief.Decibels(r.PredictedDB)
		}
		if unsettled(r) {
			t.Label = "Error, not settled"
		}
		tiles = []tile{t}
	}
	if a := r.Allocation; a != nil && a.GainDB != nil {
		t := tile{"Gain from reallocation", brief.Estimate(a.GainDB, a.GainCIDB), "from " + brief.Decibels(a.BeforeDB)}
		if a.GainCIDB == nil {
			t.Detail = "with no interval: it may be chance"
		}
		tiles = append(tiles, t)
	}
	b := bitsOf(r)
	for _, l := range []layer{payload, message} {
		if l.of(b) > 0 && r.Iterations > 0 {
			t := tile{Label: strings.ToUpper(l.name[:1]) + l.name[1:] + " bits an iteration", Value: brief.Mean(l.perIteration(r))}
			if atc := l.of(ledgerOf(r).ATC); atc > 0 {
				t.Detail = brief.Share(l.of(b), atc) + " of ATC's"
			}
			tiles = append(tiles, t)
		}
	}
	return tiles
}

func unsettled(r *network.Result) bool { return r.Settled != nil && !*r.Settled }

func fitTiles(f *network.Fit) []tile {
	name, scores := headlineScores(f)
	mistake := tile{name + " of " + f.Target, brief.RMSE(&scores.RMSE), "on each row before learning from it"}
	explained := tile{"R²", fmt.Sprintf("%.4f", scores.R2), "from " + text.Counted(f.Rows, "row")}
	if f.HeldOut != nil {
		mistake.Detail, explained.Detail = "", "from "+text.Counted(f.HeldOut.Rows, "row")+" held out"
	}
	if scores.PooledRMSE != nil {
		mistake.Detail = "pooled least squares " + brief.RMSE(scores.PooledRMSE)
	}
	return []tile{mistake, explained}
}

// outcome words the error that r ended with.
func outcome(r *network.Result) string {
	if r.Fit != nil {
		return "RMSE " + brief.HeadlineRMSE(r.Fit)
	}
	return strings.Trim(brief.Estimate(r.MSEDB, r.MSECIDB)+", "+brief.State(r), ", ")
}

func warnings(r *network.Result) []string {
	d := r.Diverged
	if d == nil {
		return r.Warnings
	}
	diverged := fmt.Sprintf("run %d diverged at iteration %s, at agent %s; %s", d.Run, brief.Count(d.Iteration), d.Agent, d.Remedy)
	return slices.Concat([]string{diverged}, r.Warnings)
}

// variantWarnings gives each warning once, after the variants that have it.
func variantWarnings(all []variant) (texts []string) {
	who := map[string][]string{}
	for _, v := range all {
		for _, warning := range warnings(v.Result) {
			if who[warning] = append(who[warning], v.Name); len(who[warning]) == 1 {
				texts = append(texts, warning)
			}
		}
	}
	for i, warning := range texts {
		texts[i] = text.List(who[warning], 4) + ": " + warning
	}
	return texts
}

// provenance lists what a rerun can be checked against.
func provenance(r *network.Result) *brief.Table {
	g := brief.NewGrid("<", "<")
	g.Add("Seed", fmt.Sprint(r.Seed))
	g.Add("Digest", r.Digest)
	if len(r.Variants) <= maxNamedVariants {
		for _, v := range r.Variants {
			g.Add("Digest of "+v.Name, v.Digest)
		}
	}
	return g.Table()
}
