package strictyaml

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

// ParseValue reads one value of any sort, as it would be written after a key. Its nodes have no lines.
func ParseValue(text string) (*yaml.Node, error) {
	root, err := Parse([]byte("value:\n " + strings.ReplaceAll(text, "\n", "\n ")))
	if e, ok := errors.AsType[*Error](err); ok {
		e.Line = 0
	}
	if err != nil {
		return nil, err
	}
	visit(root, func(node *yaml.Node) { node.Line = 0 })
	return root.Content[1], nil
}

// Inline writes a value on one line, which [ParseValue] reads back.
func Inline(node *yaml.Node) string {
	// Inside brackets the library writes no blocks.
	text, err := yaml.Marshal(&yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle, Content: []*yaml.Node{bare(node)}})
	if err != nil {
		return strconv.Quote(node.Value)
	}
	return strings.TrimSuffix(strings.TrimPrefix(string(text), "["), "]\n")
}

// bare copies a value without its comments and anchors.
func bare(node *yaml.Node) *yaml.Node {
	clone := &yaml.Node{Kind: node.Kind, Tag: node.Tag, Value: node.Value}
	if isNull(node) {
		clone.Value = "null"
	} else if strings.Contains(node.Value, "\n") {
		clone.Style = yaml.DoubleQuotedStyle
	}
	for _, child := range node.Content {
		clone.Content = append(clone.Content, bare(child))
	}
	return clone
}

func visit(node *yaml.Node, f func(*yaml.Node)) {
	f(node)
	for _, child := range node.Content {
		visit(child, f)
	}
}

// Steps splits a path such as "faults[0].agent", which may also be written "faults.0.agent".
func Steps(path string) []string {
	return strings.Split(strings.NewReplacer("[", ".", "]", "").Replace(path), ".")
}

// Replace decodes node in place of what lies at the end of some steps from target; a null clears it. It
// copies whatever it changes below target itself, so a shallow copy of a struct is safe to edit.
func Replace(target any, steps []string, node *yaml.Node) error {
	value := reflect.ValueOf(target).Elem()
	return decoder{root: value.Type()}.replace(value, steps, node)
}

func (d decoder) replace(value reflect.Value, steps []string, node *yaml.Node) error {
	if len(steps) == 0 {
		if value.SetZero(); isNull(node) {
			return nil
		}
		return d.decode(node, value)
	}
	step, rest := steps[0], steps[1:]
	switch value.Kind() {
	case reflect.Pointer:
		clone := reflect.New(value.Type().Elem())
		if !value.IsNil() {
			clone.Elem().Set(value.Elem())
		}
		if !value.IsNil() || !isNull(node) {
			value.Set(clone)
		}
		return d.replace(clone.Elem(), steps, node)
	case reflect.Slice:
		i, err := strconv.Atoi(step)
		if err != nil || i < 0 || i >= value.Len() {
			return Errorf(node, "is a list of %d, which has no entry %q; replace the whole list, or name an entry from [0]", value.Len(), step)
		}
		value.Set(reflect.AppendSlice(reflect.Zero(value.Type()), value))
		if len(rest) == 0 && isNull(node) {
			value.Set(reflect.AppendSlice(value.Slice(0, i), value.Slice(i+1, value.Len())))
			return nil
		}
		return under(index(i), d.replace(value.Index(i), rest, node))
	case reflect.Map: // whose keys may hold dots, as addresses do
		clone, name := reflect.MakeMap(value.Type()), strings.Join(steps, ".")
		for key, item := range value.Seq2() {
			clone.SetMapIndex(key, item)
		}
		clone.SetMapIndex(reflect.ValueOf(name), reflect.Value{})
		value.Set(clone)
		return d.decode(nest([]string{name}, node), value)
	case reflect.Struct:
		names := keys(value.Type())
		i, rows := slices.Index(names, step), slices.Index(names, step+rowsMark)
		switch {
		case i < 0 || step == "":
			return d.decode(nest(steps, node), value) // it has a form of its own, or says what its keys are
		case rows >= 0 && len(rest) == 0:
			value.Field(i).SetZero()
			value.Field(rows).SetZero()
			i = fieldOf(names, step, node)
		case rows >= 0 && !value.Field(rows).IsZero():
			i = rows
		}
		return under(step, d.replace(value.Field(i), rest, node))
	default:
		return Errorf(node, "is one value, which has no key %q", step)
	}
}

// nest puts node under some keys, the outermost first.
func nest(steps []string, node *yaml.Node) *yaml.Node {
	for _, step := range slices.Backward(steps) {
		key := &yaml.Node{Kind: yaml.ScalarNode, Value: step, Line: node.Line}
		node = &yaml.Node{Kind: yaml.MappingNode, Content: []*yaml.Node{key, node}, Line: node.Line}
	}
	return node
}

// Plain gives a value as encoding/json would hold it.
func Plain(node *yaml.Node) any {
	var number float64
	var truth bool
	switch {
	case node.Kind == yaml.MappingNode:
		mapping := map[string]any{}
		for key, value := range pairs(node) {
			mapping[key.Value] = Plain(value)
		}
		return mapping
	case node.Kind == yaml.SequenceNode:
		list := []any{}
		for _, item := range node.Content {
			list = append(list, Plain(item))
		}
		return list
	case isNull(node):
		return nil
	case node.Tag != "!!str" && Decode(node, &number) == nil:
		return number
	case node.Tag == "!!bool" && Decode(node, &truth) == nil:
		return truth
	}
	return node.Value
}

// Path joins steps as [Keys] does.
func Path(steps []string) string {
	path := ""
	for _, step := range steps {
		if _, err := strconv.Atoi(step); err == nil && path != "" {
			step = fmt.Sprintf("[%s]", step)
		}
		path = join(path, step)
	}
	return path
}
