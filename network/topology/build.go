package topology

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"

	"actc/internal/text"
	"actc/network/topology/internal/draft"
	"actc/network/topology/internal/graphfile"
)

func (s Spec) fromFile() (*Graph, error) {
	content, err := text.ReadFile(s.File, graphfile.MaxBytes)
	if err != nil {
		return nil, fmt.Errorf("graph.file: %w", err)
	}
	g, err := s.fromText(string(content))
	if err != nil {
		return nil, fmt.Errorf("graph.file %s: %w", s.File, err)
	}
	return g, nil
}

func (s Spec) fromText(content string) (*Graph, error) {
	d, err := graphfile.Parse(s.File, content, graphfile.Options{Directed: s.Directed, Radius: s.Radius})
	if err != nil {
		return nil, err
	}
	return connected(d, s.KeepLargest, func() string {
		if s.Radius > 0 {
			return d.RadiusAdvice()
		}
		return cmp.Or(d.Remedy, "add links")
	})
}

func (s Spec) fromEdges() (*Graph, error) {
	d := &draft.Graph{}
	for i, edge := range s.Edges {
		if len(edge) != 2 || strings.TrimSpace(edge[0]) == "" || strings.TrimSpace(edge[1]) == "" {
			return nil, fmt.Errorf("graph.edges: entry %d is %.60q; write each link as two names, such as [1, 2]", i+1, edge)
		}
		d.Link(d.Agent(strings.TrimSpace(edge[0])), d.Agent(strings.TrimSpace(edge[1])), s.Directed)
		if err := d.CheckGrowth(); err != nil {
			return nil, fmt.Errorf("graph.edges: %w", err)
		}
	}
	d.NoteLookalikes()
	d.SortByValue()
	g, err := connected(d, s.KeepLargest, func() string { return "add links" })
	if err != nil {
		return nil, fmt.Errorf("graph.edges: %w", err)
	}
	return g, nil
}

// connected returns the draft's graph if it is strongly connected. If not, it returns the
// largest component or, unless keepLargest, an error that offers the remedy.
func connected(d *draft.Graph, keepLargest bool, remedy func() string) (*Graph, error) {
	g := unweighted(d)
	if err := draft.CheckSize(len(g.In), float64(g.Links())); err != nil {
		return nil, err
	}
	components := g.Components(nil)
	if len(components) == 1 {
		return g, nil
	}
	if !keepLargest {
		return nil, fmt.Errorf("%s; %s, or keep only the largest component with graph.keep_largest: true (--keep-largest for fit)",
			describeSplit(g, components), remedy())
	}
	d.Notef("kept the largest of %s: %s of %s",
		text.Counted(len(components), "component"), humanize.Comma(int64(len(components[0]))), text.Counted(len(g.In), "agent"))
	d.Keep(components[0])
	return unweighted(d), nil
}

// describeSplit gives the sizes of the components, and names agents cut off from the largest.
func describeSplit(g *Graph, components [][]int) string {
	anchor := components[0][0]
	reached, _ := breadthFirst(g.Out(), anchor)
	relation := "cannot be reached from"
	isReached := make([]bool, len(g.In))
	if len(reached) == len(g.In) {
		relation, reached = "cannot reach", components[0]
	}
	for _, k := range reached {
		isReached[k] = true
	}
	var cutOff []string
	for k, name := range g.Names {
		if !isReached[k] {
			cutOff = append(cutOff, name)
		}
	}
	sizes := make([]string, len(components))
	for i, members := range components[:min(len(components), draft.MostListed)] {
		sizes[i] = fmt.Sprintf("%s with %q", humanize.Comma(int64(len(members))), g.Names[members[0]])
	}
	return fmt.Sprintf("the graph is not strongly connected: %s %s %s agent %q; it has %s, of size %s",
		english.PluralWord(len(cutOff), "agent", ""), draft.Quote(cutOff), relation, g.Names[anchor],
		text.Counted(len(components), "component"), text.List(sizes, draft.MostListed))
}

// unweighted returns the draft's agents and distinct links, with all weights zero.
func unweighted(d *draft.Graph) *Graph {
	sizes := make([]int, len(d.Names))
	for _, a := range d.Arcs {
		sizes[a.To]++
	}
	heard := carve[int32](sizes)
	for _, a := range d.Arcs {
		heard[a.To] = append(heard[a.To], a.From)
	}
	for k := range heard {
		slices.Sort(heard[k])
		heard[k] = slices.Compact(heard[k])
		sizes[k] = len(heard[k])
	}
	g := &Graph{
		Names:     d.Names,
		In:        carve[Link](sizes),
		Self:      make([]float64, len(d.Names)),
		Positions: d.Positions,
		Notes:     d.Notes,
		aliases:   d.Aliases,
	}
	for k := range heard {
		for _, l := range heard[k] {
			g.In[k] = append(g.In[k], Link{From: int(l)})
		}
	}
	_, _, g.Directed = g.oneWay()
	return g
}
