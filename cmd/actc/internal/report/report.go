// Package report turns a result into one self-contained HTML page, figures fit for a paper,
// and the numbers behind them as CSV. Most of its sentences and tables are those of package brief.
package report

import (
	"slices"

	"actc/cmd/actc/internal/brief"
	"actc/cmd/actc/internal/report/chart"
	"actc/network"
)

// room keeps the page readable and small. The CSV and JSON files have no such limits.
var room = brief.Room{Agents: maxNamedAgents, Rows: 60, SiteFeatures: 12, Name: 200}

// A document is all that is said of one result.
type document struct {
	Setting string
	Tiles   []tile
	// Verdict sets the cost beside that of sending the rows.
	Verdict  string
	Warnings []string
	Chapters []chapter
	// sheets are those that belong to no drawing.
	sheets []sheet
}

// A tile is a headline figure.
type tile struct{ Label, Value, Detail string }

type chapter struct {
	Title    string
	Figures  []*figure
	Sections []brief.Section
}

// A figure is saved as NAME.svg and NAME.pdf, and its numbers as NAME.csv. One with no drawing is not shown.
type figure struct {
	sheet
	Title, Caption string
	drawing        chart.Drawing
	// picture asks for NAME.png too.
	picture bool
}

// plotted returns f drawn as p, if p has anything to show.
func (f figure) plotted(p *chart.Plot) *figure {
	if !p.Empty() {
		f.drawing = p
	}
	return &f
}

// add appends a chapter, if it has anything to show.
func (d *document) add(title string, sections []brief.Section, figures ...*figure) {
	c := chapter{Title: title, Sections: sections}
	for _, f := range figures {
		switch {
		case f == nil:
		case f.drawing == nil:
			d.sheets = append(d.sheets, f.sheet)
		default:
			c.Figures = append(c.Figures, f)
		}
	}
	if len(c.Figures)+len(c.Sections) > 0 {
		d.Chapters = append(d.Chapters, c)
	}
}

func byTopic(sections []brief.Section) map[brief.Topic][]brief.Section {
	topics := map[brief.Topic][]brief.Section{}
	for _, s := range sections {
		topics[s.Topic] = append(topics[s.Topic], s)
	}
	return topics
}

// briefed words r without its name and state, which head the page.
func briefed(r network.Result) map[brief.Topic][]brief.Section {
	r.Name, r.Partial = "", false
	return byTopic(brief.Result(&r, room))
}

// tabled returns the section that g fills, or none if g is empty.
func tabled(heading string, g *brief.Grid, note string) []brief.Section {
	t := g.Table()
	if t == nil {
		return nil
	}
	return []brief.Section{{Heading: heading, Blocks: []brief.Block{{Table: t}, {Line: note}}}}
}

// describe lays out the report of r. For variants that is their comparison.
func (w *Renderer) describe(r *network.Result) *document {
	all := variantsOf(r)
	if len(r.Variants) == 0 {
		return w.detail(all[0])
	}
	said := briefed(*r)
	d := &document{Setting: said[brief.Opening][0].Heading, Warnings: slices.Concat(r.Warnings, variantWarnings(all)), sheets: eventsSheet(all)}
	d.add("Comparison", said[brief.Comparison], sweepFigures(r.Swept, all, settingsSheet(r))...)
	d.add("Learning", nil, learningCurve(all))
	d.add("Error against bits", nil, steadyState(all, payload), steadyState(all, message), errorByVariant(all, payload), errorByVariant(all, message))
	d.add("Faults", said[brief.Faults])
	d.add("Notes", said[brief.Notes])
	return d
}

// detail lays out the report of one result.
func (w *Renderer) detail(v variant) *document {
	r, alone, said := v.Result, []variant{v}, briefed(*v.Result)
	d := &document{Setting: said[brief.Opening][0].Heading + method(r), Tiles: headlines(r), Verdict: brief.BesideRows(r.Bits),
		Warnings: warnings(r), sheets: append(ledgerSheets(r), eventsSheet(alone)...)}
	d.add("Sites", said[brief.Sites])
	d.add("Learning", said[brief.Errors], learningCurve(alone), errorByLayer(v), traffic(v))
	d.add("Model", said[brief.Model])
	d.add("Agents", said[brief.Agents], w.graph(v), perronWeights(v), rates(v), agentErrors(v), agentTraffic(v))
	d.add("Where the bits went", append(said[brief.Spending], ledgerTables(r)...))
	d.add("Faults", said[brief.Faults])
	d.add("Notes", said[brief.Notes])
	return d
}
