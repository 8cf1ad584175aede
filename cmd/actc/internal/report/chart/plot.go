package chart

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// axisWidth is about what the vertical axis takes, for choices made before it is laid out.
const axisWidth = vg.Length(48)

// A Plot shows series against two axes.
type Plot struct {
	Wide   bool
	X, Y   Axis
	Series []Series
	Marks  []Mark
	// Magnify repeats the flat tail of falling curves in an inset, if there is room for one.
	Magnify bool
}

// A Series is a line, markers or bars. One with no X is a level, drawn across the plot at
// each Y; one with no Y only stands in the legend.
type Series struct {
	// Label is left empty to keep the series out of the legend.
	Label string
	X, Y  []float64
	Style
	// A Runaway series may leave by the top: what it does above its first value is not kept in view.
	Runaway bool
}

// has reports whether point i can be placed.
func (s Series) has(i int) bool { return placeable(s.Y[i]) && (s.X == nil || placeable(s.X[i])) }

// Empty reports whether p has no point to show.
func (p *Plot) Empty() bool {
	x, _ := p.spans()
	return !x.set
}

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
		}
	}
	return x, y
}

// layout returns the axes, and the heights of the whole and of the strip that labels the marks.
func (p *Plot) layout() (axes *plot.Plot, width, height, strip vg.Length) {
	width, height, across := columnWidth, 2.3*vg.Inch, 5
	if p.Wide {
		width, height, across = pageWidth, 3.1*vg.Inch, 8
	}
	axes = plot.New()
	axes.BackgroundColor = nil
	x, y := p.spans()
	p.X.apply(&axes.X, x, across)
	p.Y.apply(&axes.Y, y, 5)
	axes.X.Tick.Label.YAlign, axes.Y.Tick.Label.YAlign = -1.2, -0.6 // clear of the tick, and level with it
	_, lanes := placeLabels(p.Marks, axes.X, width-2*margin-axisWidth)
	strip = vg.Length(lanes) * laneHeight
	// A low strip comes out of the plot, so that figures side by side have one height.
	return axes, width, height + max(strip-2*laneHeight, 0) + p.X.slant(&axes.X, width-axisWidth), strip
}

func (p *Plot) size() (width, height vg.Length) {
	_, width, height, _ = p.layout()
	return width, height
}

func (p *Plot) legend() (entries []entry) {
	for _, s := range p.Series {
		entries = append(entries, entry{s.Label, s.Style})
	}
	return entries
}

func (p *Plot) draw(c draw.Canvas) {
	axes, width, _, strip := p.layout()
	c = draw.Crop(c, 0, -2, 0, -strip)
	area := axes.DataCanvas(c)
	for _, tick := range axes.Y.Tick.Marker.Ticks(axes.Y.Min, axes.Y.Max) {
		if y := area.Y(axes.Y.Norm(tick.Value)); !tick.IsMinor() {
			area.StrokeLine2(draw.LineStyle{Color: gridColour, Width: 0.5}, area.Min.X, y, area.Max.X, y)
		}
	}
	labels, _ := placeLabels(p.Marks, axes.X, width-2*margin-axisWidth)
	drawMarks(area, axes.X, p.Marks, labels)

	bars := 0
	for _, s := range p.Series {
		if s.Marker == Bar {
			bars++
		}
	}
	bar := 0
	for _, s := range p.Series {
		if s.Marker == Bar {
			s.drawBars(area, axes, bar, bars)
			bar++
		} else {
			s.draw(area, axes)
		}
	}
	axes.Draw(c)
	drawAxisLabels(c, area, p.X.Label, p.Y.Label)
	if inset := p.inset(axes); inset != nil {
		inset.drawInset(area)
	}
}

// place returns where a point falls, at most a few plots away so that clipping stays exact.
func place(c draw.Canvas, axes *plot.Plot, x, y float64) vg.Point {
	return vg.Point{X: c.X(axes.X.Norm(x)), Y: c.Y(min(axes.Y.Norm(max(y, axes.Y.Min)), 100))}
}

func (s Series) draw(c draw.Canvas, axes *plot.Plot) {
	var pieces [][]vg.Point
	gap := true
	for i, y := range s.Y {
		switch {
		case !s.has(i):
			gap = true
		case s.X == nil:
			pieces = append(pieces, []vg.Point{place(c, axes, axes.X.Min, y), place(c, axes, axes.X.Max, y)})
		case gap:
			pieces, gap = append(pieces, []vg.Point{place(c, axes, s.X[i], y)}), false
		default:
			pieces[len(pieces)-1] = append(pieces[len(pieces)-1], place(c, axes, s.X[i], y))
		}
	}
	for _, piece := range pieces {
		if s.Line != 0 && len(piece) > 1 {
			for _, visible := range c.ClipLinesY(piece) {
				c.StrokeLines(s.stroke(), simplify(visible))
			}
		}
		if s.Marker == 0 && len(piece) == 1 && c.Contains(piece[0]) { // or a lone point would not show
			c.SetColor(s.Colour)
			c.Fill(circle(nil, piece[0], s.stroke().Width))
		}
		for _, at := range piece {
			if s.Marker != 0 && c.Contains(at) {
				s.drawMarker(c, at)
			}
		}
	}
}

// drawBars draws the i-th of the n bars that stand side by side at each position.
func (s Series) drawBars(c draw.Canvas, axes *plot.Plot, i, n int) {
	width := c.Size().X * vg.Length(min(0.76/(axes.X.Max-axes.X.Min), 0.12)) / vg.Length(n)
	for j, y := range s.Y {
		if s.has(j) {
			top := place(c, axes, s.X[j], y)
			left := top.X + width*(vg.Length(i)-vg.Length(n)/2)
			fillBox(c, s.Colour, left, place(c, axes, s.X[j], 0).Y, left+width, top.Y)
		}
	}
}

// simplify drops the points of a line that move it by less than print can show, after
// Douglas and Peucker.
func simplify(line []vg.Point) []vg.Point {
	const tolerance = 0.06 // points
	if len(line) < 3 {
		return line
	}
	first, last := line[0], line[len(line)-1]
	chord := last.Sub(first)
	split, farthest := 0, tolerance
	for i := 1; i < len(line)-1; i++ {
		offset := line[i].Sub(first)
		along := min(max(offset.Dot(chord)/max(chord.Dot(chord), 1e-12), 0), 1)
		if d := length(offset.Sub(chord.Scale(along))); d > farthest {
			split, farthest = i, d
		}
	}
	if split == 0 {
		return []vg.Point{first, last}
	}
	head := simplify(line[:split+1])
	return append(head[:len(head)-1:len(head)-1], simplify(line[split:])...)
}

func length(p vg.Point) float64 { return math.Hypot(float64(p.X), float64(p.Y)) }
