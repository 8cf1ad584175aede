// Package strictyaml reads YAML into structs and refuses whatever it would have to
// guess at, with messages that give the line, the key, the value and the remedy.
package strictyaml

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

const (
	// MaxValues bounds the size of a document, with its aliases expanded.
	MaxValues = 5_000_000
	maxDepth  = 32
)

// An Error is a fault at one place in a document.
type Error struct {
	// Line is 0 if it is not known.
	Line int
	// Path leads to the faulty value, as in "faults[0].agent". Problem then reads on from it.
	Path    string
	Problem string
}

func (e *Error) Error() string { return strings.TrimSpace(e.Path + " " + e.Problem) }

// Errorf reports a fault at node.
func Errorf(node *yaml.Node, format string, args ...any) *Error {
	return &Error{Line: node.Line, Problem: fmt.Sprintf(format, args...)}
}

// InFile puts the file's name before err, and the line if err has one.
func InFile(name string, err error) error {
	if e, ok := errors.AsType[*Error](err); ok && e.Line > 0 {
		return fmt.Errorf("%s:%d: %w", name, e.Line, err)
	}
	return fmt.Errorf("%s: %w", name, err)
}

// Parse returns the mapping that is the only document in data. No alias, merge key or
// repeated key is left in it, but branches may be shared.
func Parse(data []byte) (*yaml.Node, error) {
	// A node takes a hundred times the room of its text, so count before parsing.
	separators := 0
	for _, separator := range []string{",", "\n", "[", "{", "- "} {
		separators += bytes.Count(data, []byte(separator))
	}
	if separators > MaxValues {
		return nil, tooLarge(&yaml.Node{})
	}

	var root *yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	for {
		var document yaml.Node
		err := decoder.Decode(&document)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, syntaxError(err, data)
		}
		if len(document.Content) == 0 || isNull(document.Content[0]) {
			continue
		}
		if root != nil {
			return nil, Errorf(&document, "a second document starts here; keep one in each file")
		}
		root = document.Content[0]
	}
	if root == nil {
		return nil, errors.New(`the file is empty; write lines of the form "key: value"`)
	}
	if root.Kind != yaml.MappingNode {
		return nil, Errorf(root, `the file holds %s; write lines of the form "key: value"`, describe(root))
	}
	_, err := anchors{}.expand(root, 0)
	return root, err
}

var syntaxLine = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

func syntaxError(err error, data []byte) error {
	e := &Error{Problem: "not valid YAML: " + syntaxLine.ReplaceAllString(err.Error(), "")}
	if match := syntaxLine.FindStringSubmatch(err.Error()); match != nil {
		e.Line, _ = strconv.Atoi(match[1])
	}
	switch {
	case bytes.Contains(data, []byte("```")):
		e.Problem += "; remove the ``` lines around it"
	case bytes.ContainsRune(data, '\u00a0'):
		e.Problem += "; replace its no-break spaces (U+00A0) by plain ones"
	case bytes.Contains(data, []byte("\n\t")):
		e.Problem += "; indent with spaces, not tabs"
	default:
		e.Problem += "; check the indentation, brackets and quotes"
	}
	return e
}

func tooLarge(node *yaml.Node) error {
	return Errorf(node, "there are more than %d values, counting each use of an alias; write fewer", MaxValues)
}

// anchors holds the size of each anchored node that has been expanded.
type anchors map[*yaml.Node]int

// expand replaces the aliases under node by their targets, and returns how many values it then holds.
func (a anchors) expand(node *yaml.Node, depth int) (int, error) {
	if depth > maxDepth {
		return 0, Errorf(node, "lists and mappings nest more than %d deep; check the brackets", maxDepth)
	}
	size := 1
	for i, child := range node.Content {
		if child.Kind == yaml.AliasNode {
			if a[child.Alias] == 0 {
				return 0, Errorf(child, "the alias *%s is inside its own anchor; write the value out", child.Value)
			}
			node.Content[i] = child.Alias
			size += a[child.Alias]
		} else {
			childSize, err := a.expand(child, depth+1)
			if err != nil {
				return 0, err
			}
			size += childSize
		}
		if size > MaxValues {
			return 0, tooLarge(child)
		}
	}
	if node.Anchor != "" {
		a[node] = size
	}
	if node.Kind == yaml.MappingNode {
		return size, settleKeys(node)
	}
	return size, nil
}

// settleKeys refuses repeated keys, and replaces "<<" by the keys that it brings.
func settleKeys(mapping *yaml.Node) error {
	var content, sources []*yaml.Node
	lines := map[string]int{}
	for key, value := range pairs(mapping) {
		if key.Kind != yaml.ScalarNode {
			return Errorf(key, "%s is used as a key; write a name", describe(key))
		}
		if line, repeated := lines[key.Value]; repeated {
			return Errorf(key, "the key %s is repeated from line %d; keep one", describe(key), line)
		}
		lines[key.Value] = key.Line
		switch {
		case key.Tag != "!!merge":
			content = append(content, key, value)
		case value.Kind == yaml.SequenceNode:
			sources = append(sources, value.Content...)
		default:
			sources = append(sources, value)
		}
	}
	for _, source := range sources {
		if source.Kind != yaml.MappingNode {
			return Errorf(source, "<< merges %s; give it a mapping", describe(source))
		}
		for key, value := range pairs(source) {
			if _, given := lines[key.Value]; !given {
				lines[key.Value] = key.Line
				content = append(content, key, value)
			}
		}
	}
	mapping.Content = content
	return nil
}
