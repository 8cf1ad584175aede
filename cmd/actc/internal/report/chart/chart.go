// Package chart draws figures for print with gonum/plot, in one style: sans type, a palette
// that colour-blind readers can tell apart, shapes that tell series apart in grey, and a legend
// that stays clear of the data.
//
// Any numbers may be passed in: those that cannot be placed leave a gap.
package chart

import (
	"bytes"
	"fmt"
	"html"
	"image/color"
	"regexp"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// The widths of one column, and of both, in a two-column paper.
const (
	Column = 8.5 * vg.Centimeter
	Page   = 17.4 * vg.Centimeter
)

const (
	margin = vg.Length(4)
	pngDPI = 300
)

// A Drawing is a [Plot] or a [Network]. It can be laid out for a [Column] or a [Page].
type Drawing interface {
	// Width is the one of the two that suits it best.
	Width() vg.Length
	// height leaves out the legend.
	height(width vg.Length) vg.Length
	legend() []entry
	draw(c draw.Canvas, width vg.Length)
}

// render draws d above its legend, on a white canvas of the height that they need.
func render[C vg.CanvasSizer](d Drawing, width vg.Length, newCanvas func(width, height vg.Length) C) C {
	rows := flow(d.legend(), width-2*margin)
	legendHeight := vg.Length(len(rows))*rowHeight + 2
	canvas := newCanvas(width, d.height(width)+legendHeight)
	c := draw.New(canvas)
	c.SetColor(color.White)
	c.Fill(c.Path())
	c = draw.Crop(c, margin, -margin, margin, -margin)
	d.draw(draw.Crop(c, 0, 0, legendHeight, 0), width)
	drawLegend(c, rows)
	return canvas
}

// PNG renders d at print resolution.
func PNG(d Drawing) ([]byte, error) {
	canvas := render(d, d.Width(), func(width, height vg.Length) *vgimg.Canvas {
		return vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(pngDPI))
	})
	var out bytes.Buffer
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(&out)
	return out.Bytes(), err
}

// Text in a figure is escaped, so a quotation mark there is always markup.
var (
	styleAttribute = regexp.MustCompile(`\s+style="[^"]*"`)
	textElement    = regexp.MustCompile(`(<text [^>]*font-size=")([^"]*)([^>]*)>([^<]*)<`)
)

// SVG renders d as one element, to be saved as it is or set into a page.
func SVG(d Drawing, title string, width vg.Length) []byte {
	canvas := render(d, width, vgsvg.New)
	var document bytes.Buffer
	_, _ = canvas.WriteTo(&document)                         // a buffer takes all
	_, body, _ := bytes.Cut(document.Bytes(), []byte("<g ")) // the root element is replaced

	// Arial and Helvetica have the widths of Liberation Sans, by which the text was placed.
	_, height := canvas.Size()
	head := fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%.5[1]gpt" height="%.5[2]gpt" viewBox="0 0 %.5[1]g %.5[2]g"`,
		width, height)
	head = fmt.Appendf(head, ` role="img" aria-label="%s" font-family="Liberation Sans,Arial,Helvetica,sans-serif" stroke-linejoin="round">`+"\n<g ",
		html.EscapeString(printable(title)))
	return append(head, textElement.ReplaceAllFunc(styleAttribute.ReplaceAllFunc(body, toAttributes), fitted)...)
}

// fitted gives a text the length that it was placed by, since a viewer's font may be wider.
func fitted(element []byte) []byte {
	parts := textElement.FindSubmatch(element)
	size, _ := strconv.ParseFloat(string(parts[2]), 64)
	text := html.UnescapeString(string(parts[4]))
	if inFont(text) != text { // its length is not known
		return element
	}
	width := textWidth(text) * vg.Length(size/smallSize)
	return fmt.Appendf(nil, `%s%s%s textLength="%.4g" lengthAdjust="spacingAndGlyphs">%s<`, parts[1], parts[2], parts[3], width, parts[4])
}

// toAttributes turns a style into plain attributes, which a strict content security policy
// allows. The font is left to the root element.
func toAttributes(style []byte) (attributes []byte) {
	_, rules, _ := strings.Cut(strings.TrimSuffix(string(style), `"`), `"`)
	for rule := range strings.SplitSeq(rules, ";") {
		name, value, ok := strings.Cut(rule, ":")
		if ok && (name == "font-size" || !strings.HasPrefix(name, "font-")) {
			attributes = fmt.Appendf(attributes, ` %s="%s"`, name, strings.TrimSuffix(value, "px"))
		}
	}
	return attributes
}
