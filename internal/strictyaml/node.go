package strictyaml

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// pairs yields the keys and values of a mapping, and nothing of any other node.
func pairs(node *yaml.Node) iter.Seq2[*yaml.Node, *yaml.Node] {
	return func(yield func(key, value *yaml.Node) bool) {
		for i := 0; node.Kind == yaml.MappingNode && i < len(node.Content); i += 2 {
			if !yield(node.Content[i], node.Content[i+1]) {
				return
			}
		}
	}
}

func isNull(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.Tag == "!!null" }

// describe words a value for a message.
func describe(node *yaml.Node) string {
	switch {
	case node.Kind == yaml.MappingNode:
		return "a mapping"
	case node.Kind == yaml.SequenceNode:
		return "a list"
	case isNull(node):
		return "empty"
	}
	return fmt.Sprintf("%.60q", node.Value)
}

// Get returns the value of a mapping's key, or nil if it is absent or null.
func Get(mapping *yaml.Node, name string) *yaml.Node {
	for key, value := range pairs(mapping) {
		if key.Value == name && !isNull(value) {
			return value
		}
	}
	return nil
}

// Without returns a copy of mapping that lacks the given keys.
func Without(mapping *yaml.Node, names ...string) *yaml.Node {
	rest := *mapping
	rest.Content = nil
	for key, value := range pairs(mapping) {
		if !slices.Contains(names, key.Value) {
			rest.Content = append(rest.Content, key, value)
		}
	}
	return &rest
}

// Merge lays over on base, key by key where both are mappings. It changes neither.
// A null in over stays in the result, where it reads as an absent key.
func Merge(base, over *yaml.Node) *yaml.Node {
	if base.Kind != yaml.MappingNode || over.Kind != yaml.MappingNode {
		return over
	}
	merged := *over
	merged.Content = slices.Clone(base.Content)
	places := map[string]int{}
	for i := 0; i < len(base.Content); i += 2 {
		places[base.Content[i].Value] = i
	}
	for key, value := range pairs(over) {
		if i, found := places[key.Value]; found {
			merged.Content[i], merged.Content[i+1] = key, Merge(base.Content[i+1], value)
		} else {
			merged.Content = append(merged.Content, key, value)
		}
	}
	return &merged
}

// Size counts the values in node.
func Size(node *yaml.Node) int {
	size := 1
	for _, child := range node.Content {
		size += Size(child)
	}
	return size
}

// A Key is where a key was written, and its value if that is a number.
type Key struct {
	Line   int
	Number *float64
}

// Keys returns each key that has a value, and each mapping in a list, by a path such
// as "faults[0].agent".
func Keys(root *yaml.Node) map[string]Key {
	keys := map[string]Key{}
	var walk func(path string, node *yaml.Node)
	walk = func(path string, node *yaml.Node) {
		for key, value := range pairs(node) {
			if isNull(value) {
				continue
			}
			written := Key{Line: key.Line}
			if number := 0.0; value.Kind == yaml.ScalarNode && Decode(value, &number) == nil {
				written.Number = &number
			}
			keys[join(path, key.Value)] = written
			walk(join(path, key.Value), value)
		}
		for i, item := range node.Content {
			if node.Kind == yaml.SequenceNode && item.Kind == yaml.MappingNode {
				keys[path+index(i)] = Key{Line: item.Line}
				walk(path+index(i), item)
			}
		}
	}
	walk("", root)
	return keys
}

func index(i int) string { return fmt.Sprintf("[%d]", i) }

func join(outer, inner string) string {
	if outer == "" || inner == "" || strings.HasPrefix(inner, "[") {
		return outer + inner
	}
	return outer + "." + inner
}
