package report

import (
	"maps"
	"slices"

	"actc/internal/text"
	"actc/network"
)

// headlineScores are those of the rows held out, if there are any: they say how the model will do in use.
func headlineScores(f *network.Fit) (name string, scores network.Scores, rows int) {
	if f.HeldOut != nil {
		return "Held-out RMSE", f.HeldOut.Scores, f.HeldOut.Rows
	}
	return "RMSE", f.Scores, f.Rows
}

func fitTiles(f *network.Fit) []tile {
	name, scores, rows := headlineScores(f)
	mistake := tile{Label: name + " of " + f.Target, Value: rmse(&scores.RMSE)}
	explained := tile{"R²", number(scores.R2, 4), "from " + text.Counted(rows, "row")}
	switch {
	case scores.PooledRMSE != nil:
		mistake.Detail = "pooled least squares " + rmse(scores.PooledRMSE)
	case f.HeldOut == nil:
		mistake.Detail = "before learning from each row"
	}
	if f.HeldOut != nil {
		explained.Detail += " held out"
	}
	return []tile{mistake, explained}
}

func scoresTable(f *network.Fit) *table {
	if f == nil {
		return nil
	}
	t := newTable("Error in "+f.Target, names("On"), numbers("Rows"), numbers("RMSE"), numbers("R²"),
		numbers("RMSE with outliers"), numbers("Pooled least squares"), numbers("Median agent alone"))
	add := func(label string, rows int, s network.Scores) {
		t.add(label, whole(rows), rmse(&s.RMSE), number(s.R2, 4), rmse(s.WithOutliersRMSE), rmse(s.PooledRMSE), rmse(s.AloneRMSE))
	}
	if f.Converged == nil {
		t.Note = "The scores are of the last quarter of the run, each row predicted before it was learnt from."
	}
	if len(f.Sites) > 0 {
		t.Note += " Each row is predicted by its own site's model."
	}
	if own := f.Own; own != nil {
		t.Note += " On each agent's own unseen rows, the RMSE is " + rmse(&own.RMSE) + " together and " + rmse(&own.AloneRMSE) + " alone."
	}
	if f.HeldOut != nil {
		add("rows held out", f.HeldOut.Rows, f.HeldOut.Scores)
	}
	add("rows learnt from", f.Rows, f.Scores)
	return t.trimmed()
}

func coefficientsTable(f *network.Fit) *table {
	if f == nil {
		return nil
	}
	t := newTable("Coefficients", names("Feature"), numbers("Coefficient"))
	t.Note = "The mean of the live agents' models, in the units of the table."
	t.add("(intercept)", number(f.Intercept, 6))
	for _, name := range f.Features {
		t.add(name, number(f.Coefficients[name], 6))
	}
	return t
}

func sitesTable(f *network.Fit) *table {
	if f == nil || len(f.Sites) == 0 {
		return nil
	}
	const maxFeatures = 12
	features, columns := f.Features[:min(len(f.Features), maxFeatures)], []column{names("Site"), numbers("(intercept)")}
	for _, name := range features {
		columns = append(columns, numbers(name))
	}
	t := newTable("Each site's own model", columns...)
	for _, site := range f.Sites[:min(len(f.Sites), maxNamedAgents)] {
		cells := []string{site.Site, number(site.Intercept, 6)}
		for _, name := range features {
			cells = append(cells, number(site.Coefficients[name], 6))
		}
		t.add(cells...)
	}
	if len(f.Sites) > maxNamedAgents || len(f.Features) > maxFeatures {
		t.Note = "These are the first sites and features; model.json has them all."
	}
	return t
}

func unusedTable(f *network.Fit) *table {
	if f == nil {
		return nil
	}
	t := newTable("Not used", names("What"), prose("Why"))
	for _, reason := range slices.Sorted(maps.Keys(f.Dropped)) {
		t.add(text.Counted(f.Dropped[reason], "row"), reason)
	}
	for _, name := range slices.Sorted(maps.Keys(f.LeftOut)) {
		t.add("column "+name, f.LeftOut[name])
	}
	return t
}
