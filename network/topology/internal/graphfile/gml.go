package graphfile

import (
	"errors"
	"fmt"
	"html"
	"strings"
)

// parseGML reads the Graph Modelling Language: pairs of a key and a value, which may be a list of pairs.
func parseGML(content string) (*document, error) {
	doc := &document{}
	scanner := gmlScanner{rest: content, line: 1}
	graphs := 0
	for open := []string{""}; ; { // the paths of the open lists, such as "/graph/node"
		within := open[len(open)-1]
		key := scanner.next()
		switch {
		case key == "" && within != "":
			return nil, fmt.Errorf("line %d: the file ends inside the GML list %.60q; check that it is whole, and close each [ with ]",
				scanner.line, within[1:])
		case key == "" && graphs == 0:
			return nil, errors.New("it has no GML \"graph [ ... ]\"; if it is in another format, change its extension")
		case key == "":
			for i := range doc.edges {
				doc.edges[i].directed = doc.directed
			}
			return doc, nil
		case key == "]" && within != "":
			open = open[:len(open)-1]
			continue
		}
		line, value := scanner.line, scanner.next()
		if strings.ContainsAny(key, `[]"/`) || len(key) > 254 || value == "" || value == "]" {
			return nil, fmt.Errorf("line %d: %.60q does not begin a GML key and value; "+
				"check the brackets and quotes up to there, and quote text that has spaces", line, key)
		}
		key = strings.ToLower(key)
		if value != "[" {
			doc.setGML(within, key, html.UnescapeString(strings.Trim(value, `"`)))
			continue
		}

		if open = append(open, within+"/"+key); len(open) > maxNesting {
			return nil, fmt.Errorf("line %d: lists are nested deeper than the limit of %d; flatten them", line, maxNesting)
		}
		switch open[len(open)-1] {
		case "/graph":
			if graphs++; graphs > 1 {
				return nil, fmt.Errorf("line %d: a second graph begins; keep one graph in a file", line)
			}
		case "/graph/node":
			doc.nodes = append(doc.nodes, node{line: line})
		case "/graph/edge":
			doc.edges = append(doc.edges, edge{line: line})
		}
		if err := doc.checkGrowth(); err != nil {
			return nil, err
		}
	}
}

func (doc *document) setGML(within, key, value string) {
	switch within {
	case "/graph":
		if key == "directed" {
			doc.directed = value == "1" || strings.EqualFold(value, "true")
		}
	case "/graph/node", "/graph/node/graphics":
		n := &doc.nodes[len(doc.nodes)-1]
		if n.set(key, value); key == "id" {
			n.id = value
		}
	case "/graph/edge":
		switch e := &doc.edges[len(doc.edges)-1]; key {
		case "source":
			e.source = value
		case "target":
			e.target = value
		}
	}
}

type gmlScanner struct {
	rest string
	line int
}

// next returns a bracket, a string with its quotes, or a word; or "" at the end.
func (s *gmlScanner) next() string {
	for s.rest != "" {
		size, skip := 1, false
		switch s.rest[0] {
		case ' ', '\t', '\n':
			skip = true
		case '#':
			size, skip = strings.IndexByte(s.rest, '\n'), true
		case '"':
			inside, _, _ := strings.Cut(s.rest[1:], `"`)
			size = min(len(inside)+2, len(s.rest))
		case '[', ']':
		default:
			size = strings.IndexAny(s.rest, " \t\n[]\"")
		}
		if size < 0 {
			size = len(s.rest)
		}
		token := s.rest[:size]
		s.rest, s.line = s.rest[size:], s.line+strings.Count(token, "\n")
		if !skip {
			return token
		}
	}
	return ""
}
