package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"actc/internal/lists"
)

// The palette is Okabe and Ito's without its yellow, which fades on white, and goes on with darker colours.
var (
	Ink        = rgb(0x222222)
	Grey       = rgb(0x777777)
	Silver     = rgb(0xB4B9BF)
	gridColour = rgb(0xE8EAED)
	palette    = lists.Map([]uint32{0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x661100, 0x332288, 0x999933, 0xAA22CC, 0x004D40}, rgb)
)

// Shapes is how many solid markers there are.
const Shapes = 8

// Look returns the style of the i-th series. The first 32 differ in grey, and the first 16 do so by their markers alone.
func Look(i int) Style {
	round := i / Shapes
	return Style{Colour: palette[i%len(palette)], Marker: Dot + Marker(i%Shapes), Hollow: round%2 == 1, Line: Solid + Line(round)%DashDot}
}

// Shade returns the i-th of n colours that are in order, also in grey: from black through purple to orange.
func Shade(i, n int) color.NRGBA {
	t := float64(i) / float64(max(n-1, 1))
	blend := func(first, middle, last float64) uint8 { return uint8((1-t)*(1-t)*first + 2*t*(1-t)*middle + t*t*last) }
	return color.NRGBA{R: blend(34, 190, 245), G: blend(34, 0, 150), B: blend(34, 210, 60), A: 255}
}

// Faint returns a see-through c.
func Faint(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(255 * opacity)
	return c
}

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

// A Line is a pattern of dashes.
type Line int

// The zero Line draws nothing.
const (
	Solid Line = iota + 1
	Dashed
	Dotted
	DashDot
)

var dashes = [...][]vg.Length{Dashed: {4, 2.5}, Dotted: {1, 1.8}, DashDot: {5, 2, 1, 2}}

// A Marker is a shape drawn at each point.
type Marker int

// The zero Marker draws nothing. A Bar stands on zero, and a hollow Ring goes round another marker.
const (
	Dot Marker = iota + 1
	Square
	Triangle
	Diamond
	Nabla
	Star
	Plus
	Cross
	Bar
	Ring
)

// shapes are polygons of about the area of a unit circle. Every other corner is drawn in to notch times its radius.
var shapes = [...]struct {
	corners             int
	radius, notch, turn float64
}{
	Square: {4, 1.2, 1, math.Pi / 4}, Triangle: {3, 1.4, 1, math.Pi / 2}, Diamond: {4, 1.3, 1, 0}, Nabla: {3, 1.4, 1, -math.Pi / 2},
	Star: {10, 1.55, 0.45, math.Pi / 2}, Plus: {8, 1.6, 0.38, 0}, Cross: {8, 1.6, 0.38, math.Pi / 4}, Bar: {4, 1.9, 1, math.Pi / 4},
	Ring: {20, 1.9, 1, 0},
}

// outline adds the marker to path, about as large as a circle of the given radius.
func (m Marker) outline(path vg.Path, centre vg.Point, radius vg.Length) vg.Path {
	if m == Dot {
		return circle(path, centre, radius)
	}
	shape := shapes[m]
	path.Move(centre.Add(polar(radius*vg.Length(shape.radius), shape.turn)))
	for i := 1; i < shape.corners; i++ {
		reach := shape.radius * math.Pow(shape.notch, float64(i%2))
		path.Line(centre.Add(polar(radius*vg.Length(reach), shape.turn+2*math.Pi*float64(i)/float64(shape.corners))))
	}
	path.Close()
	return path
}

// A Style says how a series looks.
type Style struct {
	Colour color.NRGBA
	Line   Line
	// Width is the line's, in points; the default is 1.1.
	Width  float64
	Marker Marker
	// Hollow leaves markers and bars white inside.
	Hollow bool
}

func (s Style) stroke() draw.LineStyle {
	line := draw.LineStyle{Color: s.Colour, Width: 1.1, Dashes: dashes[s.Line]}
	if s.Width > 0 {
		line.Width = vg.Length(s.Width)
	}
	return line
}

// Points returns s with no line.
func (s Style) Points() Style {
	s.Line = 0
	return s
}

func (s Style) drawMarker(c draw.Canvas, at vg.Point) {
	radius := vg.Length(2.4)
	if s.Hollow && s.Marker < Bar {
		radius = 2.9 // to show round a solid marker at the same place
	}
	if s.Marker != 0 {
		s.paint(c, s.Marker.outline(nil, at, radius))
	}
}

// paint fills the shapes of path, or outlines them if s is hollow.
func (s Style) paint(c draw.Canvas, path vg.Path) {
	switch {
	case len(path) == 0:
	case s.Hollow:
		if s.Marker != Ring {
			c.SetColor(color.White)
			c.Fill(path)
		}
		c.SetLineStyle(draw.LineStyle{Color: s.Colour, Width: 0.7})
		c.Stroke(path)
	default:
		c.SetColor(s.Colour)
		c.Fill(path)
	}
}

func polar(radius vg.Length, angle float64) vg.Point {
	return vg.Point{X: radius * vg.Length(math.Cos(angle)), Y: radius * vg.Length(math.Sin(angle))}
}

// circle adds a circle to path.
func circle(path vg.Path, centre vg.Point, radius vg.Length) vg.Path {
	path.Move(centre.Add(vg.Point{X: radius}))
	path.Arc(centre, radius, 0, 2*math.Pi)
	path.Close()
	return path
}

func box(x0, y0, x1, y1 vg.Length) vg.Path {
	return vg.Rectangle{Min: vg.Point{X: x0, Y: y0}, Max: vg.Point{X: x1, Y: y1}}.Path()
}
