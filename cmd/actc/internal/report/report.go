// Package report turns a result into one self-contained HTML page, figures fit for a paper,
// and the numbers behind them as CSV.
package report

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"actc/cmd/actc/internal/report/chart"
	"actc/internal/files"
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

// A figure is saved as NAME.svg, and its numbers as NAME.csv. One with no drawing is not shown.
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
	alone := []*network.Result{r}
	d := &document{Tiles: headlines(r), Warnings: warnings(r), Notes: r.Notes, sheets: ledgerSheets(r)}
	d.add("Learning", []*figure{learningCurve(alone), errorByLayer(r), traffic(r)})
	d.add("Model", nil, scoresTable(r.Fit), coefficientsTable(r.Fit), sitesTable(r.Fit), unusedTable(r.Fit))
	d.add("Agents", []*figure{w.graph(r), perronWeights(r), rates(r), agentErrors(r), agentTraffic(r)}, agentsTable(r))
	d.add("Where the bits went", nil, layersTable(r), kindsTable(r), reallocationTable(r), linksTable(r), hostsTable(r))
	d.add("Faults", nil, eventsTable(r), faultsTable(r), hostEventsTable(r))
	return d
}

// Write saves report.html in dir, with each figure as SVG and CSV, and the ledger as CSV.
// The learning curve is also saved as PNG. Each variant has a folder of its own under variants.
func Write(dir string, r *network.Result) error {
	var w Renderer
	if err := w.describe(r).save(dir); err != nil {
		return err
	}
	if err := (&document{sheets: studySheets(r)}).save(dir); err != nil {
		return err
	}
	for i, v := range r.Variants {
		if err := w.describe(v).save(filepath.Join(dir, filepath.FromSlash(variantFolder(i, v)))); err != nil {
			return err
		}
	}
	curves := r.Variants
	if len(curves) == 0 {
		curves = []*network.Result{r}
	}
	if err := learningCurve(curves).savePNG(dir); err != nil {
		return err
	}
	page, err := w.Page(r, false)
	if err != nil {
		return err
	}
	return files.Write(filepath.Join(dir, "report.html"), page)
}

// WriteForecast saves the predicted learning curve in dir, as predicted-curve.svg and
// predicted-curve.csv. If theory gave no curve, there is only the CSV's header.
func WriteForecast(dir string, f *network.Forecast) error {
	var d document
	d.add("Forecast", []*figure{predictedCurve(f)})
	if len(f.Swept) > 0 {
		d.sheets = append(d.sheets, predictedSweepSheet(f))
	}
	return d.save(dir)
}

var unsafeInPath = regexp.MustCompile(`[^a-z0-9]+`)

// variantFolder is numbered, since two names may differ only in what a path cannot hold.
func variantFolder(i int, v *network.Result) string {
	slug := unsafeInPath.ReplaceAllString(strings.ToLower(v.Name), "-")
	slug = strings.TrimLeft(slug[:min(len(slug), 40)], "-")
	return strings.TrimRight(fmt.Sprintf("variants/%d-%s", i+1, slug), "-")
}

func (d *document) save(dir string) error {
	if err := files.MakeDir(dir); err != nil {
		return err
	}
	for _, s := range d.Sections {
		for _, f := range s.Figures {
			if err := f.save(dir); err != nil {
				return err
			}
		}
	}
	for _, s := range d.sheets {
		if err := s.save(dir); err != nil {
			return err
		}
	}
	return nil
}

func (f *figure) save(dir string) error {
	if err := f.sheet.save(dir); err != nil {
		return err
	}
	return files.Write(filepath.Join(dir, f.Name+".svg"), chart.SVG(f.drawing, f.Title))
}

func (f *figure) savePNG(dir string) error {
	if f.drawing == nil {
		return nil
	}
	path := filepath.Join(dir, f.Name+".png")
	picture, err := chart.PNG(f.drawing)
	if err != nil {
		return fmt.Errorf("cannot draw %s: %w", path, err)
	}
	return files.Write(path, picture)
}
