package scenario

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"go.yaml.in/yaml/v3"

	"actc/internal/strictyaml"
	"actc/internal/text"
	"actc/network/internal/input"
)

const (
	maxScenarioBytes = 64 << 20
	defaultSeed      = 1
)

// sharedKeys keep variants on the same samples, so only the top level may set them.
var sharedKeys = []string{"seed", "runs", "iterations"}

// topKeys do not pass from the top level into the variants' own keys.
var topKeys = append([]string{"name", "description"}, sharedKeys...)

func isShared(key string) bool {
	return key == "variants" || key == "sweep" || slices.Contains(sharedKeys, key)
}

// graphSources are the keys of a graph, of which it has exactly one.
var graphSources = []string{"edges", "file", "kind", "weights"}

// budgetKinds are the keys of an allocation, of which it has exactly one.
var budgetKinds = []string{"budget", "budget_bits"}

// Load reads a scenario file, or standard input for "-". A relative path in it
// means the file beside the scenario, if there is one.
func Load(path string) (*Scenario, error) {
	data, err := text.ReadFile(path, maxScenarioBytes)
	if err != nil {
		return nil, input.Bad(err)
	}
	s, err := Parse(text.Name(path), data)
	if err != nil {
		return nil, err
	}
	for _, each := range append([]*Scenario{s}, s.Variants...) {
		each.Graph.File = beside(path, each.Graph.File)
		for i, file := range each.Data.Files {
			each.Data.Files[i] = beside(path, file)
		}
	}
	for _, axis := range s.Sweep {
		for i, value := range axis.Values {
			if node, err := strictyaml.ParseValue(value); err == nil && findFiles(path, axis.path(), node) {
				axis.Values[i] = strictyaml.Inline(node)
			}
		}
	}
	return s, nil
}

// findFiles looks beside the scenario for the files that a swept value names, and reports whether it found any there.
func findFiles(scenario, key string, node *yaml.Node) (found bool) {
	if node.Kind == yaml.ScalarNode && (key == "graph.file" || within(key, "data.files")) {
		near := beside(scenario, node.Value)
		if found = near != node.Value; found {
			node.SetString(near)
		}
	}
	for i, child := range node.Content {
		if node.Kind == yaml.SequenceNode {
			found = findFiles(scenario, key, child) || found
		} else if i%2 == 1 {
			found = findFiles(scenario, key+"."+node.Content[i-1].Value, child) || found
		}
	}
	return found
}

func beside(scenario, file string) string {
	if file == "" || file == text.Stdin || filepath.IsAbs(file) {
		return file
	}
	near := filepath.Join(filepath.Dir(scenario), file)
	if _, err := os.Stat(near); err != nil {
		return file
	}
	return near
}

// Parse reads a scenario from YAML, which messages call name. It checks keys and
// types; a run or a plan checks the values. Its errors wrap network.ErrBadInput.
func Parse(name string, source []byte) (*Scenario, error) {
	s, err := parseScenario(name, source)
	if err != nil {
		return nil, input.Bad(strictyaml.InFile(name, err))
	}
	return s, nil
}

func parseScenario(file string, source []byte) (*Scenario, error) {
	root, err := strictyaml.Parse(source)
	if err != nil {
		return nil, err
	}
	s, err := decodeScenario(file, strictyaml.Without(root, "variants"))
	if err != nil {
		return nil, err
	}
	s.origin.Keys = strictyaml.Keys(root)
	if list := strictyaml.Get(root, "variants"); list != nil {
		s.Variants, err = decodeVariants(file, strictyaml.Without(root, "name", "description", "variants", "sweep"), list)
	}
	return s, err
}

func decodeScenario(file string, node *yaml.Node) (*Scenario, error) {
	s := &Scenario{Seed: defaultSeed}
	if err := strictyaml.Decode(node, s); err != nil {
		return nil, err
	}
	s.origin = input.Origin{File: file, Keys: strictyaml.Keys(node)}
	return s, nil
}

func decodeVariants(file string, base, list *yaml.Node) ([]*Scenario, error) {
	if list.Kind != yaml.SequenceNode {
		return nil, fmt.Errorf("variants %w", strictyaml.Mismatch(list, "a list of mappings, each with a name"))
	}
	if len(list.Content)*strictyaml.Size(base) > strictyaml.MaxValues {
		return nil, strictyaml.Errorf(list, "%d variants of this scenario hold more than %d values; compare fewer",
			len(list.Content), strictyaml.MaxValues)
	}
	var variants []*Scenario
	taken := map[string]bool{}
	for i, node := range list.Content {
		if node.Kind != yaml.MappingNode {
			return nil, fmt.Errorf("variants[%d] %w", i, strictyaml.Mismatch(node, "a mapping with a name"))
		}
		variant, err := decodeVariant(file, base, node)
		if err != nil {
			return nil, err
		}
		if taken[variant.Name] {
			return nil, strictyaml.Errorf(node, "an earlier variant is also named %q; give each its own name", variant.Name)
		}
		taken[variant.Name] = true
		variants = append(variants, variant)
	}
	return variants, nil
}

func decodeVariant(file string, base, node *yaml.Node) (*Scenario, error) {
	for pair := range slices.Chunk(node.Content, 2) {
		if key := pair[0]; isShared(key.Value) {
			return nil, strictyaml.Errorf(key, "a variant cannot set %s, which all variants share; set it at the top level", key.Value)
		}
	}
	sets := func(section string, keys []string) bool {
		own := strictyaml.Get(node, section)
		return own != nil && slices.ContainsFunc(keys, func(key string) bool { return strictyaml.Get(own, key) != nil })
	}
	if sets("graph", graphSources) { // the old graph's other keys, such as degree, might not apply to the new one
		base = strictyaml.Without(base, "graph")
	}
	if shared := strictyaml.Get(base, "allocation"); shared != nil && sets("allocation", budgetKinds) {
		base = strictyaml.Without(base, "allocation")
		base.Content = append(base.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: "allocation"}, strictyaml.Without(shared, budgetKinds...))
	}
	variant, err := decodeScenario(file, strictyaml.Merge(base, node))
	if err == nil && variant.Name == "" {
		return nil, strictyaml.Errorf(node, `this variant has no name; add one, such as "name: uniform"`)
	}
	return variant, err
}

// YAML returns text that parses back to s. Variants are written out in full.
func (s *Scenario) YAML() string {
	top := s
	if len(s.Variants) > 0 {
		top = &Scenario{Name: s.Name, Description: s.Description, Seed: s.Seed, Runs: s.Runs, Iterations: s.Iterations, Sweep: s.Sweep}
	}
	root := mustEncode(strictyaml.Encode(top))
	if len(s.Variants) > 0 {
		list := &yaml.Node{Kind: yaml.SequenceNode}
		for _, variant := range s.Variants {
			list.Content = append(list.Content, strictyaml.Without(mustEncode(strictyaml.Encode(variant)), sharedKeys...))
		}
		root.Content = append(root.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: "variants"}, list)
	}
	return mustEncode(strictyaml.Text(root))
}

// mustEncode stops on a bug: every value that a scenario can hold has a YAML form.
func mustEncode[T any](encoded T, err error) T {
	if err != nil {
		panic(fmt.Sprintf("writing a scenario: %v", err))
	}
	return encoded
}
