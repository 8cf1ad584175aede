package report

import (
	"maps"
	"slices"

	"actc/internal/text"
	"actc/network"
)

func scoresTable(f *network.Fit) *table {
	if f == nil {
		return nil
	}
	t := newTable("Error in "+f.Target, names("On"), numbers("Rows"), numbers("RMSE"), numbers("R²"),
		numbers("Pooled least squares"), numbers("Median agent alone"))
	add := func(label string, rows int, s network.Scores) {
		t.add(label, whole(rows), rmse(&s.RMSE), number(s.R2, 4), rmse(s.PooledRMSE), rmse(s.AloneRMSE))
	}
	if f.Converged == nil {
		t.Note = "The scores are of the last quarter of the run, each row predicted before it was learnt from."
	}
	add("rows learnt from", f.Rows, f.Scores)
	if f.HeldOut != nil {
		add("rows held out", f.HeldOut.Rows, f.HeldOut.Scores)
	}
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
