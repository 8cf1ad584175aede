package brief

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"actc/internal/text"
	"actc/network"
)

func (p *page) fit(f *network.Fit) {
	if held := f.HeldOut; held != nil {
		p.heading("Held-out RMSE %s and R² %.4f, on %s that no agent learnt from%s", RMSE(&held.RMSE), held.R2, text.Counted(held.Rows, "row"),
			when(held.WithOutliersRMSE != nil, "; with outliers, "+RMSE(held.WithOutliersRMSE)))
	}
	p.models(f)
	p.scores(f)
	p.unused(f)
}

// HeadlineRMSE is on the held-out rows, if there are any.
func HeadlineRMSE(f *network.Fit) string {
	if f.HeldOut != nil {
		return RMSE(&f.HeldOut.RMSE) + " held out"
	}
	return RMSE(&f.RMSE)
}

func (p *page) models(f *network.Fit) {
	p.heading("Model of %s%s", f.Target, when(len(f.Sites) > 0, ", shared; it serves any site that has none of its own"))
	model := NewGrid("<", "")
	model.Add("(intercept)", figure(f.Intercept, 6))
	for _, feature := range first(f.Features, p.room.Rows) {
		model.Add(p.short(feature), figure(f.Coefficients[feature], 6))
	}
	p.table(model)
	p.more(len(f.Features) - p.room.Rows)
	if len(f.Sites) == 0 {
		return
	}
	features := first(f.Features, p.room.SiteFeatures)
	p.heading("Each site's own model%s", when(len(features) < len(f.Features), ", in part; --json has all the coefficients"))
	sites := NewGrid("<site", "(intercept)")
	for _, feature := range features {
		sites.titles = append(sites.titles, " "+p.short(feature)) // a name may start with "<"
	}
	for _, site := range first(f.Sites, p.room.Agents) {
		cells := []string{p.short(site.Agent), figure(site.Intercept, 5)}
		for _, feature := range features {
			cells = append(cells, figure(site.Coefficients[feature], 5))
		}
		sites.Add(cells...)
	}
	p.table(sites)
	p.more(len(f.Sites) - p.room.Agents)
}

func (p *page) scores(f *network.Fit) {
	p.heading("Error%s", when(len(f.Sites) > 0, ", with each row predicted by its own site's model"))
	scores := NewGrid("<", "rows", "R²", "RMSE", "with outliers", "pooled least squares", "median agent alone")
	score := func(name, rows string, s network.Scores) {
		scores.Add(name, rows, fmt.Sprintf("%.4f", s.R2), RMSE(&s.RMSE), RMSE(s.WithOutliersRMSE), RMSE(s.PooledRMSE), RMSE(s.AloneRMSE))
	}
	unseen := "by cross-validation"
	if f.HeldOut != nil {
		score("held out", Count(f.HeldOut.Rows), f.HeldOut.Scores)
		unseen = "held out"
	}
	if f.PooledRMSE == nil {
		score("recent rows, each before it was learnt", "", f.Scores)
		unseen = "each before it was learnt"
	} else {
		score("training", Count(f.Rows), f.Scores)
	}
	p.table(scores)
	if own := f.Own; own != nil {
		p.line("%sOn each agent's own unseen rows (%s), the RMSE is %s together and %s alone.",
			when(f.AloneRMSE != nil, "Above, an agent alone is scored on everyone's rows. "), unseen, RMSE(&own.RMSE), RMSE(&own.AloneRMSE))
	}
	switch {
	case f.Converged == nil:
	case !*f.Converged:
		p.line("Not converged: an agent's RMSE is over 1%% above that of pooled least squares; raise --iterations.")
	case f.Outliers != nil && !f.Outliers.Dropped:
		p.line("The agents have reached pooled least squares, but that is decided by %s; see the warning.",
			text.Counted(f.Outliers.Rows, "outlier"))
	case len(f.Sites) > 0:
		p.line("Converged: every live agent's shared model has an RMSE within 1%% of that of pooled least squares.")
	default:
		p.line("Converged: every live agent's RMSE is within 1%% of that of pooled least squares.")
	}
}

// IsStream reports whether r was learnt from a stream.
func IsStream(r *network.Result) bool { return len(r.Agents) > 0 && r.Agents[0].Stream != nil }

// sites shows how the sites of a stream keep up. Of too many, it takes those that have been silent longest.
func (p *page) sites(agents []network.AgentResult) {
	isSite := func(a network.AgentResult) bool { return a.Stream != nil }
	if !slices.ContainsFunc(agents, isSite) {
		return
	}
	sites := slices.DeleteFunc(slices.Clone(agents), func(a network.AgentResult) bool { return !isSite(a) })
	p.heading("How the sites keep up%s", when(len(sites) > p.room.Agents, ", longest silent first"))
	if len(sites) > p.room.Agents {
		slices.SortStableFunc(sites, func(a, b network.AgentResult) int { return a.LastHeard.Compare(b.LastHeard) })
	}
	g := NewGrid("<site", "rows", "backlog", "dropped", "outliers", "<last heard", "<")
	for _, a := range first(sites, p.room.Agents) {
		heard := cmp.Or(when(!a.LastHeard.IsZero(), a.LastHeard.Format(time.DateTime+" MST")), "never")
		g.Add(p.short(a.Name), Count(a.Rows), Count(a.Backlog), Count(a.Dropped), Count(a.Outliers), heard, when(a.Down, "down"))
	}
	p.table(g)
	p.more(len(sites) - p.room.Agents)
}

func (p *page) unused(f *network.Fit) {
	var rows, columns []string
	largestFirst := func(a, b string) int { return cmp.Or(cmp.Compare(f.Dropped[b], f.Dropped[a]), cmp.Compare(a, b)) }
	for _, reason := range slices.SortedFunc(maps.Keys(f.Dropped), largestFirst) {
		rows = append(rows, Count(f.Dropped[reason])+" with "+reason)
	}
	p.list("Rows dropped", rows)
	for _, name := range slices.Sorted(maps.Keys(f.LeftOut)) {
		columns = append(columns, p.short(name)+": "+f.LeftOut[name])
	}
	p.list("Columns left out", columns)
}
