package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// axisWidth is about what the vertical axis takes, for choices made before it is laid out.
const axisWidth = vg.Length(48)

// A Plot shows series against two axes.
type Plot struct {
	// Wide asks for the width of a page, where there is one.
	Wide   bool
	X, Y   Axis
	Series []Series
	Marks  []Mark
	// Magnify repeats the flat tail of falling curves in an inset, if there is room for one and X is linear.
	Magnify bool
}

// Empty reports whether p has no point to show.
func (p *Plot) Empty() bool {
	x, _ := p.spans()
	return !x.set
}

// spans covers the points and their error bars. Bands may be cut, since few runs make them vast.
func (p *Plot) spans() (x, y span) {
	for _, s := range p.Series {
		ceiling := math.Inf(1)
		for i, v := range s.Y {
			if !s.has(i) {
				continue
			}
			if s.X != nil {
				x.take(s.X[i])
			}
			if s.Runaway && math.IsInf(ceiling, 1) {
				ceiling = v
			}
			y.take(min(v, ceiling))
			if !s.Dense && s.bounded(i) {
				y.take(s.Low[i])
				y.take(s.High[i])
			}
		}
	}
	return x, y
}

// layout returns the axes for a figure of the given width, its height, and the strip that names the marks.
func (p *Plot) layout(width vg.Length) (axes *plot.Plot, height vg.Length, above strip) {
	height, across, up := 2.3*vg.Inch, 4, 5
	switch {
	case width > Column:
		height, across = 3.1*vg.Inch, 8
	case width < 0.75*Column: // the inset of a column
		across, up = 2, 3
	}
	axes = plot.New()
	axes.BackgroundColor = nil
	x, y := p.spans()
	p.X.apply(&axes.X, x, across)
	p.Y.apply(&axes.Y, y, up)
	axes.X.Tick.Label.YAlign, axes.Y.Tick.Label.YAlign = -1.2, -0.6 // clear of the tick, and level with it
	above = newStrip(p.Marks, axes.X, width-2*margin-axisWidth)
	// A low strip comes out of the plot, so that figures side by side have one height.
	return axes, height + max(above.height()-2*laneHeight, 0) + p.X.slant(&axes.X, width-axisWidth), above
}

// Width is that of a page if p is wide, and else of a column.
func (p *Plot) Width() vg.Length {
	if p.Wide {
		return Page
	}
	return Column
}

func (p *Plot) height(width vg.Length) vg.Length {
	_, height, _ := p.layout(width)
	return height
}

func (p *Plot) legend() (entries []entry) {
	for _, s := range p.Series {
		entries = append(entries, entry{s.Label, s.Style})
	}
	return entries
}

func (p *Plot) draw(c draw.Canvas, width vg.Length) {
	axes, _, above := p.layout(width)
	c = draw.Crop(c, 0, -2, 0, -above.height())
	area := axes.DataCanvas(c)
	for _, tick := range axes.Y.Tick.Marker.Ticks(axes.Y.Min, axes.Y.Max) {
		if y := area.Y(axes.Y.Norm(tick.Value)); !tick.IsMinor() {
			area.StrokeLine2(draw.LineStyle{Color: gridColour, Width: 0.5}, area.Min.X, y, area.Max.X, y)
		}
	}
	above.draw(area, axes.X)
	p.drawSeries(area, axes)
	axes.Draw(c)
	drawAxisLabels(c, area, p.X.Label, p.Y.Label)
	if inset := p.inset(axes, above.lines); inset != nil {
		inset.drawInset(area)
	}
}

// drawSeries works in layers, so that no band covers a line, and no line a marker.
func (p *Plot) drawSeries(area draw.Canvas, axes *plot.Plot) {
	var bars, lines []Series
	bands := 0.0 // many are each fainter, or together they would hide the lines
	for _, s := range p.Series {
		if s.Dense && len(s.Low) > 0 {
			bands++
		}
	}
	for _, s := range p.Series {
		if s.drawIntervals(area, axes, min(max(0.5/bands, 0.06), 0.18)); s.Marker == Bar {
			bars = append(bars, s)
		} else {
			lines = append(lines, s)
		}
	}
	for i, s := range bars {
		s.drawBars(area, axes, i, len(bars))
	}
	for _, s := range lines {
		s.drawLine(area, s.pieces(area, axes))
	}
	marked := slices.DeleteFunc(lines, func(s Series) bool { return s.Marker == 0 })
	for i, s := range marked {
		s.drawMarkers(area, s.pieces(area, axes), (float64(i)+0.5)/float64(len(marked)))
	}
}
