package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	maxNamedNodes = 60
	// Edges of one width share a path, which keeps files small.
	edgeWidths = 12
)

// A Network is a graph whose nodes have an area, and whose edges a width, in proportion to their weight.
type Network struct {
	Nodes []Node
	Edges []Edge
	// Colour is that of the nodes, unless Groups name their looks.
	Colour color.NRGBA
	Groups []string
	// NodeKey and EdgeKey say what the weights are.
	NodeKey, EdgeKey string
}

// A Node stands at a point in any units, with y upwards.
type Node struct {
	Name   string
	At     [2]float64
	Weight float64
	Group  int
	Down   bool
}

// An Edge joins two nodes, by their indices. A one-way edge has an arrow.
type Edge struct {
	From, To int
	Weight   float64
	OneWay   bool
}

var downStyle = Style{Colour: Ink, Marker: Dot, Hollow: true}

// Width is that of a page for all but a small network.
func (n *Network) Width() vg.Length {
	if len(n.Nodes) > 20 {
		return Page
	}
	return Column
}

func (n *Network) height(width vg.Length) vg.Length { return 0.68 * width }

func (n *Network) look(group int) Style {
	if len(n.Groups) == 0 {
		return Style{Colour: n.Colour, Marker: Dot}
	}
	return Look(group).Points()
}

func (n *Network) legend() []entry {
	entries := []entry{{n.NodeKey, n.look(0)}}
	if len(n.Groups) > 0 {
		entries[0].style.Colour = Ink
	}
	if len(n.Edges) > 0 {
		entries = append(entries, entry{n.EdgeKey, Style{Colour: Silver, Line: Solid, Width: 2.5}})
	}
	for i, group := range n.Groups {
		entries = append(entries, entry{group, n.look(i)})
	}
	if slices.ContainsFunc(n.Nodes, func(node Node) bool { return node.Down }) {
		entries = append(entries, entry{"down", downStyle})
	}
	return entries
}

// A disc is a node on the canvas.
type disc struct {
	centre vg.Point
	radius vg.Length
}

func (n *Network) draw(c draw.Canvas, _ vg.Length) {
	// The room that each node has to itself sets the scale of everything.
	room := c.Size().Y / vg.Length(math.Sqrt(float64(max(len(n.Nodes), 1))))
	discs := n.place(c, room)
	n.drawEdges(c, discs, min(max(room/13, 1.2), 3.5))

	var groups [Shapes]vg.Path
	var down, rims vg.Path
	for k, node := range n.Nodes {
		group := node.Group % Shapes
		if node.Down {
			down = circle(down, discs[k].centre, max(discs[k].radius, 2.4))
			continue
		}
		groups[group] = n.look(group).Marker.outline(groups[group], discs[k].centre, discs[k].radius)
		if discs[k].radius > 3 { // or large nodes that overlap would read as one
			rims = n.look(group).Marker.outline(rims, discs[k].centre, discs[k].radius)
		}
	}
	for i, path := range groups {
		n.look(i).paint(c, path)
	}
	if len(rims) > 0 {
		c.SetLineStyle(draw.LineStyle{Color: color.White, Width: 0.4})
		c.Stroke(rims)
	}
	downStyle.paint(c, down)
	if len(n.Nodes) <= maxNamedNodes {
		n.drawNames(c, discs)
	}
}

// place fits the nodes into c, scaled alike in both directions.
func (n *Network) place(c draw.Canvas, room vg.Length) []disc {
	var x, y, weights span
	total := 0.0
	for _, node := range n.Nodes {
		x.take(node.At[0])
		y.take(node.At[1])
		weights.take(node.Weight)
		total += node.Weight
	}
	const border = 18
	scale := min(float64(c.Size().X-4*border)/max(x.high-x.low, 1e-9), float64(c.Size().Y-2*border)/max(y.high-y.low, 1e-9))
	typical := min(room/8, 6.5)
	biggest := min(typical*vg.Length(math.Sqrt(weights.high*float64(len(n.Nodes))/total)), 13)

	discs := make([]disc, len(n.Nodes))
	for k, node := range n.Nodes {
		offset := vg.Point{X: vg.Length(node.At[0] - (x.low+x.high)/2), Y: vg.Length(node.At[1] - (y.low+y.high)/2)}
		discs[k] = disc{c.Center().Add(offset.Scale(vg.Length(scale))), typical}
		if radius := biggest * vg.Length(math.Sqrt(node.Weight/weights.high)); placeable(float64(radius)) {
			discs[k].radius = max(radius, 0.7)
		}
	}
	return discs
}

func (n *Network) drawEdges(c draw.Canvas, discs []disc, widest vg.Length) {
	var weights span
	for _, e := range n.Edges {
		weights.take(e.Weight)
	}
	ink := 1e-9 // the area that the edges cover, if the widest is a point wide
	var lines [edgeWidths]vg.Path
	var arrows vg.Path
	for _, e := range n.Edges {
		class := 0
		if share := e.Weight / weights.high; share > 0 && share <= 1 {
			class = max(int(math.Round(share*edgeWidths))-1, 0)
		}
		from, to := discs[e.From].centre, discs[e.To].centre
		apart := length(to.Sub(from))
		ink += apart * float64(class+1) / edgeWidths
		if e.OneWay && len(n.Nodes) <= maxNamedNodes && apart > 0 {
			along := to.Sub(from).Scale(vg.Length(1 / apart))
			tip := to.Sub(along.Scale(discs[e.To].radius + 0.5))
			to = tip.Sub(along.Scale(6))
			across := vg.Point{X: -along.Y, Y: along.X}.Scale(1.5 + widest/2)
			arrows.Move(tip)
			arrows.Line(to.Add(across))
			arrows.Line(to.Sub(across))
			arrows.Close()
		}
		lines[class].Move(from)
		lines[class].Line(to)
	}
	// A thicket of edges is drawn finer, or it would be one blot.
	widest = min(widest, 0.25*c.Size().Y*c.Size().Y/vg.Length(ink))
	for class, path := range lines {
		if len(path) > 0 {
			c.SetLineStyle(draw.LineStyle{Color: Silver, Width: max(widest*vg.Length(class+1)/edgeWidths, 0.1)})
			c.Stroke(path)
		}
	}
	if len(arrows) > 0 {
		c.SetColor(Grey)
		c.Fill(arrows)
	}
}

// drawNames puts each name inside its node, or else on the side that is clearest. It leaves
// out one that would cover another name or a node on every side.
func (n *Network) drawNames(c draw.Canvas, discs []disc) {
	var taken []vg.Rectangle
	names := make([]string, len(n.Nodes))
	for k, d := range discs {
		names[k] = n.Nodes[k].Name
		half := vg.Point{X: d.radius, Y: d.radius}.Scale(0.75)
		taken = append(taken, vg.Rectangle{Min: d.centre.Sub(half), Max: d.centre.Add(half)})
	}
	for k, name := range shortenAll(names, 18) {
		half := vg.Point{X: textWidth(name)/2 + 0.5, Y: smallSize / 2}
		if vg.Length(length(half)) <= discs[k].radius && !n.Nodes[k].Down && n.look(n.Nodes[k].Group).Marker <= Square {
			write(c, name, color.White, discs[k].centre.Sub(vg.Point{X: half.X - 0.5}))
			continue
		}
		var best vg.Rectangle
		clearest := -1.0
		for side := range 8 {
			angle := math.Pi/2 + float64(side)*math.Pi/4
			reach := polar(1.45, angle)
			centre := discs[k].centre.Add(polar(max(discs[k].radius, 2.4)+1.5, angle)).
				Add(vg.Point{X: min(max(reach.X, -1), 1) * half.X, Y: min(max(reach.Y, -1), 1) * half.Y})
			box := vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)}
			blocked := slices.ContainsFunc(taken, func(r vg.Rectangle) bool {
				return r.Min.X < box.Max.X && box.Min.X < r.Max.X && r.Min.Y < box.Max.Y && box.Min.Y < r.Max.Y
			})
			if gap := n.clearance(discs, k, angle); gap > clearest && !blocked && c.Contains(box.Min) && c.Contains(box.Max) {
				best, clearest = box, gap
			}
		}
		if clearest >= 0 {
			taken = append(taken, best)
			write(c, name, Ink, best.Min.Add(vg.Point{X: 0.5, Y: half.Y}))
		}
	}
}

// clearance returns the angle between a direction from node k and the nearest of its edges.
func (n *Network) clearance(discs []disc, k int, angle float64) float64 {
	least := math.Pi
	for _, e := range n.Edges {
		if e.From == k || e.To == k {
			way := discs[e.From+e.To-k].centre.Sub(discs[k].centre)
			least = min(least, math.Abs(math.Remainder(math.Atan2(float64(way.Y), float64(way.X))-angle, 2*math.Pi)))
		}
	}
	return least
}
