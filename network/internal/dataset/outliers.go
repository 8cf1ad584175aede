package dataset

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"actc/internal/lists"
	"actc/internal/table"
	"actc/internal/text"
	"actc/messages"
	"actc/network/internal/outlier"
	"actc/network/result"
)

// Unasked, outliers are looked for up to this dimension, and this many agents times its square.
const checkedDimension, checkedMoments = 512, 1 << 25

const perSiteRemedy = "if a site is not broken but different, add --per-site"

// screen returns the rows to learn from: under data.robust all but the outliers, and otherwise all,
// with a warning if a few of them decide the model.
func (d measurer) screen(stats *Statistics, all measured) (measured, error) {
	search := &outlier.Search{Features: d.Dimension() - 1, PerSite: d.Data.PerSite}
	for k, own := range all.training {
		search.Agents = append(search.Agents, outlier.Agent{Moments: own, Bulk: all.statuses[k].Bulk})
	}
	var last measured
	search.Measure = func(screen *messages.Screen) (kept outlier.Screened, err error) {
		last, err = d.gather(screen, nil, nil)
		kept = outlier.Screened{Screen: screen, Moments: last.training}
		for _, status := range last.statuses {
			kept.Worst = outlier.Worst(kept.Worst, status.Outliers...)
		}
		return kept, err
	}
	switch {
	case d.Data.Robust && !search.Possible():
		stats.Warnings = append(stats.Warnings, fmt.Sprintf("--robust cannot tell a bad row among %d with %d coefficients, so it drops none; "+
			"add rows, or name fewer columns with --features", count(all.training), d.Dimension()))
	case d.Data.Robust:
		kept, err := search.Robust()
		if err != nil || kept.Screen == nil {
			return all, err
		}
		stats.drop(d, kept, all, last)
		return last, nil
	case d.Dimension() > checkedDimension || d.work(2) > checkedMoments:
		stats.Notes = append(stats.Notes, "with so many features or agents, the rows were not checked for outliers; --robust does that")
	default:
		kept, err := search.Deciding()
		if err != nil || kept.Screen == nil {
			return all, err
		}
		stats.warnOfDeciding(d, search, kept, all)
	}
	return all, nil
}

// drop leaves out the rows that are not kept.
func (stats *Statistics) drop(d measurer, screened outlier.Screened, all, kept measured) {
	rows := count(all.training) + count(all.heldOut)
	dropped := rows - count(kept.training) - count(kept.heldOut)
	if dropped == 0 {
		return
	}
	stats.screen, stats.Training.WithOutliers, stats.HeldOut.WithOutliers = screened.Screen, all.training, all.heldOut
	stats.Outliers = &result.Outliers{Rows: dropped, Dropped: true, Worst: lists.Map(screened.Worst, d.locate)}
	if len(screened.Worst) > 0 {
		stats.Notes = append(stats.Notes, "the outliers that mattered most: "+describe(stats.Outliers.Worst, d.Layout.Target))
	}
	if float64(dropped) > outlier.Few/2*float64(rows) {
		stats.Warnings = append(stats.Warnings, fmt.Sprintf("--robust drops %d of %d rows, which is more than a few; "+
			"check that they are bad, and that no column which explains them is left out", dropped, rows))
	}
	if sites, _ := d.oddSites(screened, all); sites != "" {
		stats.Warnings = append(stats.Warnings, fmt.Sprintf("--robust drops most rows of %s; %s", sites, perSiteRemedy))
	}
}

// oddSites lists the sites that the shared model mostly fails, and counts their outliers.
func (d measurer) oddSites(kept outlier.Screened, all measured) (list string, outliers int) {
	var names []string
	for k, own := range all.training {
		if d.Data.HasSites() && !d.Data.PerSite && own.Rows > outlier.MaxNamed && 2*kept.Moments[k].Rows < own.Rows {
			names, outliers = append(names, d.Graph.Names[k]), outliers+own.Rows-kept.Moments[k].Rows
		}
	}
	return text.List(names, 5), outliers
}

func (d measurer) locate(o *messages.Outlier) result.Outlier {
	return result.Outlier{
		File: text.Name(d.Data.Files[o.File]), Line: int(o.Line), Value: o.Value, Expected: o.Expected,
		Column: slices.Concat(d.Layout.Features, []string{d.Layout.Target})[o.Column],
	}
}

// warnOfDeciding tells of the rows that are not kept, what they cost, and the likeliest remedy.
func (stats *Statistics) warnOfDeciding(d measurer, search *outlier.Search, kept outlier.Screened, all measured) {
	o := &result.Outliers{Rows: count(all.training) - kept.Rows(), Worst: lists.Map(kept.Worst, d.locate)}
	many := float64(o.Rows) > outlier.Few*float64(count(all.training))
	sites, inSites := d.oddSites(kept, all)
	if many && 2*inSites > o.Rows {
		return // these sites differ, which [Dataset.CompareAlone] will say
	}
	stats.Outliers = o
	subject, them := "one row decides the model", "it"
	if o.Rows > 1 {
		subject, them = fmt.Sprintf("%d rows decide the model", o.Rows), "them"
	}
	with, without := search.Harm(kept)
	d.soundRMSE = without
	harm := fmt.Sprintf("the other rows have an RMSE of %.4g, and without %s would have %.4g", with, them, without)
	if sentinel, ok := d.sentinelOf(o); ok {
		d.Warnings[sentinel.Warning] += fmt.Sprintf(" or --robust; as it is, %s: %s", subject, harm)
		return
	}
	lack, remedy := "curve", "--robust"
	if many {
		lack = "column"
	}
	if w := o.Worst; len(w) > 1 && !slices.ContainsFunc(w, func(o result.Outlier) bool { return o.Column != w[0].Column || o.Value != w[0].Value }) {
		remedy = table.MissingFlag(w[0].Column, plainNumber(w[0].Value)) + " or " + remedy
	}
	if sites != "" {
		remedy += fmt.Sprintf("; they include most rows of %s, so %s", sites, perSiteRemedy)
	}
	stats.Warnings = append(stats.Warnings, fmt.Sprintf("%s: %s; %s; if that is a fault, and not a %s that the model lacks, drop %s with %s",
		subject, describe(o.Worst, d.Layout.Target), harm, lack, them, remedy))
}

// sentinelOf finds the one value, already warned of, that accounts for the outliers.
func (d measurer) sentinelOf(o *result.Outliers) (table.Sentinel, bool) {
	if len(o.Worst) == 0 || slices.ContainsFunc(o.Worst, func(w result.Outlier) bool { return w.Value != o.Worst[0].Value }) {
		return table.Sentinel{}, false
	}
	sentinel := d.Layout.Sentinels[o.Worst[0].Value]
	return sentinel, sentinel.Cells >= o.Rows
}

// describe names a file only where it changes, and says what was expected of the first cell.
func describe(worst []result.Outlier, target string) string {
	cells := make([]string, len(worst))
	for i, o := range worst {
		cells[i] = fmt.Sprintf("line %d has %s in column %q", o.Line, plainNumber(o.Value), text.Clip(o.Column))
		if i == 0 || o.File != worst[i-1].File {
			cells[i] = o.File + " " + cells[i]
		}
		switch {
		case i > 0:
		case o.Column == target:
			cells[i] += fmt.Sprintf(" (the rest of its row gives %.4g)", o.Expected)
		default:
			cells[i] += fmt.Sprintf(" (the others' mean is %.4g)", o.Expected)
		}
	}
	return strings.Join(cells, ", ")
}

// plainNumber is as a logger would write it, so that a search of the file finds it.
func plainNumber(value float64) string {
	if size := math.Abs(value); size >= 1e15 || size < 1e-6 {
		return strconv.FormatFloat(value, 'g', -1, 64)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}
