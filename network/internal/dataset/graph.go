package dataset

import (
	"cmp"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"actc/network/internal/experiment"
	"actc/network/internal/input"
	"actc/network/topology"
)

// heavyLeverage is how many times the mean leverage an agent may have before it gets more links.
const heavyLeverage = 4

// GivenGraph builds the scenario's graph, or returns nil if it has none or waits for the number of sites or files.
func GivenGraph(v *experiment.Variant) (*topology.Graph, error) {
	g, agents := v.Scenario.Graph, v.Scenario.Data.Agents
	given := g.File != "" || g.Kind != "" || g.Edges != nil || g.Weights != nil || g.Radius != 0 || g.KeepLargest || g.Rule != ""
	if !given || g.Kind != "" && cmp.Or(g.Agents, agents) == 0 {
		return nil, nil
	}
	return buildGraph(v, agents)
}

// buildGraph makes the scenario's own graph, with this many agents if it is of a kind that gives none.
func buildGraph(v *experiment.Variant, agents int) (*topology.Graph, error) {
	spec := v.Scenario.Graph
	if spec.Kind != "" {
		spec.Agents = cmp.Or(spec.Agents, agents)
	}
	if spec.Weights == nil {
		spec.Rule = cmp.Or(spec.Rule, "uniform")
	}
	return spec.Build(v.Seed)
}

// LinkHeavyAgents gives an agent that holds much of the data links in proportion, unless
// the user chose the graph. Through four links among hundreds, its rows could not have their due weight.
func (d *Dataset) LinkHeavyAgents(leverage []float64) (*topology.Graph, error) {
	n := len(d.Graph.Names)
	if !d.ownGraph || floats.Max(leverage)*float64(n) <= heavyLeverage {
		return d.Graph, nil
	}
	var edges [][]string
	link := func(k, l int) { edges = append(edges, []string{strconv.Itoa(k), strconv.Itoa(l % n)}) }
	for k, heard := range d.Graph.In {
		for _, from := range heard {
			link(k, from.From)
		}
		if relative := leverage[k] * float64(n); relative > heavyLeverage {
			extra := min(int(2*relative), n-1)
			for i := range extra {
				link(k, k+1+i*(n-1)/extra)
			}
		}
	}
	graph, err := topology.Spec{Edges: edges, Rule: "uniform"}.Build(d.seed)
	if err != nil {
		return nil, input.Bad(err)
	}
	graph.Names, graph.Notes = d.Graph.Names, d.Graph.Notes
	return graph, nil
}
