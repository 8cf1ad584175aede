// Package graphfile reads the files that hold graphs: edge lists, positions, GML, GraphML and DOT.
//
// Edge lists and positions have no standard, so their shape is inferred. What is assumed goes into
// the graph's notes, and a file with two sound readings is refused with both.
package graphfile

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"actc/internal/text"
	"actc/network/topology/internal/draft"
)

const (
	// MaxBytes bounds a file, unpacked: 512 MiB, or 64 MiB with 32-bit addresses.
	MaxBytes   = 8 << (20 + 3*strconv.IntSize/32)
	maxNesting = 100
)

var errNoAgents = errors.New("it names no agents; give a file with at least one link, such as the line \"1 2\"")

// Options are what the user said about a file.
type Options struct {
	Directed bool
	Radius   float64 // if above 0, the file holds positions
}

// Parse reads the content of the file at path. The graph has an agent at least, and no name twice.
func Parse(path, content string, o Options) (*draft.Graph, error) {
	d, err := o.read(formatOf(path, content), content)
	if err != nil {
		return nil, err
	}
	if len(d.Names) == 0 {
		return nil, errNoAgents
	}
	if i := slices.IndexFunc(d.Names, text.Garbled); i >= 0 {
		d.Notef("the graph file may not be in a Western code page, as %.60q shows; save it as UTF-8", d.Names[i])
	}
	d.RenameRepeats()
	d.NoteLookalikes()
	d.SortByValue()
	return d, nil
}

func (o Options) read(format, content string) (*draft.Graph, error) {
	var parse func(string) (*document, error)
	switch format {
	case "GML":
		parse = parseGML
	case "GraphML":
		parse = parseGraphML
	case "DOT":
		parse = parseDOT
	case "":
		return o.readRows(content)
	default:
		return nil, fmt.Errorf("it is in %s format, which is not read; save it as an edge list, GML, GraphML or DOT", format)
	}
	if o.Radius > 0 {
		return nil, errors.New("graph.radius is for a file of positions, and this file gives its own links; remove graph.radius")
	}
	doc, err := parse(content)
	if err != nil {
		return nil, err
	}
	if o.Directed && !doc.directed && !slices.ContainsFunc(doc.edges, func(e edge) bool { return e.directed }) {
		return nil, errors.New("graph.directed is true, but the file says that its links run both ways; " +
			"remove graph.directed, or make the file directed")
	}
	return doc.draft()
}

// readRows reads an edge list or a list of positions.
func (o Options) readRows(content string) (*draft.Graph, error) {
	sheet, err := split(content)
	if err != nil {
		return nil, err
	}
	if len(sheet.rows) == 0 {
		return nil, errNoAgents
	}
	if o.Radius == 0 {
		if looksLikePositions(sheet) {
			if d, err := readPositions(sheet); err == nil {
				return nil, errors.New("it holds positions and no links; " + d.RadiusAdvice())
			}
		}
		return readEdgeList(sheet, o.Directed)
	}
	if o.Directed {
		return nil, errors.New("graph.directed does not apply to positions, whose links run both ways; remove it")
	}
	d, err := readPositions(sheet)
	if err != nil {
		return nil, err
	}
	return d, d.LinkWithin(o.Radius)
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
	{"Python list", nil, regexp.MustCompile(`^\s*(?:\[\s*|(?:\([^()]*\), *){2})\(`)},
	{"Pajek", nil, regexp.MustCompile(`(?i)^(?:\s|%[^\n]*\n)*\*(?:vertices|network)\s`)},
	{"DIMACS", nil, regexp.MustCompile(`^(?:\s|c\b[^\n]*\n)*p +[a-z]+ +\d+ +\d+\s+(?:c\b[^\n]*\s+)*[aen] `)},
	{"adjacency list", []string{".adjlist"}, nil},
	{"METIS", []string{".metis"}, nil},
	{"SIF", []string{".sif"}, nil},
	{"TGF", []string{".tgf"}, nil},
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
