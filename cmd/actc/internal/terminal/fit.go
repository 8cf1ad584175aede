package terminal

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"actc/network"
)

func (p *page) fit(f *network.Fit) {
	p.heading("Model of %s", f.Target)
	model := newTable("<", "")
	model.add("(intercept)", figure(f.Intercept, 6))
	for _, feature := range f.Features[:min(len(f.Features), maxRows)] {
		model.add(short(feature), figure(f.Coefficients[feature], 6))
	}
	p.table(model)
	p.more(len(f.Features) - maxRows)

	p.heading("Error")
	scores := newTable("<", "rows", "R²", "RMSE", "pooled least squares", "median agent alone")
	score := func(name, rows string, s network.Scores) {
		scores.add(name, rows, fmt.Sprintf("%.4f", s.R2), rmse(&s.RMSE), rmse(s.PooledRMSE), rmse(s.AloneRMSE))
	}
	if f.PooledRMSE == nil {
		score("recent rows, each before it was learnt", "", f.Scores)
	} else {
		score("training", count(f.Rows), f.Scores)
	}
	if f.HeldOut != nil {
		score("held out", count(f.HeldOut.Rows), f.HeldOut.Scores)
	}
	p.table(scores)
	switch {
	case f.Converged == nil:
	case *f.Converged:
		p.line("Converged: every live agent's RMSE is within 1%% of that of pooled least squares.")
	default:
		p.line("Not converged: an agent's RMSE is over 1%% above that of pooled least squares; raise --iterations.")
	}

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
