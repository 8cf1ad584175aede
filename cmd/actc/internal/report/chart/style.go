package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The palette is Okabe and Ito's, with a dark wine in place of its yellow, which fades on white.
var (
	Blue       = rgb(0x0072B2)
	Vermilion  = rgb(0xD55E00)
	Green      = rgb(0x009E73)
	Purple     = rgb(0xCC79A7)
	Ink        = rgb(0x222222)
	Grey       = rgb(0x777777)
	Silver     = rgb(0xB4B9BF)
	gridColour = rgb(0xE8EAED)
	palette    = []color.NRGBA{Blue, Vermilion, Green, Purple, rgb(0xE69F00), rgb(0x56B4E9), rgb(0x661100), Grey}
)

// Colours is how many series can differ by colour alone.
const Colours = 8

// Colour returns the colour of the i-th series.
func Colour(i int) color.NRGBA { return palette[i%Colours] }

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

// The zero Marker draws nothing. A Bar stands on zero.
const (
	Dot Marker = iota + 1
	Square
	Triangle
	Diamond
	Ring
	Cross
	Bar
)

// Shape returns the marker of the i-th series.
func Shape(i int) Marker { return Dot + Marker(i)%Ring }

// A Style says how a series looks.
type Style struct {
	Colour color.NRGBA
	Line   Line
	// Width is the line's, in points; the default is 1.1.
	Width  float64
	Marker Marker
}

func (s Style) stroke() draw.LineStyle {
	line := draw.LineStyle{Color: s.Colour, Width: 1.1, Dashes: dashes[s.Line]}
	if s.Width > 0 {
		line.Width = vg.Length(s.Width)
	}
	return line
}

func (s Style) drawMarker(c draw.Canvas, at vg.Point) {
	switch s.Marker {
	case Dot:
		c.SetColor(s.Colour)
		c.Fill(circle(nil, at, 2.5))
	case Square:
		c.FillPolygon(s.Colour, polygon(at, 3.1, 4, math.Pi/4))
	case Triangle:
		c.FillPolygon(s.Colour, polygon(at, 3.3, 3, math.Pi/2))
	case Diamond:
		c.FillPolygon(s.Colour, polygon(at, 3.2, 4, 0))
	case Ring:
		c.SetLineStyle(draw.LineStyle{Color: s.Colour, Width: 1})
		c.Stroke(circle(nil, at, 2.4))
	case Cross:
		p := polygon(at, 3.6, 4, math.Pi/4)
		c.StrokeLines(draw.LineStyle{Color: s.Colour, Width: 1.3}, []vg.Point{p[0], p[2]}, []vg.Point{p[1], p[3]})
	case Bar:
		c.FillPolygon(s.Colour, polygon(at, 5, 4, math.Pi/4))
	}
}

func polar(radius vg.Length, angle float64) vg.Point {
	return vg.Point{X: radius * vg.Length(math.Cos(angle)), Y: radius * vg.Length(math.Sin(angle))}
}

func polygon(centre vg.Point, radius vg.Length, sides int, turn float64) []vg.Point {
	corners := make([]vg.Point, sides)
	for i := range corners {
		corners[i] = centre.Add(polar(radius, turn+2*math.Pi*float64(i)/float64(sides)))
	}
	return corners
}

// circle adds a circle to path.
func circle(path vg.Path, centre vg.Point, radius vg.Length) vg.Path {
	path.Move(centre.Add(vg.Point{X: radius}))
	path.Arc(centre, radius, 0, 2*math.Pi)
	path.Close()
	return path
}

func fillBox(c draw.Canvas, colour color.Color, x0, y0, x1, y1 vg.Length) {
	c.SetColor(colour)
	c.Fill(vg.Rectangle{Min: vg.Point{X: x0, Y: y0}, Max: vg.Point{X: x1, Y: y1}}.Path())
}
