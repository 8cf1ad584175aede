package terminal

import (
	"strings"

	"github.com/rivo/uniseg"

	"actc/cmd/actc/internal/brief"
	"actc/network"
)

const pageWidth = 100

// screen keeps a summary to about a screen.
var screen = brief.Room{Agents: 12, Rows: 40, SiteFeatures: 5, Name: 40}

// Summary words the result of a run or a fit. It leaves the warnings to [Console.Warn].
func Summary(r *network.Result) string { return layOut(brief.Result(r, screen)) }

// Forecast words what theory says of a scenario.
func Forecast(f *network.Forecast) string { return layOut(brief.Forecast(f, screen)) }

func layOut(sections []brief.Section) string {
	var p page
	for _, s := range sections {
		if p.Len() > 0 {
			p.WriteByte('\n')
		}
		p.wrap("", s.Heading)
		for _, b := range s.Blocks {
			switch {
			case b.Table != nil:
				p.table(b.Table)
			case b.More > 0:
				p.wrap("  ", "and "+brief.Count(b.More)+" more; --json has them all")
			case b.Verbatim != "":
				p.WriteString("\n" + strings.Map(tame, b.Verbatim))
			case b.Detail != "":
				p.wrap("    ", b.Detail)
			default:
				p.wrap("  ", b.Line)
			}
		}
	}
	return p.String()
}

type page struct{ strings.Builder }

func (p *page) wrap(indent, text string) {
	line := indent
	for i, word := range strings.Fields(oneLine(text)) {
		switch {
		case i == 0:
			line += word
		case uniseg.StringWidth(line)+1+uniseg.StringWidth(word) > pageWidth:
			p.WriteString(line + "\n")
			line = indent + "  " + word
		default:
			line += " " + word
		}
	}
	p.WriteString(line + "\n")
}

func (p *page) table(t *brief.Table) {
	lines := make([]string, 1+len(t.Rows))
	for i, column := range t.Columns {
		cells, width := []string{oneLine(column.Title)}, 0
		for _, row := range t.Rows {
			cells = append(cells, oneLine(row[i]))
		}
		for _, cell := range cells {
			width = max(width, uniseg.StringWidth(cell))
		}
		for j, cell := range cells {
			padding := strings.Repeat(" ", width-uniseg.StringWidth(cell))
			if column.Text {
				lines[j] += "  " + cell + padding
			} else {
				lines[j] += "  " + padding + cell
			}
		}
	}
	for _, line := range lines {
		if line = strings.TrimRight(line, " "); line != "" {
			p.WriteString(line + "\n")
		}
	}
}
