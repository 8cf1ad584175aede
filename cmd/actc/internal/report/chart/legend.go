package chart

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	rowHeight = vg.Length(11.5)
	entryGap  = vg.Length(11)
)

// An entry is one item of a legend.
type entry struct {
	label string
	style Style
}

func (e entry) keyWidth() vg.Length {
	if e.style.Line == 0 {
		return 8
	}
	return 17
}

func (e entry) width() vg.Length { return e.keyWidth() + 4 + textWidth(e.label) + entryGap }

// flow breaks the labelled entries into the fewest rows that fit width, of about one length.
func flow(entries []entry, width vg.Length) [][]entry {
	rows := fill(entries, width)
	for share := vg.Length(0.95); share > 0.5; share -= 0.05 {
		if narrower := fill(entries, share*width); len(narrower) == len(rows) {
			rows = narrower
		}
	}
	return rows
}

func fill(entries []entry, width vg.Length) (rows [][]entry) {
	var used vg.Length
	for _, e := range entries {
		if e.label == "" {
			continue
		}
		e.label = shortenTo(e.label, smallFace(), Column-2*margin-e.keyWidth()-4)
		if len(rows) == 0 || used+e.width()-entryGap > width {
			rows, used = append(rows, nil), 0
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], e)
		used += e.width()
	}
	return rows
}

// drawLegend centres the rows at the foot of c.
func drawLegend(c draw.Canvas, rows [][]entry) {
	for i, row := range rows {
		at := vg.Point{X: c.Center().X + entryGap/2, Y: c.Min.Y + vg.Length(len(rows)-1-i)*rowHeight + 3}
		for _, e := range row {
			at.X -= e.width() / 2
		}
		for _, e := range row {
			if e.style.Line != 0 {
				c.StrokeLine2(e.style.stroke(), at.X, at.Y, at.X+e.keyWidth(), at.Y)
			}
			e.style.drawMarker(c, at.Add(vg.Point{X: e.keyWidth() / 2}))
			write(c, e.label, Ink, at.Add(vg.Point{X: e.keyWidth() + 4}))
			at.X += e.width()
		}
	}
}
