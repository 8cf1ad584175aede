package graphfile

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// parseGraphML reads GraphML, with the labels that Gephi, NetworkX and yEd write.
// Nested graphs are flattened.
func parseGraphML(content string) (*document, error) {
	decoder := xml.NewDecoder(strings.NewReader(content))
	// The text is UTF-8 by now, whatever its declaration says.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	reader := graphMLReader{attributes: map[string]string{}, open: []graphMLElement{{node: -1}}}
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, fmt.Errorf("%w; check that the file is whole, and is GraphML", err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			line, _ := decoder.InputPos()
			if err := reader.start(token, line); err != nil {
				return nil, fmt.Errorf("line %d: %w", line, err)
			}
		case xml.CharData:
			reader.text = append(reader.text, token...)
		case xml.EndElement:
			reader.takeText()
			reader.open = reader.open[:len(reader.open)-1]
		}
	}
	if reader.graphs == 0 {
		return nil, errors.New("it has no GraphML <graph> element; if it is in another format, change its extension")
	}
	return &reader.document, nil
}

type graphMLReader struct {
	document
	attributes map[string]string // the name of each <key>, by id
	open       []graphMLElement  // outermost first, under one that stands for the file
	text       []byte            // since the last tag
	graphs     int               // at the top level
}

// graphMLElement is what holds inside an element.
type graphMLElement struct {
	node      int    // that it describes, or -1
	directed  bool   // the default for edges
	attribute string // of the node, whose value is the element's text
}

func (r *graphMLReader) start(tag xml.StartElement, line int) error {
	get := func(name string) string {
		for _, attribute := range tag.Attr {
			if attribute.Name.Local == name {
				return strings.TrimSpace(attribute.Value)
			}
		}
		return ""
	}
	r.takeText()
	element := r.open[len(r.open)-1]
	element.attribute = ""
	switch tag.Name.Local {
	case "key":
		r.attributes[get("id")] = get("attr.name")
	case "graph":
		if element.node < 0 {
			if r.graphs++; r.graphs > 1 {
				return errors.New("a second graph begins; keep one graph in a file")
			}
		}
		element.node, element.directed = -1, strings.EqualFold(get("edgedefault"), "directed")
		r.directed = r.directed || element.directed
	case "node":
		element.node = len(r.nodes)
		r.nodes = append(r.nodes, node{line: line, id: get("id")})
	case "edge":
		directed, err := strconv.ParseBool(get("directed"))
		if err != nil {
			directed = element.directed
		}
		element.node = -1
		r.edges = append(r.edges, edge{line: line, source: get("source"), target: get("target"), directed: directed})
	case "hyperedge":
		return errors.New("a hyperedge is not a link between two agents; replace it with edges")
	case "data":
		element.attribute = cmp.Or(r.attributes[get("key")], get("key"))
	case "NodeLabel":
		element.attribute = "label"
	}
	if r.open = append(r.open, element); len(r.open) > maxNesting {
		return fmt.Errorf("elements are nested deeper than the limit of %d; flatten them", maxNesting)
	}
	return r.checkGrowth()
}

// takeText gives the text since the last tag to the attribute that it belongs to, if any.
func (r *graphMLReader) takeText() {
	if element := r.open[len(r.open)-1]; element.node >= 0 && element.attribute != "" {
		r.nodes[element.node].set(element.attribute, string(r.text))
	}
	r.text = r.text[:0]
}
