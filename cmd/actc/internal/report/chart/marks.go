package chart

import (
	"cmp"
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	laneHeight = vg.Length(9.5)
	rugHeight  = laneHeight + 6
	maxLanes   = 3
	// maxLines is how many marks may cross a plot before they hide its data.
	maxLines = 6
)

// A Mark is an event on the horizontal axis: a line at From, shaded up to Until if that is later,
// with its label above the plot. Marks too many for that become a rug above the plot, one for each Kind.
type Mark struct {
	Kind, Label string
	From, Until float64
	Colour      color.NRGBA
}

// extent returns where the mark begins and ends, in fractions of x.
func (m Mark) extent(x plot.Axis) (from, until float64) {
	within := func(v float64) float64 { return x.Norm(min(max(v, x.Min), x.Max)) }
	return within(m.From), within(max(m.From, m.Until))
}

// A strip is the room above a plot in which its marks are named.
type strip struct {
	lines  []Mark
	labels []markLabel
	lanes  int
	rugs   [][]Mark
}

// A markLabel has its place in the strip, in fractions of the plot's width.
type markLabel struct {
	text        string
	colour      color.NRGBA
	lane        int
	left, right float64
}

// newStrip turns the commonest kinds of mark into rugs, until the rest are few and all have their labels.
func newStrip(marks []Mark, x plot.Axis, width vg.Length) strip {
	s := strip{lines: slices.DeleteFunc(slices.Clone(marks), func(m Mark) bool { return m.From > x.Max })}
	for len(s.lines) > maxLines || !s.placeLabels(x, width) {
		counts, commonest := map[string]int{}, s.lines[0].Kind
		for _, m := range s.lines {
			if counts[m.Kind]++; counts[m.Kind] > counts[commonest] {
				commonest = m.Kind
			}
		}
		s.rugs = append(s.rugs, slices.DeleteFunc(slices.Clone(s.lines), func(m Mark) bool { return m.Kind != commonest }))
		s.lines = slices.DeleteFunc(s.lines, func(m Mark) bool { return m.Kind == commonest })
	}
	return s
}

// placeLabels gives each label the lowest lane in which it is clear of those before it, and
// reports whether all found one.
func (s *strip) placeLabels(x plot.Axis, width vg.Length) bool {
	s.labels, s.lanes = nil, 0
	for _, m := range s.lines {
		if m.Label == "" {
			continue
		}
		at, _ := m.extent(x)
		label := markLabel{text: shortenTo(m.Label, smallFace(), width-6), colour: m.Colour}
		extent := float64((textWidth(label.text) + 6) / width)
		label.left = min(max(at-extent/2, 0), 1-extent)
		label.right = label.left + extent
		for slices.ContainsFunc(s.labels, func(other markLabel) bool {
			return other.lane == label.lane && other.left < label.right && label.left < other.right
		}) {
			label.lane++
		}
		s.labels, s.lanes = append(s.labels, label), max(s.lanes, label.lane+1)
	}
	return s.lanes <= maxLanes
}

func (s strip) height() vg.Length {
	return vg.Length(s.lanes)*laneHeight + vg.Length(len(s.rugs))*rugHeight
}

func (s strip) draw(c draw.Canvas, x plot.Axis) {
	for _, m := range s.lines {
		from, until := m.extent(x)
		if until > from {
			c.SetColor(Faint(m.Colour, min(0.08, 0.3/float64(len(s.lines)+1))))
			c.Fill(box(c.X(from), c.Min.Y, c.X(until), c.Max.Y))
		}
		if from > 0.002 { // or it would only discolour the axis
			c.StrokeLine2(draw.LineStyle{Color: Faint(m.Colour, 0.6), Width: 0.6}, c.X(from), c.Min.Y, c.X(from), c.Max.Y)
		}
	}
	for _, label := range s.labels {
		left := c.X((label.left+label.right)/2) - textWidth(label.text)/2
		write(c, label.text, label.colour, vg.Point{X: left, Y: c.Max.Y + 6 + vg.Length(label.lane)*laneHeight})
	}
	for i, rug := range s.rugs {
		drawRug(c, x, rug, c.Max.Y+2+vg.Length(s.lanes)*laneHeight+vg.Length(i)*rugHeight)
	}
}

// drawRug shows when marks of one kind were in force, at the height y. Those that touch are joined.
func drawRug(c draw.Canvas, x plot.Axis, marks []Mark, y vg.Length) {
	const thickness, narrowest = 3.5, 0.6
	colour, name := marks[0].Colour, fmt.Sprintf("%s × %d", marks[0].Kind, len(marks))
	if len(marks) == 1 {
		name = cmp.Or(marks[0].Label, marks[0].Kind)
	}
	var stretches [][2]vg.Length
	for _, m := range slices.SortedFunc(slices.Values(marks), func(a, b Mark) int { return cmp.Compare(a.From, b.From) }) {
		if m.Colour != colour {
			colour = Ink
		}
		from, until := m.extent(x)
		left, right := c.X(from), max(c.X(until), c.X(from)+narrowest)
		if last := len(stretches) - 1; last >= 0 && left <= stretches[last][1] {
			stretches[last][1] = max(stretches[last][1], right)
		} else {
			stretches = append(stretches, [2]vg.Length{left, right})
		}
	}
	c.SetColor(gridColour)
	c.Fill(box(c.Min.X, y, c.Max.X, y+thickness))
	var path vg.Path
	for _, stretch := range stretches {
		path = append(path, box(stretch[0], y, stretch[1], y+thickness)...)
	}
	c.SetColor(colour)
	c.Fill(path)
	write(c, shortenTo(name, smallFace(), c.Size().X), colour, vg.Point{X: c.Min.X, Y: y + thickness + laneHeight/2})
}
