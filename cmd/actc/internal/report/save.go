package report

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"

	"golang.org/x/sync/errgroup"

	"actc/cmd/actc/internal/report/chart"
	"actc/internal/files"
	"actc/network"
)

// With more than maxDrawnVariants, their own folders hold only numbers: thousands of
// figures would take longer than the runs.
const maxDrawnVariants = 64

// Write saves report.html in dir, with each figure as SVG, PDF and CSV, and the ledger as CSV.
// The learning curve is also saved as PNG. Each variant has a folder of its own under variants.
func Write(dir string, r *network.Result) error {
	var w Renderer
	s := newSaver()
	d := w.describe(r)
	d.sheets = append(d.sheets, studySheets(r)...)
	s.document(dir, d, true)
	if curve := learningCurve(variantsOf(r)); curve.drawing != nil {
		s.file(filepath.Join(dir, curve.Name+".png"), func() ([]byte, error) { return chart.PNG(curve.drawing) })
	}
	for i, v := range variantsOf(r)[:len(r.Variants)] {
		s.document(filepath.Join(dir, filepath.FromSlash(variantFolder(i, v.Result))), w.detail(v), len(r.Variants) <= maxDrawnVariants)
	}
	s.file(filepath.Join(dir, "report.html"), func() ([]byte, error) { return w.Page(r, false) })
	return s.wait()
}

// WriteForecast saves the predicted learning curve in dir, as predicted-curve.svg, .pdf and
// .csv. If theory gave no curve, there is only the CSV's header.
func WriteForecast(dir string, f *network.Forecast) error {
	var d document
	d.add("Forecast", []*figure{predictedCurve(f)})
	if len(f.Swept) > 0 {
		d.sheets = append(d.sheets, predictedSweepSheet(f))
	}
	s := newSaver()
	s.document(dir, &d, true)
	return s.wait()
}

var unsafeInPath = regexp.MustCompile(`[^a-z0-9]+`)

// variantFolder is numbered, since two names may differ only in what a path cannot hold.
func variantFolder(i int, v *network.Result) string {
	slug := unsafeInPath.ReplaceAllString(strings.ToLower(v.Name), "-")
	slug = strings.TrimLeft(slug[:min(len(slug), 40)], "-")
	return strings.TrimRight(fmt.Sprintf("variants/%d-%s", i+1, slug), "-")
}

// A saver makes several files at once, since each needs a core to draw it and then waits for the disk.
type saver struct {
	group errgroup.Group
	// folderErr is that of the first folder that could not be made.
	folderErr error
}

func newSaver() *saver {
	s := new(saver)
	s.group.SetLimit(min(2*runtime.GOMAXPROCS(0), 8))
	return s
}

func (s *saver) wait() error { return errors.Join(s.folderErr, s.group.Wait()) }

func (s *saver) document(dir string, d *document, drawings bool) {
	if s.folderErr == nil {
		s.folderErr = files.MakeDir(dir)
	}
	if s.folderErr != nil {
		return
	}
	sheets := d.sheets
	for _, section := range d.Sections {
		for _, f := range section.Figures {
			if sheets = append(sheets, f.sheet); drawings {
				path := filepath.Join(dir, f.Name)
				s.file(path+".svg", func() ([]byte, error) { return chart.SVG(f.drawing, f.Title, f.drawing.Width()), nil })
				s.file(path+".pdf", func() ([]byte, error) { return chart.PDF(f.drawing, f.Title) })
			}
		}
	}
	for _, numbers := range sheets {
		s.group.Go(func() error { return numbers.save(dir) })
	}
}

func (s *saver) file(path string, render func() ([]byte, error)) {
	s.group.Go(func() error {
		content, err := render()
		if err != nil {
			return fmt.Errorf("cannot draw %s: %w", path, err)
		}
		return files.Write(path, content)
	})
}
