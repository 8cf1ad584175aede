package chart

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// PDF renders d at the width of a column, with its font embedded. One drawing always gives the same bytes.
func PDF(d Drawing, title string) ([]byte, error) {
	doc := render(d, Column, newPDFCanvas).doc
	doc.SetTitle(inFont(printable(title)), true)
	var out bytes.Buffer
	err := doc.Output(&out)
	return out.Bytes(), err
}

// A pdfCanvas stands in for gonum's, which knows only Western European letters (so no minus
// sign), embeds the whole font, and stamps the time. It leaves the font and the file to fpdf
// and writes the drawing's operators itself, since PDF's coordinates are already those of vg.
type pdfCanvas struct {
	doc           *fpdf.Fpdf
	width, height vg.Length
}

func newPDFCanvas(width, height vg.Length) pdfCanvas {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	doc.SetCatalogSort(true)
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.AddUTF8FontFromBytes("LiberationSans", "", slices.Clone(liberationsansregular.TTF)) // fpdf writes in it
	doc.AddPage()
	doc.SetFont("LiberationSans", "", smallSize)
	doc.SetLineCapStyle("butt")
	doc.SetLineJoinStyle("round")
	return pdfCanvas{doc, width, height}
}

// put writes an operator after its operands.
func (c pdfCanvas) put(operator string, operands ...vg.Length) {
	var line []byte
	for _, v := range operands {
		line = append(strconv.AppendFloat(line, math.Round(1000*float64(v))/1000, 'f', -1, 64), ' ')
	}
	c.doc.RawWriteStr(string(line) + operator)
}

func (c pdfCanvas) Size() (width, height vg.Length) { return c.width, c.height }
func (c pdfCanvas) SetLineWidth(width vg.Length)    { c.put("w", width) }
func (c pdfCanvas) Push()                           { c.put("q") }
func (c pdfCanvas) Pop()                            { c.put("Q") }
func (c pdfCanvas) Translate(by vg.Point)           { c.put("cm", 1, 0, 0, 1, by.X, by.Y) }
func (c pdfCanvas) Scale(x, y float64)              { c.put("cm", vg.Length(x), 0, 0, vg.Length(y), 0, 0) }
func (c pdfCanvas) Stroke(path vg.Path)             { c.paint(path, "S") }
func (c pdfCanvas) Fill(path vg.Path)               { c.paint(path, "f") }

func (c pdfCanvas) Rotate(angle float64) {
	turn := polar(1, angle)
	c.put("cm", turn.X, turn.Y, -turn.Y, turn.X, 0, 0)
}

func (c pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	c.doc.RawWriteStr(fmt.Sprintf("%.2f %.2f d", pattern, offset))
}

func (c pdfCanvas) SetColor(colour color.Color) {
	v := color.NRGBAModel.Convert(colour).(color.NRGBA)
	r, g, b := vg.Length(v.R)/255, vg.Length(v.G)/255, vg.Length(v.B)/255
	c.put("rg", r, g, b)
	c.put("RG", r, g, b)
	c.doc.SetAlpha(float64(v.A)/255, "Normal")
}

func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.doc.SetFontSize(face.Font.Size.Points())
	c.doc.Text(at.X.Points(), (c.height - at.Y).Points(), inFont(text))
}

func (c pdfCanvas) DrawImage(vg.Rectangle, image.Image) {
	c.doc.SetErrorf("a figure cannot hold a picture")
}

// paint knows the parts that figures are made of: lines, and the whole circles of [circle].
func (c pdfCanvas) paint(path vg.Path, operator string) {
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			c.put("m", part.Pos.X, part.Pos.Y)
		case vg.LineComp:
			c.put("l", part.Pos.X, part.Pos.Y)
		case vg.CloseComp:
			c.put("h")
		case vg.ArcComp:
			const handle = 0.5523 // brings a cubic closest to a quarter circle
			for quarter := range 4 {
				from, to := polar(part.Radius, float64(quarter)*math.Pi/2), polar(part.Radius, float64(quarter+1)*math.Pi/2)
				start, end := part.Pos.Add(from), part.Pos.Add(to)
				a, b := start.Add(to.Scale(handle)), end.Add(from.Scale(handle))
				c.put("c", a.X, a.Y, b.X, b.Y, end.X, end.Y)
			}
		}
	}
	c.put(operator)
}

// inFont puts a question mark for each letter that the font lacks.
func inFont(text string) string {
	face := smallFace().Face
	return strings.Map(func(r rune) rune {
		if glyph, _ := face.GlyphIndex(nil, r); glyph == 0 || r > math.MaxUint16 {
			return '?'
		}
		return r
	}, text)
}
