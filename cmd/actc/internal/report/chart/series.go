package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Series is a line, markers or bars. One with no X is a level, drawn across the plot at
// each Y; one with no Y only stands in the legend.
type Series struct {
	// Label is left empty to keep the series out of the legend.
	Label string
	X, Y  []float64
	// Low and High, if as long as Y, bound each point: as a band if the series is Dense, else as
	// error bars. A Low that cannot be placed reaches the foot of the plot.
	Low, High []float64
	Style
	// A Dense series is a curve, which has a marker only now and then.
	Dense bool
	// A Runaway series may leave by the top: what it does above its first value is not kept in view.
	Runaway bool
}

// Add appends a point with its interval.
func (s *Series) Add(x, y, low, high float64) {
	s.X, s.Y, s.Low, s.High = append(s.X, x), append(s.Y, y), append(s.Low, low), append(s.High, high)
}

// has reports whether point i can be placed.
func (s Series) has(i int) bool { return placeable(s.Y[i]) && (s.X == nil || placeable(s.X[i])) }

// bounded reports whether point i has an interval.
func (s Series) bounded(i int) bool {
	return s.X != nil && len(s.Low) == len(s.Y) && len(s.High) == len(s.Y) && s.has(i) && placeable(s.High[i])
}

// from returns s without its first n points.
func (s Series) from(n int) Series {
	s.X, s.Y, s.Low, s.High = s.X[n:], s.Y[n:], s.Low[min(n, len(s.Low)):], s.High[min(n, len(s.High)):]
	return s
}

// place returns where a point falls, at most a few plots away so that clipping stays exact.
func place(c draw.Canvas, axes *plot.Plot, x, y float64) vg.Point {
	return vg.Point{X: c.X(axes.X.Norm(x)), Y: c.Y(min(axes.Y.Norm(max(y, axes.Y.Min)), 100))}
}

// pieces returns the stretches of s between its gaps.
func (s Series) pieces(c draw.Canvas, axes *plot.Plot) (pieces [][]vg.Point) {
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
	return pieces
}

func (s Series) drawLine(c draw.Canvas, pieces [][]vg.Point) {
	for _, piece := range pieces {
		if s.Line != 0 && len(piece) > 1 {
			for _, visible := range c.ClipLinesY(piece) {
				c.StrokeLines(s.stroke(), simplify(visible))
			}
		}
		if (s.Marker == 0 || s.Dense) && len(piece) == 1 && c.Contains(piece[0]) { // or a lone point would not show
			c.SetColor(s.Colour)
			c.Fill(circle(nil, piece[0], s.stroke().Width))
		}
	}
}

// drawMarkers marks every point, or on a curve about five. Those begin at phase, a share of
// their spacing, so that curves which lie on each other do not hide each other's markers.
func (s Series) drawMarkers(c draw.Canvas, pieces [][]vg.Point, phase float64) {
	points := slices.DeleteFunc(slices.Concat(pieces...), func(at vg.Point) bool { return !c.Contains(at) })
	if s.Marker == 0 || len(points) == 0 {
		return
	}
	spacing := max(points[len(points)-1].X-points[0].X, c.Size().X/2) / 5
	next := min(points[0].X+spacing*vg.Length(phase), points[len(points)-1].X)
	for _, at := range points {
		if !s.Dense || at.X >= next {
			s.drawMarker(c, at)
			next = at.X + spacing
		}
	}
}

func (s Series) drawIntervals(c draw.Canvas, axes *plot.Plot, opacity float64) {
	var lows, highs []vg.Point
	for i := range s.Y {
		if s.bounded(i) {
			low := s.Low[i]
			if !placeable(low) {
				low = axes.Y.Min
			}
			lows = append(lows, place(c, axes, s.X[i], min(low, axes.Y.Max)))
			highs = append(highs, place(c, axes, s.X[i], min(s.High[i], axes.Y.Max)))
		}
		if len(lows) == 0 || s.Dense && i+1 < len(s.Y) && s.bounded(i+1) {
			continue
		}
		if s.Dense {
			slices.Reverse(highs)
			c.FillPolygon(Faint(s.Colour, opacity), slices.Concat(simplify(lows), simplify(highs)))
		} else {
			low, high, arm := lows[0], highs[0], vg.Point{X: 2}
			c.StrokeLines(draw.LineStyle{Color: s.Colour, Width: 0.7},
				[]vg.Point{low, high}, []vg.Point{low.Sub(arm), low.Add(arm)}, []vg.Point{high.Sub(arm), high.Add(arm)})
		}
		lows, highs = nil, nil
	}
}

// drawBars draws the i-th of the n bars that stand side by side at each position.
func (s Series) drawBars(c draw.Canvas, axes *plot.Plot, i, n int) {
	width := c.Size().X * vg.Length(min(0.76/(axes.X.Max-axes.X.Min), 0.12)) / vg.Length(n)
	var bars vg.Path
	for j, y := range s.Y {
		if s.has(j) {
			top := place(c, axes, s.X[j], y)
			left := top.X + width*(vg.Length(i)-vg.Length(n)/2)
			bars = append(bars, box(left, place(c, axes, s.X[j], 0).Y, left+width, top.Y)...)
		}
	}
	s.paint(c, bars)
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
