package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"actc/cmd/actc/internal/brief"
	"actc/cmd/actc/internal/report/chart"
	"actc/internal/lists"
	"actc/network"
	"actc/network/topology"
)

const (
	maxDrawnAgents = 2000
	maxDrawnLinks  = 12_000
)

// A layout says where a graph's agents are drawn.
type layout struct {
	graph  *topology.Graph
	points [][2]float64
}

// layout lays g out, unless that was done for a graph like it: variants often share one.
func (w *Renderer) layout(g *topology.Graph) [][2]float64 {
	sameLinks := func(a, b []topology.Link) bool {
		return slices.EqualFunc(a, b, func(x, y topology.Link) bool { return x.From == y.From })
	}
	for _, known := range w.layouts {
		if slices.Equal(known.graph.Positions, g.Positions) && slices.EqualFunc(known.graph.In, g.In, sameLinks) {
			return known.points
		}
	}
	points := g.Layout()
	if g.Positions == nil {
		layFlat(points)
	}
	w.layouts = append(w.layouts, layout{g, points})
	return points
}

// layFlat turns points so that they spread most from left to right, as a figure does.
func layFlat(points [][2]float64) {
	x, y := lists.Map(points, func(p [2]float64) float64 { return p[0] }), lists.Map(points, func(p [2]float64) float64 { return p[1] })
	if len(points) < 2 {
		return
	}
	sin, cos := math.Sincos(math.Atan2(2*stat.Covariance(x, y, nil), stat.Variance(x, nil)-stat.Variance(y, nil)) / 2)
	for k := range points {
		points[k] = [2]float64{x[k]*cos + y[k]*sin, y[k]*cos - x[k]*sin}
	}
}

func (w *Renderer) graph(v variant) *figure {
	r := v.Result
	if r.Graph == nil || len(r.Agents) != len(r.Graph.In) || len(r.Agents) == 0 || len(r.Agents) > maxDrawnAgents {
		return nil
	}
	points := w.layout(r.Graph)
	if len(points) != len(r.Agents) {
		return nil
	}
	drawing := &chart.Network{NodeKey: "area: Perron weight", EdgeKey: "width: message bits", Colour: v.look.Colour, Groups: hostsOf(r)}
	for k, a := range r.Agents {
		group := max(slices.Index(drawing.Groups, a.Host), 0)
		drawing.Nodes = append(drawing.Nodes, chart.Node{Name: a.Name, At: points[k], Weight: a.Perron, Group: group, Down: a.Down})
	}
	all := edges(r)
	drawing.Edges = all[:min(len(all), maxDrawnLinks)]

	f := &figure{Title: "The network", drawing: drawing}
	if len(all) > 0 && all[0].Weight > 0 {
		f.Caption = "The busiest link carried " + brief.Bits(all[0].Weight) + ", counting both directions."
	}
	if len(all) > maxDrawnLinks {
		f.Caption += fmt.Sprintf(" Only the busiest %s of %s are drawn.", brief.Count(maxDrawnLinks), brief.Count(len(all)))
	}
	f.sheet = sheet{"graph", "element,agent,to,x,y,perron,message_bits,one_way", func(row rowFunc) {
		for k, a := range r.Agents {
			row("agent", a.Name, "", points[k][0], points[k][1], a.Perron, "", "")
		}
		for _, e := range all {
			row("link", r.Agents[e.From].Name, r.Agents[e.To].Name, "", "", "", e.Weight, e.OneWay)
		}
	}}
	return f
}

// hostsOf lists the agents' hosts, if each can have a look of its own.
func hostsOf(r *network.Result) (hosts []string) {
	for _, a := range r.Agents {
		if a.Host != "" && !slices.Contains(hosts, a.Host) {
			if hosts = append(hosts, a.Host); len(hosts) > chart.Shapes {
				return nil
			}
		}
	}
	return hosts
}

// edges has one for each pair of linked agents, weighted by the message bits in both
// directions, busiest first. Requests travel against a one-way link, and count towards it.
func edges(r *network.Result) []chart.Edge {
	var all []chart.Edge
	between := map[[2]int]int{}
	pair := func(a, b int) [2]int { return [2]int{min(a, b), max(a, b)} }
	for k, in := range r.Graph.In {
		for _, link := range in {
			if i, found := between[pair(link.From, k)]; found {
				all[i].OneWay = false
				continue
			}
			between[pair(link.From, k)] = len(all)
			all = append(all, chart.Edge{From: link.From, To: k, OneWay: true})
		}
	}
	index := make(map[string]int, len(r.Agents))
	for k, a := range r.Agents {
		index[a.Name] = k
	}
	for _, link := range ledgerOf(r).Links {
		from, knownSender := index[link.From]
		to, knownReceiver := index[link.To]
		if i, found := between[pair(from, to)]; found && knownSender && knownReceiver {
			all[i].Weight += link.Message
		}
	}
	slices.SortStableFunc(all, func(a, b chart.Edge) int { return cmp.Compare(b.Weight, a.Weight) })
	return all
}
