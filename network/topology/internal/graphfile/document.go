package graphfile

import (
	"cmp"
	"fmt"
	"strings"

	"actc/network/topology/internal/draft"
)

// document is what GML, GraphML and DOT share: nodes with attributes, and edges between their ids.
type document struct {
	directed bool
	nodes    []node
	edges    []edge
}

type node struct {
	line  int
	id    string
	label string // names the agent, in place of the id
	alias string // another name that sites may use; by default, the id
	x, y  string
}

type edge struct {
	line           int
	source, target string
	directed       bool
}

// set records an attribute, if it is one that names or places the node.
func (n *node) set(attribute, value string) {
	value = strings.TrimSpace(value)
	switch strings.ToLower(attribute) {
	case "label":
		n.label = cmp.Or(value, n.label)
	case "name":
		n.label = cmp.Or(n.label, value)
	case "x", "longitude", "lon":
		n.x = value
	case "y", "latitude", "lat":
		n.y = value
	}
}

// checkGrowth stops a parser whose document is over the limits.
func (doc *document) checkGrowth() error {
	return draft.CheckSize(len(doc.nodes), float64(len(doc.edges)))
}

func (doc *document) draft() (*draft.Graph, error) {
	d := &draft.Graph{}
	byID := make(map[string]int, len(doc.nodes))
	for k, n := range doc.nodes {
		if n.id == "" {
			return nil, fmt.Errorf("line %d: a node has no id; give it one", n.line)
		}
		if first, repeated := byID[n.id]; repeated {
			return nil, fmt.Errorf("line %d: node id %.60q is already used on line %d; give each node its own",
				n.line, n.id, doc.nodes[first].line)
		}
		byID[n.id] = k
		d.Names = append(d.Names, strings.Clone(cmp.Or(n.label, n.id)))
		d.Aliases = append(d.Aliases, strings.Clone(cmp.Or(n.alias, n.id)))
		x, hasX := draft.Number(n.x)
		y, hasY := draft.Number(n.y)
		if hasX && hasY {
			d.Positions = append(d.Positions, [2]float64{x, y})
		}
	}
	if len(d.Positions) < len(d.Names) {
		d.Positions = nil
	}
	for _, e := range doc.edges {
		for _, id := range []string{e.source, e.target} {
			if _, known := byID[id]; !known {
				return nil, fmt.Errorf("line %d: an edge ends at %.60q, which is no node's id; "+
					"add that node, or correct the edge's source and target", e.line, id)
			}
		}
		d.Link(byID[e.source], byID[e.target], e.directed)
	}
	return d, nil
}
