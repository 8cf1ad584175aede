package terminal

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rivo/uniseg"
)

const (
	pageWidth = 100
	// maxAgents and maxRows keep a summary to about a screen; the JSON has the rest.
	maxAgents   = 12
	maxRows     = 40
	maxSettings = 100
	maxName     = 40
)

// A page is a summary being written: sections of a heading and indented lines.
type page struct{ strings.Builder }

func (p *page) heading(format string, args ...any) {
	if p.Len() > 0 {
		p.WriteByte('\n')
	}
	p.wrap("", fmt.Sprintf(format, args...))
}

func (p *page) line(format string, args ...any) { p.wrap("  ", fmt.Sprintf(format, args...)) }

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

// list writes a section of at most maxRows lines, if there are any.
func (p *page) list(heading string, lines []string) {
	if len(lines) == 0 {
		return
	}
	p.heading("%s", heading)
	p.lines("  ", lines)
}

func (p *page) lines(indent string, lines []string) {
	for _, line := range lines[:min(len(lines), maxRows)] {
		p.wrap(indent, line)
	}
	p.more(len(lines) - maxRows)
}

func (p *page) more(hidden int) {
	if hidden > 0 {
		p.line("and %s more; --json has them all", count(hidden))
	}
}

// A table aligns its columns to the right, but for those whose title starts with "<".
// A column whose cells are all empty is left out, and so is a row with only its first cell.
type table struct {
	titles []string
	rows   [][]string
}

func newTable(titles ...string) *table { return &table{titles: titles} }

func (t *table) add(cells ...string) {
	if slices.ContainsFunc(cells[1:], func(cell string) bool { return cell != "" }) {
		t.rows = append(t.rows, append(cells, make([]string, len(t.titles)-len(cells))...))
	}
}

func (p *page) table(t *table) {
	lines := make([]string, 1+len(t.rows))
	for column, title := range t.titles {
		title, left := strings.CutPrefix(title, "<")
		cells, width := []string{title}, 0
		for _, row := range t.rows {
			cells = append(cells, oneLine(row[column]))
			width = max(width, uniseg.StringWidth(cells[len(cells)-1]))
		}
		if width == 0 {
			continue
		}
		width = max(width, uniseg.StringWidth(title))
		for i, cell := range cells {
			padding := strings.Repeat(" ", width-uniseg.StringWidth(cell))
			if left {
				lines[i] += "  " + cell + padding
			} else {
				lines[i] += "  " + padding + cell
			}
		}
	}
	for _, line := range lines {
		if line = strings.TrimRight(line, " "); line != "" {
			p.WriteString(line + "\n")
		}
	}
}
