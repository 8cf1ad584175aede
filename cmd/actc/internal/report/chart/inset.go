package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"
)

// An inset takes this corner of the plot, and magnifies what lies right of tailStart; all in
// fractions of the axes.
const (
	insetLeft, insetBottom = 0.46, 0.32
	tailStart              = 0.25
)

// inset returns the tail of p as a plot of its own, or nil unless the tail lies low and
// flat, and none of the lines that mark events passes through the corner.
func (p *Plot) inset(axes *plot.Plot, lines []Mark) *Plot {
	inCorner := func(m Mark) bool { return axes.X.Norm(max(m.From, m.Until)) > insetLeft-0.02 }
	if !p.Magnify || p.X.Log || slices.ContainsFunc(lines, inCorner) {
		return nil
	}
	tail := &Plot{X: Axis{Whole: p.X.Whole, Tight: true}, Y: Axis{MinSpan: p.Y.MinSpan / 2}}
	for _, s := range p.Series {
		if s.X != nil {
			from := slices.IndexFunc(s.X, func(x float64) bool { return axes.X.Norm(x) >= tailStart })
			if from < 0 {
				continue
			}
			s = s.from(from)
			s.Runaway = false
		}
		tail.Series = append(tail.Series, s)
	}
	x, y := tail.spans()
	if x.low == x.high || axes.Y.Norm(y.high) > insetBottom-0.04 {
		return nil
	}
	for _, m := range lines {
		if m.Label = ""; max(m.From, m.Until) >= x.low {
			tail.Marks = append(tail.Marks, m)
		}
	}
	return tail
}

// drawInset draws p in the corner of another plot's area.
func (p *Plot) drawInset(area draw.Canvas) {
	size := area.Size()
	frame := draw.Crop(area, insetLeft*size.X, 0, insetBottom*size.Y, 0)
	frame.SetColor(color.White)
	frame.Fill(frame.Path())
	frame.SetLineStyle(draw.LineStyle{Color: Silver, Width: 0.5})
	frame.Stroke(frame.Path())
	p.draw(draw.Crop(frame, margin, -margin, margin, -2*margin), min(frame.Size().X, Column))
}
