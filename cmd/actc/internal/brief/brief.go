// Package brief says what a result or a forecast shows, in sentences and tables. The terminal
// lays them out as text and the report as HTML, so the two cannot disagree. Users' text is
// passed on as it is, for each of them to make safe.
package brief

import (
	"fmt"
	"slices"
	"strings"
)

// Room bounds what is listed, and the letters of a name. The JSON has the rest.
type Room struct{ Agents, Rows, SiteFeatures, Name int }

const maxSettings = 100

// A Topic lets the report set a section beside its figures.
type Topic int

// The topics. An Opening or a Closing section is only a heading.
const (
	Opening Topic = iota
	Comparison
	Sites
	Model
	Errors
	Agents
	Spending
	Faults
	Notes
	Closing
)

// A Section is a heading with what stands under it.
type Section struct {
	Topic   Topic
	Heading string
	Blocks  []Block
}

// A Block has one of its fields set.
type Block struct {
	// A Detail belongs to the Line before it. Verbatim text must not be wrapped or indented.
	Line, Detail, Verbatim string
	Table                  *Table
	// More counts the items for which there was no room.
	More int
}

// A Table has no column whose cells are all empty. If no column has a title, it has no head.
type Table struct {
	Columns []Column
	Rows    [][]string
}

// A Column holds numbers, which align to the right, unless it holds Text.
type Column struct {
	Title string
	Text  bool
}

// A Grid is a table being filled.
type Grid struct {
	titles []string
	rows   [][]string
}

// NewGrid starts a table. The title of a column of text starts with "<".
func NewGrid(titles ...string) *Grid { return &Grid{titles: titles} }

// Add appends a row, unless it has only its first cell.
func (g *Grid) Add(cells ...string) {
	if slices.ContainsFunc(cells[1:], func(cell string) bool { return cell != "" }) {
		g.rows = append(g.rows, append(cells, make([]string, len(g.titles)-len(cells))...))
	}
}

// Table returns what was added, or nil if nothing was.
func (g *Grid) Table() *Table {
	if len(g.rows) == 0 {
		return nil
	}
	t := &Table{Rows: make([][]string, len(g.rows))}
	for i, title := range g.titles {
		if !slices.ContainsFunc(g.rows, func(row []string) bool { return row[i] != "" }) {
			continue
		}
		title, text := strings.CutPrefix(title, "<")
		t.Columns = append(t.Columns, Column{title, text})
		for j, row := range g.rows {
			t.Rows[j] = append(t.Rows[j], row[i])
		}
	}
	return t
}

// A page is a brief being written.
type page struct {
	room     Room
	topic    Topic // of the headings that follow
	sections []Section
}

func (p *page) heading(format string, args ...any) {
	p.sections = append(p.sections, Section{Topic: p.topic, Heading: fmt.Sprintf(format, args...)})
}

func (p *page) add(b Block) {
	if last := &p.sections[len(p.sections)-1]; b != (Block{}) {
		last.Blocks = append(last.Blocks, b)
	}
}

func (p *page) line(format string, args ...any) { p.add(Block{Line: fmt.Sprintf(format, args...)}) }
func (p *page) table(g *Grid)                   { p.add(Block{Table: g.Table()}) }
func (p *page) more(hidden int)                 { p.add(Block{More: max(hidden, 0)}) }

// list writes a section of lines, if there are any.
func (p *page) list(heading string, lines []string) {
	if len(lines) == 0 {
		return
	}
	p.heading("%s", heading)
	for _, line := range first(lines, p.room.Rows) {
		p.add(Block{Line: line})
	}
	p.more(len(lines) - p.room.Rows)
}

// short keeps a long name from pushing its table off the screen.
func (p *page) short(name string) string {
	if letters, half := []rune(name), p.room.Name/2; len(letters) > p.room.Name {
		return string(letters[:half]) + "…" + string(letters[len(letters)-half+1:])
	}
	return name
}

func first[T any](items []T, n int) []T { return items[:min(len(items), n)] }
