package topology

import (
	"cmp"
	"fmt"
	"strings"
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
func (doc *document) checkGrowth() error { return checkSize(len(doc.nodes), float64(len(doc.edges))) }

func (doc *document) draft() (*draft, error) {
	d := &draft{}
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
		d.names = append(d.names, strings.Clone(cmp.Or(n.label, n.id)))
		d.aliases = append(d.aliases, strings.Clone(cmp.Or(n.alias, n.id)))
		x, hasX := number(n.x)
		y, hasY := number(n.y)
		if hasX && hasY {
			d.positions = append(d.positions, [2]float64{x, y})
		}
	}
	if len(d.positions) < len(d.names) {
		d.positions = nil
	}
	for _, e := range doc.edges {
		for _, id := range []string{e.source, e.target} {
			if _, known := byID[id]; !known {
				return nil, fmt.Errorf("line %d: an edge ends at %.60q, which is no node's id; "+
					"add that node, or correct the edge's source and target", e.line, id)
			}
		}
		d.link(byID[e.source], byID[e.target], e.directed)
	}
	return d, nil
}
