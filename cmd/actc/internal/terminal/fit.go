package terminal

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"actc/internal/text"
	"actc/network"
)

// maxSiteFeatures keeps the sites' models within the page's width.
const maxSiteFeatures = 5

func (p *page) fit(f *network.Fit) {
	if held := f.HeldOut; held != nil {
		p.heading("Held-out RMSE %s and R² %.4f, on %s that no agent learnt from%s", rmse(&held.RMSE), held.R2, text.Counted(held.Rows, "row"),
			when(held.WithOutliersRMSE != nil, "; with outliers, "+rmse(held.WithOutliersRMSE)))
	}
	p.models(f)
	p.scores(f)
	p.unused(f)
}

// headlineRMSE is on the held-out rows, if there are any.
func headlineRMSE(f *network.Fit) string {
	if f.HeldOut != nil {
		return rmse(&f.HeldOut.RMSE) + " held out"
	}
	return rmse(&f.RMSE)
}

func (p *page) models(f *network.Fit) {
	p.heading("Model of %s%s", f.Target, when(len(f.Sites) > 0, ", shared; it serves any site that has none of its own"))
	model := newTable("<", "")
	model.add("(intercept)", figure(f.Intercept, 6))
	for _, feature := range f.Features[:min(len(f.Features), maxRows)] {
		model.add(short(feature), figure(f.Coefficients[feature], 6))
	}
	p.table(model)
	p.more(len(f.Features) - maxRows)
	if len(f.Sites) == 0 {
		return
	}
	features := f.Features[:min(len(f.Features), maxSiteFeatures)]
	p.heading("Each site's own model%s", when(len(features) < len(f.Features), ", in part; --json has all the coefficients"))
	sites := newTable("<site", "(intercept)")
	for _, feature := range features {
		sites.titles = append(sites.titles, " "+short(feature)) // a name may start with "<"
	}
	for _, site := range f.Sites[:min(len(f.Sites), maxAgents)] {
		cells := []string{short(site.Agent), figure(site.Intercept, 5)}
		for _, feature := range features {
			cells = append(cells, figure(site.Coefficients[feature], 5))
		}
		sites.add(cells...)
	}
	p.table(sites)
	p.more(len(f.Sites) - maxAgents)
}

func (p *page) scores(f *network.Fit) {
	p.heading("Error%s", when(len(f.Sites) > 0, ", with each row predicted by its own site's model"))
	scores := newTable("<", "rows", "R²", "RMSE", "with outliers", "pooled least squares", "median agent alone")
	score := func(name, rows string, s network.Scores) {
		scores.add(name, rows, fmt.Sprintf("%.4f", s.R2), rmse(&s.RMSE), rmse(s.WithOutliersRMSE), rmse(s.PooledRMSE), rmse(s.AloneRMSE))
	}
	unseen := "by cross-validation"
	if f.HeldOut != nil {
		score("held out", count(f.HeldOut.Rows), f.HeldOut.Scores)
		unseen = "held out"
	}
	if f.PooledRMSE == nil {
		score("recent rows, each before it was learnt", "", f.Scores)
		unseen = "each before it was learnt"
	} else {
		score("training", count(f.Rows), f.Scores)
	}
	p.table(scores)
	if own := f.Own; own != nil {
		p.line("%sOn each agent's own unseen rows (%s), the RMSE is %s together and %s alone.",
			when(f.AloneRMSE != nil, "Above, an agent alone is scored on everyone's rows. "), unseen, rmse(&own.RMSE), rmse(&own.AloneRMSE))
	}
	switch {
	case f.Converged == nil:
	case !*f.Converged:
		p.line("Not converged: an agent's RMSE is over 1%% above that of pooled least squares; raise --iterations.")
	case f.Outliers != nil && !f.Outliers.Dropped:
		p.line("The agents have reached pooled least squares, but that is decided by %s; see the warning, and try --robust.",
			text.Counted(f.Outliers.Rows, "outlier"))
	case len(f.Sites) > 0:
		p.line("Converged: every live agent's shared model has an RMSE within 1%% of that of pooled least squares.")
	default:
		p.line("Converged: every live agent's RMSE is within 1%% of that of pooled least squares.")
	}
}

func (p *page) unused(f *network.Fit) {
	var rows, columns []string
	largestFirst := func(a, b string) int { return cmp.Or(cmp.Compare(f.Dropped[b], f.Dropped[a]), cmp.Compare(a, b)) }
	for _, reason := range slices.SortedFunc(maps.Keys(f.Dropped), largestFirst) {
		rows = append(rows, count(f.Dropped[reason])+" with "+reason)
	}
	p.list("Rows dropped", rows)
	for _, name := range slices.Sorted(maps.Keys(f.LeftOut)) {
		columns = append(columns, short(name)+": "+f.LeftOut[name])
	}
	p.list("Columns left out", columns)
}
