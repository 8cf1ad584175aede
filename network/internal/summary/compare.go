package summary

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"actc/messages"
	"actc/network/result"
)

const (
	// maxPairedVariants keeps the list of all differences to about two thousand.
	maxPairedVariants = 64
	// The shared level lies this far above the worst error, where every curve is still steep, on a grid of levelStep.
	levelMargin, levelStep = 1, 0.5
)

// Compare sets the variants of top beside each other. Each has its total.
func Compare(top *result.Result, totals []*messages.Total) {
	variants := top.Variants
	between := func(i, from int) *result.Difference {
		return difference(variants[i], variants[from], totals[i].Outcomes, totals[from].Outcomes)
	}
	// In a sweep of several variants, each setting is a comparison of its own.
	group := len(variants)
	if next := slices.IndexFunc(variants[1:], func(v *result.Result) bool { return v.Variant == variants[0].Variant }); next > 0 {
		group = next + 1
	}
	for i, v := range variants {
		if i%group > 0 {
			v.Difference = between(i, i-i%group)
		}
		for from := 0; from < i && len(variants) <= maxPairedVariants; from++ {
			if d := between(i, from); d != nil {
				top.Differences = append(top.Differences, *d)
			}
		}
	}
	if level, ok := sharedLevel(variants); ok && len(variants) > 1 {
		for _, v := range variants {
			v.Reach = reach(v, level)
		}
	}
	for _, key := range top.Swept {
		if changesNothing(key, variants) {
			top.Warnings = append(top.Warnings, fmt.Sprintf("sweep.%s changes neither the error nor the messages; "+
				"check that it applies to this strategy and codec", key))
		}
	}
}

// changesNothing reports whether all settings that differ only in one key gave the same.
func changesNothing(key string, settings []*result.Result) bool {
	outcomes := map[string]string{}
	for _, r := range settings {
		if r.MSEDB == nil || r.Partial {
			return false
		}
		others := maps.Clone(r.Values)
		delete(others, key)
		peers, outcome := fmt.Sprint(r.Variant, others), fmt.Sprint(r.Digest, *r.MSEDB, r.Bits.Message)
		if before, ok := outcomes[peers]; ok && before != outcome {
			return false
		}
		outcomes[peers] = outcome
	}
	return len(outcomes) < len(settings)
}

// difference covers the runs that both variants have finished.
func difference(a, b *result.Result, ofA, ofB []*messages.Outcome) *result.Difference {
	runs := min(a.Runs, b.Runs)
	if a.MSEDB == nil || b.MSEDB == nil || runs == 0 {
		return nil
	}
	d := &result.Difference{Variant: a.Name, From: b.Name, DB: *a.MSEDB - *b.MSEDB}
	// Each list ends at its variant's last run, and may lack the first ones.
	lacksA, lacksB := a.Runs-len(ofA), b.Runs-len(ofB)
	first := max(lacksA, lacksB)
	if first >= runs {
		return d
	}
	x, y := errorsOf(ofA[first-lacksA:runs-lacksA]), errorsOf(ofB[first-lacksB:runs-lacksB])
	if common := 10 * math.Log10(floats.Sum(x)/floats.Sum(y)); a.Runs != b.Runs && !math.IsNaN(common) && !math.IsInf(common, 0) {
		d.DB, runs = common, len(x)
	}
	d.CIDB = newMargin(confidence, len(x), runs).around(&d.DB, pairedDeviation(x, y))
	return d
}

// sharedLevel is one that every variant comes down to, but for those that learnt nothing.
func sharedLevel(variants []*result.Result) (levelDB float64, ok bool) {
	levelDB = math.Inf(-1)
	for _, v := range variants {
		if v.MSEDB == nil || v.Runs == 0 || len(v.Curve.MSE) == 0 {
			continue
		}
		if level := math.Ceil((lowestDB(v)+levelMargin)/levelStep) * levelStep; level < 10*math.Log10(v.Curve.MSE[0]) {
			levelDB, ok = max(levelDB, level), true
		}
	}
	return levelDB, ok
}

// lowestDB is the lowest error that a variant kept up for an eighth of the run. One that is spoilt later has still learnt.
func lowestDB(r *result.Result) float64 {
	lowest := *r.MSEDB
	for i := range 8 {
		if db := 10 * math.Log10(meanOfEighth(r.Curve, i, r.Iterations)); db < lowest {
			lowest = db
		}
	}
	return lowest
}

// reach is nil if the curve never came down to the level, or did so only on its way to diverging.
func reach(r *result.Result, levelDB float64) *result.Reach {
	if r.MSEDB == nil {
		return nil
	}
	level, reached := math.Pow(10, levelDB/10), &result.Reach{LevelDB: levelDB}
	for i, mse := range r.Curve.MSE {
		spent, more := &reached.Bits, r.Curve.Bits[i]
		spent.Formula += more.Formula
		spent.Payload += more.Payload
		spent.Message += more.Message
		spent.Control += more.Control
		spent.Socket += more.Socket
		if reached.Iterations = r.Curve.Iteration[i]; mse > 0 && mse <= level {
			return reached
		}
	}
	return nil
}
