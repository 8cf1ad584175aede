// Package predict applies a saved model to a table or a stream, and writes the rows
// out again as CSV with a last column of predictions.
package predict

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"actc/internal/model"
	"actc/internal/table"
	"actc/internal/table/label"
	"actc/internal/text"
)

// Options are what the user said of the input, and how to reach them.
type Options struct {
	Missing []string // beside the model's own marks
	Sheet   string
	As      string // the site whose own model answers every row
	// Warn is told what the user should know before the end. It may be nil.
	Warn func(string)
}

// A Summary says what was predicted.
type Summary struct {
	Target    string
	Predicted int
	Shared    int         // of those, the rows that got the shared model although sites have their own
	Tally     table.Tally // its dropped rows got no prediction
	Scored    int         // predicted rows that hold the target too
	norm      float64     // of their errors
}

// RMSE is over the scored rows, and 0 if there are none.
func (s Summary) RMSE() float64 { return s.norm / math.Sqrt(float64(max(s.Scored, 1))) }

// Table answers the rows of the table at path. If that is refused, nothing is written.
func Table(m *model.Model, path string, o Options, out io.Writer) (Summary, error) {
	w := newWriter(path, o, out)
	if err := w.use(m); err != nil {
		return Summary{}, err
	}
	batch, err := table.ReadBatch(path, m.Layout(), table.Options{Missing: o.Missing, Sheet: o.Sheet})
	if err != nil {
		return Summary{}, err
	}
	for _, warning := range batch.Warnings() {
		w.warn(warning)
	}
	if err = w.header(batch.Names()); err == nil {
		w.summary.Tally, err = batch.Each(w.answer)
	}
	return w.summary, w.flush(err)
}

// A writer answers rows with one model at a time.
type writer struct {
	path, as string
	csv      *csv.Writer
	warn     func(string)
	line     []string
	summary  Summary

	model  *model.Model
	shared model.Linear
	bySite map[string]model.Linear // of the sites with a model of their own that have come so far
	site   string                  // of every row, if the user has named it or the model's sites are files
}

func newWriter(path string, o Options, out io.Writer) *writer {
	w := &writer{path: path, as: o.As, csv: csv.NewWriter(out), warn: o.Warn}
	if w.warn == nil {
		w.warn = func(string) {}
	}
	return w
}

// use changes nothing if it fails.
func (w *writer) use(m *model.Model) (err error) {
	var site string
	if w.as != "" {
		if site, err = m.FindSite(w.as); err != nil {
			return fmt.Errorf("--as %s: %w", text.Clip(w.as), err)
		}
	} else if m.Site == "" {
		site = m.SiteOfFile(w.path)
	}
	w.model, w.bySite, w.site, w.summary.Target = m, map[string]model.Linear{}, site, m.Target
	w.shared, _ = m.For("")
	return nil
}

// modelFor returns the site's own model, or else the shared one.
func (w *writer) modelFor(site string) model.Linear {
	if _, own := w.model.Sites[site]; !own {
		if len(w.model.Sites) > 0 {
			w.summary.Shared++
		}
		return w.shared
	}
	if _, built := w.bySite[site]; !built {
		w.bySite[site], _ = w.model.For(site)
	}
	return w.bySite[site]
}

func (w *writer) header(names []string) error {
	columns := label.NewDirectory(names)
	for _, input := range w.model.Columns {
		// A number that looks like a serial one could also be a height or a wavelength.
		if at, ok := columns.Find(input.Name); ok && !slices.Contains([]string{label.Key(names[at]), label.Key(columns.Shared(at))}, label.Key(input.Name)) {
			w.warn(fmt.Sprintf("column %q is taken for the model's %q", names[at], input.Name))
		}
	}
	distinct := label.Distinct(slices.Concat(names, []string{"prediction"}))
	return w.write(names, distinct[len(names)])
}

// answer leaves the prediction empty where a row lacks a feature.
func (w *writer) answer(e table.Entry) error {
	if e.X == nil {
		return w.write(e.Cells, "")
	}
	prediction := w.modelFor(cmp.Or(w.site, e.Site)).At(e.X)
	if math.IsNaN(prediction) || math.IsInf(prediction, 0) {
		return fmt.Errorf("a prediction for %s overflows; fit the model again", text.Name(w.path))
	}
	if w.summary.Predicted++; e.HasTarget {
		w.summary.Scored, w.summary.norm = w.summary.Scored+1, math.Hypot(w.summary.norm, e.Y-prediction)
	}
	return w.write(e.Cells, strconv.FormatFloat(prediction, 'g', 15, 64))
}

func (w *writer) write(cells []string, last string) error {
	w.line = w.line[:0]
	for _, cell := range cells {
		w.line = append(w.line, text.Cell(cell))
	}
	w.line = append(w.line, last)
	return w.csv.Write(w.line)
}

// flush returns a failure to write, or else err.
func (w *writer) flush(err error) error {
	if w.csv.Flush(); w.csv.Error() != nil {
		return fmt.Errorf("cannot write the predictions: %w", w.csv.Error())
	}
	return err
}
