package strictyaml

import (
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Encode returns the node of a struct, laid out as a person would write it: two levels of
// keys in lines, and what lies deeper in brackets.
func Encode(value any) (*yaml.Node, error) {
	// In flow style the library quotes text of several lines, which it cannot always
	// write as a block.
	flow := struct {
		Value any `yaml:",flow"`
	}{value}
	var node yaml.Node
	if err := node.Encode(flow); err != nil {
		return nil, err
	}
	root := node.Content[1]
	root.Style = 0
	for _, section := range pairs(root) {
		if section.Kind == yaml.MappingNode || len(section.Content) > 0 && section.Content[0].Kind == yaml.MappingNode {
			section.Style = 0
		}
		for key := range pairs(section) {
			if name, marked := strings.CutSuffix(key.Value, rowsMark); marked {
				key.Value, key.Style = name, 0
			}
		}
	}
	requote(root)
	return root, nil
}

var plainNumber = regexp.MustCompile(`^(0|[1-9][0-9]{0,8})$`)

// requote bares names such as "4", and quotes "<<", which the library takes for a merge key.
func requote(node *yaml.Node) {
	switch {
	case plainNumber.MatchString(node.Value):
		node.Style, node.Tag = 0, ""
	case node.Tag == "!!merge":
		node.Style, node.Tag = yaml.DoubleQuotedStyle, ""
	}
	for _, child := range node.Content {
		requote(child)
	}
}

// Text writes node as a document.
func Text(node *yaml.Node) (string, error) {
	var out strings.Builder
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	if err := encoder.Encode(node); err != nil {
		return "", err
	}
	err := encoder.Close()
	return out.String(), err
}
