package chart

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	laneHeight = vg.Length(9.5)
	maxLanes   = 4
)

// A Mark is an event on the horizontal axis: a line at From, shaded up to Until if that is later.
// Its label stands above the plot, if there is room.
type Mark struct {
	Label       string
	From, Until float64
	Colour      color.NRGBA
}

// A markLabel has its place in the strip above the plot, in fractions of the plot's width.
type markLabel struct {
	text        string
	colour      color.NRGBA
	lane        int
	at          float64
	left, right float64
}

// start returns where the mark begins along x, and whether that is in view.
func (m Mark) start(x plot.Axis) (fraction float64, visible bool) {
	return x.Norm(min(max(m.From, x.Min), x.Max)), m.From <= x.Max
}

// placeLabels gives each label the lowest lane in which it is clear of those before it.
func placeLabels(marks []Mark, x plot.Axis, width vg.Length) (labels []markLabel, lanes int) {
	for _, m := range marks {
		at, visible := m.start(x)
		if !visible || m.Label == "" {
			continue
		}
		label := markLabel{text: shorten(m.Label, 44), colour: m.Colour, at: at}
		extent := float64((textWidth(label.text) + 6) / width)
		label.left = min(max(at-extent/2, 0), 1-extent)
		label.right = label.left + extent

		var taken [maxLanes + 1]bool
		for _, other := range labels {
			if other.left < label.right && label.left < other.right {
				taken[other.lane] = true
			}
		}
		for taken[label.lane] {
			label.lane++
		}
		if label.lane < maxLanes {
			labels, lanes = append(labels, label), max(lanes, label.lane+1)
		}
	}
	return labels, lanes
}

func drawMarks(c draw.Canvas, x plot.Axis, marks []Mark, labels []markLabel) {
	// Many shadings on top of each other must not hide the data.
	opacity := max(min(0.08, 0.3/float64(len(marks)+1)), 0.01)
	for _, m := range marks {
		at, visible := m.start(x)
		if !visible {
			continue
		}
		if m.Until > m.From {
			fillBox(c, Faint(m.Colour, opacity), c.X(at), c.Min.Y, c.X(x.Norm(min(max(m.Until, x.Min), x.Max))), c.Max.Y)
		}
		line := draw.LineStyle{Color: Faint(m.Colour, 0.7), Width: 0.6}
		if m.Label == "" {
			line.Color = Faint(m.Colour, 0.25)
		}
		if at > 0.002 { // or it would only discolour the axis
			c.StrokeLine2(line, c.X(at), c.Min.Y, c.X(at), c.Max.Y)
		}
	}
	for _, label := range labels {
		left := c.X((label.left+label.right)/2) - textWidth(label.text)/2
		write(c, label.text, label.colour, vg.Point{X: left, Y: c.Max.Y + 6 + vg.Length(label.lane)*laneHeight})
	}
}
