// Package report turns a result into one self-contained HTML page, figures fit for a paper,
// and the numbers behind them as CSV.
package report

import (
	"actc/cmd/actc/internal/report/chart"
	"actc/network"
)

// A document is all that is said of one result.
type document struct {
	Tiles    []tile
	Warnings []string
	Notes    []string
	Sections []section
	// sheets are those that belong to no figure.
	sheets []sheet
}

// A tile is a headline figure.
type tile struct{ Label, Value, Detail string }

type section struct {
	Title   string
	Figures []*figure
	Tables  []*table
}

// A figure is saved as NAME.svg and NAME.pdf, and its numbers as NAME.csv. One with no drawing is not shown.
type figure struct {
	sheet
	Title, Caption string
	drawing        chart.Drawing
}

// plotted returns f drawn as p, if p has anything to show.
func (f figure) plotted(p *chart.Plot) *figure {
	if !p.Empty() {
		f.drawing = p
	}
	return &f
}

// add appends a section of those figures and tables that exist.
func (d *document) add(title string, figures []*figure, tables ...*table) {
	s := section{Title: title}
	for _, f := range figures {
		switch {
		case f == nil:
		case f.drawing == nil:
			d.sheets = append(d.sheets, f.sheet)
		default:
			s.Figures = append(s.Figures, f)
		}
	}
	for _, t := range tables {
		if t != nil && len(t.Rows) > 0 {
			s.Tables = append(s.Tables, t)
		}
	}
	if len(s.Figures)+len(s.Tables) > 0 {
		d.Sections = append(d.Sections, s)
	}
}

// describe lays out the report of r. For variants that is their comparison.
func (w *Renderer) describe(r *network.Result) *document {
	if len(r.Variants) > 0 {
		return compare(r)
	}
	return w.detail(variantsOf(r)[0])
}

// detail lays out the report of one result.
func (w *Renderer) detail(v variant) *document {
	r, alone := v.Result, []variant{v}
	d := &document{Tiles: headlines(r), Warnings: warnings(r), Notes: r.Notes, sheets: append(ledgerSheets(r), eventsSheet(alone)...)}
	d.add("Learning", []*figure{learningCurve(alone), errorByLayer(v), traffic(v)})
	d.add("Model", nil, scoresTable(r.Fit), coefficientsTable(r.Fit), sitesTable(r.Fit), unusedTable(r.Fit))
	d.add("Agents", []*figure{w.graph(v), perronWeights(v), rates(v), agentErrors(v), agentTraffic(v)}, agentsTable(r))
	d.add("Where the bits went", nil, layersTable(r), kindsTable(r), reallocationTable(r), linksTable(r), hostsTable(r))
	d.add("Faults", nil, eventsTable(r), faultsTable(r), hostEventsTable(r))
	return d
}
