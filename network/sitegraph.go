package network

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"actc/internal/random"
	"actc/network/topology"
)

// heavyShare is how many times the mean leverage an agent may have before it gets more links.
const heavyShare = 4

// buildGraph makes the scenario's own graph, with this many agents if it is of a kind that gives none.
func (e *experiment) buildGraph(agents int) (err error) {
	spec := e.scenario.Graph
	if spec.Kind != "" {
		spec.Agents = cmp.Or(spec.Agents, agents)
	}
	if spec.Weights == nil {
		spec.Rule = cmp.Or(spec.Rule, "uniform")
	}
	e.graph, err = spec.Build(e.seed)
	return err
}

// link makes a graph for agents that the tables have named.
func (e *experiment) link(names []string) error {
	if len(names) == 1 {
		e.notes = append(e.notes, "there is one agent, so nothing is sent; --site or --agents makes a network")
	}
	if e.scenario.Graph.Kind == "" {
		e.graph, e.tables.ownGraph = topology.Mixing(names, e.seed), true
		return nil
	}
	if err := e.buildGraph(len(names)); err != nil {
		return err
	}
	e.graph.Names = names
	return nil
}

// linkHeavyAgents gives an agent that holds much of the data links in proportion, unless
// the user chose the graph. Through four links among hundreds, its rows could not have their due weight.
func (e *experiment) linkHeavyAgents() error {
	t, n := e.tables, len(e.graph.Names)
	if !t.ownGraph || floats.Max(t.leverage)*float64(n) <= heavyShare {
		return nil
	}
	var edges [][]string
	link := func(k, l int) { edges = append(edges, []string{strconv.Itoa(k), strconv.Itoa(l % n)}) }
	for k, heard := range e.graph.In {
		for _, from := range heard {
			link(k, from.From)
		}
		if share := t.leverage[k] * float64(n); share > heavyShare {
			extra := min(int(2*share), n-1)
			for i := range extra {
				link(k, k+1+i*(n-1)/extra)
			}
		}
	}
	graph, err := topology.Spec{Edges: edges, Rule: "uniform"}.Build(e.seed)
	if err != nil {
		return badInput(err)
	}
	graph.Names, graph.Notes = e.graph.Names, e.graph.Notes
	e.graph = graph
	return nil
}

// perronFromDegrees spares tables the consensus while every link of an undirected graph works. The
// weights then follow from the degrees, and on a thin graph the consensus would cost more than learning.
func (c *coordinator) perronFromDegrees() bool {
	run := c.run
	known := c.tables != nil && c.allocation == nil && !c.graph.Directed && c.scenario.Graph.Weights == nil && c.scenario.Consensus == "" &&
		!slices.Contains(run.Down, true) && slices.Max(run.LeftOut) == 0
	if known {
		run.Perron, run.PerronCurrent = c.graph.Perron(), true
	}
	return known
}

// degreeWeights is the Perron vector under the uniform rule, and a rough guide under others.
func degreeWeights(g *topology.Graph) []float64 {
	total := float64(len(g.In) + g.Links())
	return mapped(g.In, func(heard []topology.Link) float64 { return float64(len(heard)+1) / total })
}

// relaxation estimates the rounds in which combining shrinks a disagreement by e, or returns
// about limit if it takes longer.
func relaxation(g *topology.Graph, limit int) float64 {
	const shrinkings = 4
	values, next := make([]float64, len(g.In)), make([]float64, len(g.In))
	for k := range values {
		values[k] = random.Key(0).With(uint64(k)).Float()
	}
	rounds := 0
	for range 2 { // the first time only lets the quick modes die
		goal := (floats.Max(values) - floats.Min(values)) * math.Exp(-shrinkings)
		for rounds = 0; rounds < shrinkings*limit && floats.Max(values)-floats.Min(values) > max(goal, 1e-12); rounds++ {
			for k, heard := range g.In {
				next[k] = g.Self[k] * values[k]
				for _, link := range heard {
					next[k] += link.Weight * values[link.From]
				}
			}
			values, next = next, values
		}
	}
	return float64(rounds) / shrinkings
}
