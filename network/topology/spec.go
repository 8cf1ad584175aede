package topology

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"actc/internal/text"
)

// Spec is the graph key of a scenario. Exactly one of Edges, File, Kind and Weights is set.
type Spec struct {
	// Edges are pairs of names. If Directed, the first sends to the second.
	Edges [][]string `yaml:"edges,omitempty" json:"edges,omitempty"`

	// File holds an edge list, GML, GraphML, DOT, or positions.
	File string `yaml:"file,omitempty" json:"file,omitempty"`
	// Radius links the agents at most this far apart, for a file of positions or kind geometric.
	Radius float64 `yaml:"radius,omitempty" json:"radius,omitempty"`

	// Kind is ring, path, star, grid, complete, regular, erdos-renyi, geometric or bollobas-riordan.
	Kind   string `yaml:"kind,omitempty" json:"kind,omitempty"`
	Agents int    `yaml:"agents,omitempty" json:"agents,omitempty"`
	// Degree is each agent's neighbours (regular), or the links that each newcomer makes (bollobas-riordan).
	Degree int `yaml:"degree,omitempty" json:"degree,omitempty"`
	// Probability is that of each link (erdos-renyi).
	Probability float64 `yaml:"probability,omitempty" json:"probability,omitempty"`
	// Rows is the height of a grid.
	Rows int `yaml:"rows,omitempty" json:"rows,omitempty"`

	// Weights is the combination matrix itself: Weights[l][k] is a_lk, and columns sum to 1.
	Weights [][]float64 `yaml:"weights,omitempty" json:"weights,omitempty"`

	// Directed makes links one-way.
	Directed bool `yaml:"directed,omitempty" json:"directed,omitempty"`
	// Rule is relative-degree, uniform or metropolis.
	// The default is uniform if some link has no reverse, and otherwise relative-degree.
	Rule string `yaml:"rule,omitempty" json:"rule,omitempty"`
	// KeepLargest keeps the largest component of a graph that would be refused as not connected.
	KeepLargest bool `yaml:"keep_largest,omitempty" json:"keep_largest,omitempty"`
}

// Build makes the graph that s describes. The seed fixes the random kinds.
// Every error is a fault of the input, and names its key and the remedy.
func (s Spec) Build(seed uint64) (*Graph, error) {
	s.Kind, s.Rule = keyword(s.Kind), keyword(s.Rule)
	if err := s.check(); err != nil {
		return nil, err
	}
	var g *Graph
	var err error
	switch {
	case s.Weights != nil:
		return fromMatrix(s.Weights)
	case s.Kind != "":
		g, err = s.generate(seed)
	case s.File != "":
		g, err = s.fromFile()
	default:
		g, err = s.fromEdges()
	}
	if err != nil {
		return nil, err
	}
	if err := weigh(g, s.Rule); err != nil {
		return nil, err
	}
	return g, nil
}

// keyword gives one spelling to "Erdős–Rényi", "erdos_renyi" and their like.
func keyword(word string) string {
	plain := strings.NewReplacer("_", "-", " ", "-", "–", "-", "ő", "o", "ö", "o", "é", "e", "á", "a")
	return plain.Replace(strings.ToLower(strings.TrimSpace(word)))
}

// check refuses missing and surplus keys, and values that are wrong for any source.
func (s Spec) check() error {
	sources := present([]key{{"edges", len(s.Edges) > 0}, {"file", s.File != ""}, {"kind", s.Kind != ""}, {"weights", s.Weights != nil}})
	if len(sources) == 0 {
		return errors.New("graph: no links are given; set one of graph.edges, graph.file, graph.kind and graph.weights")
	}
	if len(sources) > 1 {
		return fmt.Errorf("graph.%s and graph.%s are both set; keep one", sources[0], sources[1])
	}

	source, takes := "graph."+sources[0], []string{"directed", "rule", "keep_largest"}
	switch sources[0] {
	case "file":
		takes = append(takes, "radius")
	case "weights":
		takes = []string{"directed"}
	case "kind":
		kind, known := kinds[s.Kind]
		if !known {
			return unknown("kind", s.Kind, kinds)
		}
		source, takes = "graph.kind "+s.Kind, append([]string{"agents", "rule"}, kind.keys...)
	}
	for _, name := range present([]key{
		{"radius", s.Radius != 0}, {"agents", s.Agents != 0}, {"degree", s.Degree != 0},
		{"probability", s.Probability != 0}, {"rows", s.Rows != 0},
		{"directed", s.Directed}, {"rule", s.Rule != ""}, {"keep_largest", s.KeepLargest},
	}) {
		if !slices.Contains(takes, name) {
			return fmt.Errorf("graph.%s does not apply to %s, which takes %s; remove it", name, source, strings.Join(takes, ", "))
		}
	}

	if _, known := rules[s.Rule]; !known && s.Rule != "" {
		return unknown("rule", s.Rule, rules)
	}
	if !(s.Radius >= 0) || math.IsInf(s.Radius, 0) {
		return fmt.Errorf("graph.radius is %v; give a finite distance above 0", s.Radius)
	}
	return nil
}

type key struct {
	name string
	set  bool
}

func present(keys []key) []string {
	var names []string
	for _, k := range keys {
		if k.set {
			names = append(names, k.name)
		}
	}
	return names
}

func unknown[T any](key, value string, table map[string]T) error {
	known := slices.Sorted(maps.Keys(table))
	return fmt.Errorf("graph.%s %q is not known (the nearest is %s); use one of %s",
		key, value, text.Nearest(value, known), strings.Join(known, ", "))
}
