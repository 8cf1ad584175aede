package report

import (
	"cmp"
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

// Write saves report.html in dir, with each figure as SVG, PDF and CSV, and the ledger as CSV.
// Up to 64 variants each have a folder of their own under variants.
func Write(dir string, r *network.Result) error {
	var w Renderer
	s, d := newSaver(), w.describe(r)
	d.sheets = append(d.sheets, studySheets(r)...)
	s.document(dir, d, true)
	if len(r.Variants) <= maxListedVariants {
		for i, v := range variantsOf(r)[:len(r.Variants)] {
			s.document(filepath.Join(dir, filepath.FromSlash(variantFolder(i, v.Result))), w.detail(v), false)
		}
	}
	s.file(filepath.Join(dir, "report.html"), func() ([]byte, error) { return w.Page(r, false) })
	return s.wait()
}

// WriteForecast saves plan.html in dir, with its figures. If theory gave no curve, predicted-curve.csv has only its header.
func WriteForecast(dir string, f *network.Forecast) error {
	s, d := newSaver(), describeForecast(f)
	s.document(dir, d, true)
	s.file(filepath.Join(dir, "plan.html"), page{Title: cmp.Or(f.Name, "actc plan"), Description: f.Description, Main: d}.html)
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

func (s *saver) document(dir string, d *document, pictures bool) {
	if s.folderErr == nil {
		s.folderErr = files.MakeDir(dir)
	}
	if s.folderErr != nil {
		return
	}
	sheets := d.sheets
	for _, chapter := range d.Chapters {
		for _, f := range chapter.Figures {
			path := filepath.Join(dir, f.Name)
			s.file(path+".svg", func() ([]byte, error) { return chart.SVG(f.drawing, f.Title, f.drawing.Width()), nil })
			s.file(path+".pdf", func() ([]byte, error) { return chart.PDF(f.drawing, f.Title) })
			if sheets = append(sheets, f.sheet); pictures && f.picture {
				s.file(path+".png", func() ([]byte, error) { return chart.PNG(f.drawing) })
			}
		}
	}
	for _, numbers := range sheets {
		if numbers.rows != nil {
			s.group.Go(func() error { return numbers.save(dir) })
		}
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
