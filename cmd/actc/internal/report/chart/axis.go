package chart

import (
	"math"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Values beyond largest, or on a logarithmic axis below its inverse, cannot be placed.
const largest = 1e150

// An Axis covers its data, with ticks at round numbers.
type Axis struct {
	Label string
	// Names, if any, label the positions 0, 1, 2 and so on.
	Names []string
	// Zero keeps zero in view, and Whole keeps ticks to whole numbers.
	Zero, Whole bool
	// Tight ends the axis at the data, not at a round number beyond them.
	Tight bool
	// Log makes the scale logarithmic, if the data are all positive.
	Log bool
	// MinSpan keeps differences that do not matter from filling the figure.
	MinSpan float64
}

// A span is the range of the values that it has taken.
type span struct {
	low, high float64
	set       bool
}

func placeable(v float64) bool { return math.Abs(v) < largest }

func (s *span) take(v float64) {
	switch {
	case !placeable(v):
	case s.set:
		s.low, s.high = min(s.low, v), max(s.high, v)
	default:
		*s = span{v, v, true}
	}
}

// apply sets the range, ticks and style of dst, for about the given number of ticks.
func (a Axis) apply(dst *plot.Axis, data span, count int) {
	var ticks []plot.Tick
	switch {
	case len(a.Names) > 0:
		dst.Min, dst.Max = -0.6, float64(len(a.Names))-0.4
		for i, name := range shortenAll(a.Names, 16) {
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: name})
		}
	case a.Log && data.low > 1/largest:
		dst.Scale = plot.LogScale{}
		if data.high >= 5*data.low {
			pad := math.Pow(data.high/data.low, 0.04)
			dst.Min, dst.Max = data.low/pad, data.high*pad
			ticks = logTicks(dst.Min, dst.Max, count)
			break
		}
		// So short a range holds too few round powers, and takes even steps.
		pad := max(a.MinSpan-(data.high-data.low), 0.08*(data.high-data.low), 2e-3*data.high) / 2
		dst.Min, dst.Max = max(data.low-pad, data.low/2), data.high+min(pad, data.high)
		ticks = evenTicks(dst.Min, dst.Max, roundStep((dst.Max-dst.Min)/float64(count)))
	default:
		dst.Min, dst.Max, ticks = a.linear(data, count)
	}
	dst.Tick.Marker = plot.ConstantTicks(ticks)
	if a.Label != "" {
		dst.Label.Text = " " // keeps room for drawAxisLabels
	}
	dst.Label.Padding, dst.Padding, dst.Tick.Length = 4, 0, 3
	dst.Label.TextStyle.Font, dst.Tick.Label.Font = sans(labelSize), sans(smallSize)
	dst.Tick.Label.Color = Ink
	dst.LineStyle = draw.LineStyle{Color: Ink, Width: 0.6}
	dst.Tick.LineStyle = dst.LineStyle
}

// drawAxisLabels centres the labels on the plot's area, at the edges of c. Left to gonum, a
// long label on a logarithmic axis would shrink the area.
func drawAxisLabels(c, area draw.Canvas, x, y string) {
	style := draw.TextStyle{Color: Ink, Font: sans(labelSize), XAlign: draw.XCenter, Handler: plot.DefaultTextHandler}
	face := font.DefaultCache.Lookup(style.Font, labelSize)
	c.FillText(style, vg.Point{X: area.Center().X, Y: c.Min.Y + 2}, shortenTo(x, face, area.Size().X))
	style.Rotation = math.Pi / 2
	c.FillText(style, vg.Point{X: c.Min.X + labelSize, Y: area.Center().Y}, shortenTo(y, face, area.Size().Y+margin))
}

// slant turns the names along dst if they do not fit side by side in width, and returns
// the height that they then need. If even that is too tight, it names only every so many.
func (a Axis) slant(dst *plot.Axis, width vg.Length) vg.Length {
	var widest vg.Length
	ticks := dst.Tick.Marker.Ticks(dst.Min, dst.Max)
	for _, tick := range ticks {
		widest = max(widest, textWidth(tick.Label))
	}
	if vg.Length(len(a.Names))*(widest+3) <= width {
		return 0
	}
	stride := int(math.Ceil(float64(len(ticks)) * 1.2 * smallSize / float64(width)))
	for i := range ticks {
		if i%stride != 0 {
			ticks[i].Label = ""
		}
	}
	dst.Tick.Label.Rotation, dst.Tick.Label.XAlign, dst.Tick.Label.YAlign = math.Pi/4, draw.XRight, draw.YCenter
	return 0.7 * widest
}

func (a Axis) linear(data span, count int) (low, high float64, ticks []plot.Tick) {
	if a.Zero {
		data.take(0)
	}
	low, high = data.low, data.high
	least := max(a.MinSpan, 1e-3*max(-low, high))
	if a.Whole || least < 1/largest {
		least = max(least, 1)
	}
	pad := max((least-(high-low))/2, 0)
	if !a.Tight {
		pad = max(pad, 0.03*(high-low))
	}
	low, high = low-pad, high+pad
	if data.low >= 0 && low < 0 && (a.Zero || data.low > 0) {
		low, high = 0, max(high, least)
	}

	step := roundStep((high - low) / float64(count))
	if a.Whole {
		step = max(step, 1)
	}
	if !a.Tight { // reach a tick where that wastes little room
		if round := math.Floor(low/step) * step; low-round < 0.5*step {
			low = round
		}
		if round := math.Ceil(high/step) * step; round-high < 0.5*step {
			high = round
		}
	}
	return low, high, evenTicks(low, high, step)
}

func evenTicks(low, high, step float64) (ticks []plot.Tick) {
	for i := math.Ceil(low/step - 1e-9); i <= high/step+1e-9; i++ {
		ticks = append(ticks, plot.Tick{Value: min(max(i*step, low), high), Label: tickLabel(i*step, step, max(-low, high))})
	}
	return ticks
}

// roundStep returns the 1, 2 or 5 times a power of ten that is nearest to rough.
func roundStep(rough float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(rough))))
	switch mantissa := rough / power; {
	case mantissa < 1.5:
		return power
	case mantissa < 3.3:
		return 2 * power
	case mantissa < 7:
		return 5 * power
	}
	return 10 * power
}

// logTicks labels powers of ten, and 2 and 5 times them where there is room.
func logTicks(low, high float64, count int) (ticks []plot.Tick) {
	decades := math.Log10(high / low)
	stride := int(math.Ceil(decades / float64(count+1)))
	for e := int(math.Floor(math.Log10(low))); math.Pow10(e) <= high; e++ {
		for m := 1; m < 10; m++ {
			tick := plot.Tick{Value: float64(m) * math.Pow10(e)}
			if m == 1 && e%stride == 0 || (m == 2 || m == 5) && 3*decades < float64(count+3) {
				tick.Label = tickLabel(tick.Value, math.Pow10(e), max(tick.Value, min(high, 1e14)))
			}
			if low <= tick.Value && tick.Value <= high && (stride == 1 || tick.Label != "") {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

// tickLabel words v, a multiple of step, in the form that suits an axis reaching top.
func tickLabel(v, step, top float64) string {
	var label string
	switch size := math.Abs(v); {
	case v == 0:
		return "0"
	case top >= 1e15 || step < 1e-5:
		label = strconv.FormatFloat(v, 'g', 6, 64)
	case top >= 1e5 && size >= 1e3:
		value, prefix := humanize.ComputeSI(v)
		label = strconv.FormatFloat(value, 'g', 6, 64) + prefix
	case step >= 1:
		label = humanize.Comma(int64(math.Round(v)))
	default:
		label = strconv.FormatFloat(v, 'f', int(math.Ceil(-math.Log10(step)-1e-9)), 64)
	}
	return strings.ReplaceAll(label, "-", "−")
}
