package topology

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"actc/internal/text"
)

const (
	maxFileBytes = 512 << 20
	maxNesting   = 100
)

var errNoAgents = errors.New("it names no agents; give a file with at least one link, such as the line \"1 2\"")

func (s Spec) fromFile() (*Graph, error) {
	content, err := text.ReadFile(s.File, maxFileBytes)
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
	d, err := s.read(content)
	if err != nil {
		return nil, err
	}
	if len(d.names) == 0 {
		return nil, errNoAgents
	}
	d.renameRepeats()
	d.sortByValue()
	return d.connected(s.KeepLargest, func() string {
		if s.Radius > 0 {
			return radiusAdvice(d.positions)
		}
		return "add links"
	})
}

func (s Spec) read(content string) (*draft, error) {
	var parse func(string) (*document, error)
	switch format := formatOf(s.File, content); format {
	case "GML":
		parse = parseGML
	case "GraphML":
		parse = parseGraphML
	case "DOT":
		parse = parseDOT
	case "":
		return s.readRows(content)
	default:
		return nil, fmt.Errorf("it is in %s format, which is not read; save it as an edge list, GML, GraphML or DOT", format)
	}
	if s.Radius > 0 {
		return nil, errors.New("graph.radius is for a file of positions, and this file gives its own links; remove graph.radius")
	}
	doc, err := parse(content)
	if err != nil {
		return nil, err
	}
	if s.Directed && !doc.directed && !slices.ContainsFunc(doc.edges, func(e edge) bool { return e.directed }) {
		return nil, errors.New("graph.directed is true, but the file says that its links run both ways; " +
			"remove graph.directed, or make the file directed")
	}
	return doc.draft()
}

// readRows reads an edge list or a list of positions.
func (s Spec) readRows(content string) (*draft, error) {
	rows, err := splitRows(content)
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, errNoAgents
	}
	if s.Radius == 0 {
		if looksLikePositions(rows) {
			if d, err := readPositions(rows); err == nil {
				return nil, errors.New("it holds positions and no links; " + radiusAdvice(d.positions))
			}
		}
		return readEdgeList(rows, s.Directed)
	}
	if s.Directed {
		return nil, errors.New("graph.directed does not apply to positions, whose links run both ways; remove it")
	}
	d, err := readPositions(rows)
	if err != nil {
		return nil, err
	}
	return d, d.linkWithin(s.Radius)
}

// formats are known by their extension, or else by how they open. Those after DOT are
// known only so that they are refused, rather than misread as edge lists.
var formats = []struct {
	name       string
	extensions []string
	opening    *regexp.Regexp
}{
	{"GML", []string{".gml"}, regexp.MustCompile(`(?i)^(?:\s|(?:#|creator\s|version\s|comment\s).*)*graph\s*\[`)},
	{"GraphML", []string{".graphml"}, regexp.MustCompile(`(?is)^\s*(?:<[?!].*)?<(?:\w+:)?graphml`)},
	{"DOT", []string{".dot", ".gv"}, regexp.MustCompile(`(?is)^(?:\s|(?:#|//)[^\n]*\n|/\*.*?\*/)*(?:strict\s+)?(?:di)?graph\b\s*(?:"[^"]*"|[^\s{]*)\s*\{`)},
	{"another XML", []string{".gexf"}, regexp.MustCompile(`^\s*<(?:\?xml|gexf|!)`)},
	{"JSON", []string{".json"}, regexp.MustCompile(`^\s*(?:\{|\[\s*[\[{])`)},
	{"Pajek", nil, regexp.MustCompile(`(?i)^(?:\s|%[^\n]*\n)*\*(?:vertices|network)\s`)},
	{"adjacency list", []string{".adjlist"}, nil},
}

// formatOf names the format of a file, or returns "" for plain rows.
func formatOf(path, content string) string {
	extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
	for _, format := range formats {
		if slices.Contains(format.extensions, extension) {
			return format.name
		}
	}
	for _, format := range formats {
		if format.opening != nil && format.opening.MatchString(content[:min(len(content), 1<<16)]) {
			return format.name
		}
	}
	return ""
}
