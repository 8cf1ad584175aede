package graphfile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"actc/network/topology/internal/draft"
)

// The DOT parser recurses along nested subgraphs and chained edges, so these bound its stack.
const (
	maxDOTBytes     = 16 << 20
	maxDOTSubgraphs = draft.MaxAgents
)

// parseDOT reads Graphviz's language. Its ids are names already, so labels are only aliases.
func parseDOT(content string) (*document, error) {
	if len(content) > maxDOTBytes || strings.Count(content, "{") > maxDOTSubgraphs {
		return nil, fmt.Errorf("it is over DOT's limit of %d MiB or %s subgraphs; save it as an edge list",
			maxDOTBytes>>20, humanize.Comma(maxDOTSubgraphs))
	}
	file, err := dot.ParseString(content + "\n") // a comment must end its line
	if err != nil {
		return nil, fmt.Errorf("it is not valid DOT: %.300s; correct it there, and quote names that are not plain words", err.Error())
	}
	if len(file.Graphs) != 1 {
		return nil, fmt.Errorf("it holds %d graphs; keep one graph in a file", len(file.Graphs))
	}
	reader := dotReader{document: document{directed: file.Graphs[0].Directed}, index: map[string]int{}}
	if _, err := reader.vertex(&ast.Subgraph{Stmts: file.Graphs[0].Stmts}, dotScope{}); err != nil {
		return nil, err
	}
	return &reader.document, nil
}

type dotReader struct {
	document
	index map[string]int // of the nodes, by id
}

type dotScope struct {
	depth int
	dir   string // the default of the edge attribute
}

// vertex reads a node or a subgraph, and returns the nodes that it stands for at the end of an edge.
func (r *dotReader) vertex(v ast.Vertex, scope dotScope) ([]int, error) {
	subgraph, nested := v.(*ast.Subgraph)
	if !nested {
		return []int{r.node(v.(*ast.Node), nil)}, nil
	}
	if scope.depth++; scope.depth > maxNesting {
		return nil, fmt.Errorf("subgraphs are nested deeper than the limit of %d; flatten them", maxNesting)
	}
	var members []int
	for _, statement := range subgraph.Stmts {
		var more []int
		var err error
		switch statement := statement.(type) {
		case *ast.NodeStmt:
			more = []int{r.node(statement.Node, statement.Attrs)}
		case *ast.Subgraph:
			more, err = r.vertex(statement, scope)
		case *ast.EdgeStmt:
			more, err = r.chain(statement, scope)
		case *ast.AttrStmt:
			if statement.Kind == ast.EdgeKind {
				scope.dir = dotAttribute(statement.Attrs, "dir", scope.dir)
			}
		}
		if err != nil {
			return nil, err
		}
		members = append(members, more...)
	}
	slices.Sort(members)
	return slices.Compact(members), r.checkGrowth()
}

// chain reads a statement such as a -> {b c} -> d, and returns its nodes.
func (r *dotReader) chain(statement *ast.EdgeStmt, scope dotScope) ([]int, error) {
	sources, err := r.vertex(statement.From, scope)
	if err != nil {
		return nil, err
	}
	members := slices.Clone(sources)
	dir := dotAttribute(statement.Attrs, "dir", scope.dir)
	directed := r.directed && dir != "both" && dir != "none"
	for step := statement.To; step != nil; step = step.To {
		targets, err := r.vertex(step.Vertex, scope)
		if err != nil {
			return nil, err
		}
		if err := draft.CheckSize(len(r.nodes), float64(len(r.edges))+float64(len(sources))*float64(len(targets))); err != nil {
			return nil, err
		}
		for _, from := range sources {
			for _, to := range targets {
				e := edge{source: r.nodes[from].id, target: r.nodes[to].id, directed: directed}
				if dir == "back" {
					e.source, e.target = e.target, e.source
				}
				r.edges = append(r.edges, e)
			}
		}
		members, sources = append(members, targets...), targets
	}
	return members, nil
}

func (r *dotReader) node(n *ast.Node, attributes []*ast.Attr) int {
	id := unquoteDOT(n.ID)
	k, known := r.index[id]
	if !known {
		k = len(r.nodes)
		r.index[id] = k
		r.nodes = append(r.nodes, node{id: id})
	}
	r.nodes[k].alias = dotAttribute(attributes, "label", r.nodes[k].alias)
	if x, y, found := strings.Cut(dotAttribute(attributes, "pos", ""), ","); found {
		r.nodes[k].set("x", x)
		r.nodes[k].set("y", strings.TrimSuffix(y, "!"))
	}
	return k
}

func dotAttribute(attributes []*ast.Attr, key, otherwise string) string {
	for _, attribute := range slices.Backward(attributes) {
		if unquoteDOT(attribute.Key) == key {
			return unquoteDOT(attribute.Val)
		}
	}
	return otherwise
}

func unquoteDOT(id string) string {
	if len(id) < 2 || id[0] != '"' {
		return id
	}
	return strings.ReplaceAll(id[1:len(id)-1], `\"`, `"`)
}
