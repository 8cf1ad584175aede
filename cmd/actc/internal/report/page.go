package report

import (
	"bytes"
	"crypto/sha256"
	_ "embed" // the page's parts
	"encoding/base64"
	"fmt"
	"html/template"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"actc/cmd/actc/internal/brief"
	"actc/cmd/actc/internal/report/chart"
	"actc/network"
)

// Limits that keep the page small, whatever the scenario. The files beside it hold the rest.
const (
	maxDetailedVariants = 24
	maxScenarioBytes    = 256 << 10
	maxRemarks          = 50
)

var (
	//go:embed page.html
	pageSource string
	//go:embed page.css
	styleSource string
	//go:embed live.js
	scriptSource string

	// A browser hashes the text after it has made line ends uniform.
	style  = strings.ReplaceAll(styleSource, "\r", "")
	script = strings.ReplaceAll(scriptSource, "\r", "")

	pageTemplate = template.Must(template.New("page").Funcs(template.FuncMap{
		"svg":    func(f *figure) template.HTML { return f.svg(f.drawing.Width()) },
		"narrow": (*figure).narrow,
		"wide":   func(f *figure) bool { return f.drawing.Width() > chart.Column },
		"count":  brief.Count,
		"minus":  minus,
		"headed": func(t *brief.Table) bool {
			return slices.ContainsFunc(t.Columns, func(c brief.Column) bool { return c.Title != "" })
		},
		"few": few,
	}).Parse(pageSource))
)

func (f *figure) svg(width vg.Length) template.HTML {
	return template.HTML(chart.SVG(f.drawing, f.Title, width))
}

// narrow draws a wide plot again for a phone, where its text would else shrink past reading.
// A large network is too heavy to hold twice, and scrolls instead.
func (f *figure) narrow() template.HTML {
	if p, ok := f.drawing.(*chart.Plot); ok && p.Wide {
		return f.svg(chart.Column)
	}
	return ""
}

// Policy returns the page's content security policy: its own style and script, and no
// request but a live page's to its own server.
func Policy() string {
	hash := func(source string) string {
		sum := sha256.Sum256([]byte(source))
		return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
	}
	return "default-src 'none'; style-src " + hash(style) + "; script-src " + hash(script) +
		"; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'"
}

// minus sets a figure's minus sign as print would.
func minus(figure string) string { return strings.NewReplacer("->", "→", "-", "−").Replace(figure) }

func few(remarks []string) []string {
	if len(remarks) <= maxRemarks {
		return remarks
	}
	return append(remarks[:maxRemarks:maxRemarks], fmt.Sprintf("%s more are in result.json.", brief.Count(len(remarks)-maxRemarks)))
}

type page struct {
	Title, Description, Status string
	Live                       bool
	Policy                     string
	Style                      template.CSS
	Script                     template.JS

	Main       *document
	Variants   []variantPage
	Undetailed int
	Provenance *brief.Table
	Scenario   string
	// LongScenario says that the scenario was left out.
	LongScenario bool
}

type variantPage struct {
	Name, Outcome string
	*document
}

// Page returns the report as HTML. See [Renderer.Page].
func Page(r *network.Result, live bool) ([]byte, error) { return new(Renderer).Page(r, live) }

// A Renderer makes the pages of one scenario, and lays out each graph only once. The zero
// value is ready for one goroutine at a time.
type Renderer struct{ layouts []layout }

// Page returns the report as HTML that needs no other file; a nil r gives a page that waits.
// A live page follows the server-sent events at "events", beside its own address: "page" and
// the closing "end" each carry a newer page as a JSON string, and "progress" the steps done
// and to do as a JSON array.
func (w *Renderer) Page(r *network.Result, live bool) ([]byte, error) {
	p := page{Title: "actc", Main: &document{Setting: "No result yet."}, Live: live}
	if r != nil {
		p.Title, p.Description, p.Main, p.Provenance = title(r), r.Description, w.describe(r), provenance(r)
		if p.LongScenario = len(r.Scenario) > maxScenarioBytes; !p.LongScenario {
			p.Scenario = r.Scenario
		}
		detailed := variantsOf(r)[:len(r.Variants)]
		if len(detailed) > maxDetailedVariants {
			detailed, _ = legible(detailed)
		}
		p.Undetailed = len(r.Variants) - len(detailed)
		for _, v := range detailed {
			d := w.detail(v)
			d.Warnings = nil // they head the page
			p.Variants = append(p.Variants, variantPage{v.Name, outcome(v.Result), d})
		}
	}
	switch {
	case live && (r == nil || r.Partial):
		p.Status = "running"
	case r != nil && r.Partial:
		p.Status = "partial result"
	}
	return p.html()
}

func (p page) html() ([]byte, error) {
	p.Policy, p.Style, p.Script = Policy(), template.CSS(style), template.JS(script)
	var out bytes.Buffer
	if err := pageTemplate.Execute(&out, p); err != nil {
		return nil, fmt.Errorf("cannot make the report: %w", err)
	}
	return bytes.ToValidUTF8(out.Bytes(), []byte("\uFFFD")), nil
}
