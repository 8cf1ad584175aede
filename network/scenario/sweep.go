package scenario

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"actc/internal/strictyaml"
	"actc/network/internal/input"
)

// MaxSettings bounds the variants times the combinations of a sweep.
const MaxSettings = 1024

// A Sweep runs a scenario, or each of its variants, at every combination of some keys' values.
type Sweep []Axis

// An Axis is a key, by its path as for [Scenario.Set], and its values in YAML.
type Axis struct {
	Key    string
	Values []string
}

func (a Axis) path() string { return strictyaml.Path(strictyaml.Steps(a.Key)) }

// Keys lists the swept keys.
func (w Sweep) Keys() (keys []string) {
	for _, axis := range w {
		keys = append(keys, axis.Key)
	}
	return keys
}

// UnmarshalYAML reads a mapping of paths to lists. A path may also be written as nested mappings.
func (w *Sweep) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind != yaml.MappingNode {
		return strictyaml.Mismatch(node, "a mapping of keys to lists, such as {step: [0.01, 0.02]}")
	}
	for pair := range slices.Chunk(node.Content, 2) {
		if err := w.add(pair[0].Value, pair[1]); err != nil {
			return err
		}
	}
	return nil
}

func (w *Sweep) add(key string, values *yaml.Node) error {
	switch {
	case values.Tag == "!!null":
	case values.Kind == yaml.MappingNode:
		for pair := range slices.Chunk(values.Content, 2) {
			if err := w.add(key+"."+pair[0].Value, pair[1]); err != nil {
				return err
			}
		}
	case values.Kind == yaml.SequenceNode && len(values.Content) <= MaxSettings:
		axis := Axis{Key: key}
		for _, value := range values.Content {
			axis.Values = append(axis.Values, strictyaml.Inline(value))
		}
		*w = append(*w, axis)
	default:
		return strictyaml.Errorf(values, "gives %.60q no list of at most %d values; write one such as [0.01, 0.02]", key, MaxSettings)
	}
	return nil
}

// MarshalYAML keeps the order of the keys.
func (w Sweep) MarshalYAML() (any, error) {
	mapping := &yaml.Node{Kind: yaml.MappingNode}
	for _, axis := range w {
		list := &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle}
		for _, value := range axis.Values {
			node, err := strictyaml.ParseValue(value)
			if err != nil { // a run refuses it, and says why
				node = &yaml.Node{Kind: yaml.ScalarNode, Value: value}
			}
			list.Content = append(list.Content, node)
		}
		mapping.Content = append(mapping.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: axis.Key}, list)
	}
	return mapping, nil
}

// setSweep replaces the whole sweep, or the values of one key in it.
func (s *Scenario) setSweep(steps []string, node *yaml.Node) error {
	if len(steps) == 0 {
		return s.replace([]string{"sweep"}, node, 0)
	}
	path, added := strictyaml.Path(steps), Sweep{}
	if err := added.add(path, node); err != nil {
		return fmt.Errorf("sweep %w", err)
	}
	if i := slices.IndexFunc(s.Sweep, func(a Axis) bool { return a.path() == path }); i >= 0 {
		s.Sweep = slices.Concat(s.Sweep[:i], added, s.Sweep[i+1:])
	} else {
		s.Sweep = slices.Concat(s.Sweep, added)
	}
	s.origin.Keys = maps.Clone(s.origin.Keys)
	delete(s.origin.Keys, "sweep."+path)
	return nil
}

// A Setting is one of the things that a scenario runs: itself, a variant, or either at one point of a sweep.
type Setting struct {
	// Scenario has no variants and no sweep.
	Scenario *Scenario
	// In a sweep: the name of the variant, if there are any, and each swept key's value as JSON has it.
	Variant string
	Values  map[string]any
}

// Settings lists what s runs. The first key of a sweep changes slowest, and the variants fastest.
// Its errors wrap network.ErrBadInput.
func (s *Scenario) Settings() ([]Setting, error) {
	if err := s.checkSweep(); err != nil {
		return nil, s.origin.Locate(err)
	}
	variants := s.Variants
	if len(variants) == 0 {
		variants = []*Scenario{s}
	}
	return s.expand(variants, s.Sweep, nil, map[string]any{})
}

// expand lists the settings of some variants, which already have the given values, along the remaining axes.
func (s *Scenario) expand(variants []*Scenario, axes Sweep, labels []string, values map[string]any) (settings []Setting, err error) {
	if len(axes) == 0 {
		for _, variant := range variants {
			settings = append(settings, s.setting(variant, labels, values))
		}
		return settings, nil
	}
	axis := axes[0]
	line := s.origin.Keys["sweep."+axis.Key].Line
	for _, value := range axis.Values {
		var changed []*Scenario
		node, err := strictyaml.ParseValue(value)
		if err == nil {
			changed, err = replaced(variants, strictyaml.Steps(axis.Key), node, line)
		}
		if err != nil {
			return nil, input.Bad(s.origin.At(line, fmt.Errorf("in sweep, %w", err)))
		}
		values[axis.Key] = strictyaml.Plain(node)
		more, err := s.expand(changed, axes[1:], append(labels, axis.Key+"="+value), values)
		if err != nil {
			return nil, err
		}
		settings = append(settings, more...)
	}
	return settings, nil
}

func (s *Scenario) setting(variant *Scenario, labels []string, values map[string]any) Setting {
	if len(labels) == 0 {
		return Setting{Scenario: variant}
	}
	setting := Setting{Scenario: new(*variant), Values: maps.Clone(values)}
	if len(s.Variants) > 0 {
		setting.Variant, labels = variant.Name, append([]string{variant.Name}, labels...)
	}
	setting.Scenario.Name, setting.Scenario.Description, setting.Scenario.Sweep = strings.Join(labels, ", "), "", nil
	return setting
}

func (s *Scenario) checkSweep() error {
	if slices.ContainsFunc(s.Variants, func(v *Scenario) bool { return v == nil || len(v.Sweep) > 0 }) {
		return errors.New("variants has an entry that is empty, or has a sweep of its own; sweep at the top level")
	}
	if len(s.Variants) > MaxSettings {
		return fmt.Errorf("variants has %d entries; give at most %d", len(s.Variants), MaxSettings)
	}
	settings := max(len(s.Variants), 1)
	for i, axis := range s.Sweep {
		section := strictyaml.Steps(axis.Key)[0]
		// A later key inside an earlier one refines it; the other way round, it would undo it.
		undone := slices.IndexFunc(s.Sweep[:i], func(earlier Axis) bool { return within(earlier.path(), axis.path()) })
		switch settings *= min(len(axis.Values), MaxSettings+1); {
		case isShared(section) || slices.Contains(topKeys, section):
			return fmt.Errorf("sweep.%s cannot be swept, since all settings share it; give it with --set, once for each value", axis.Key)
		case undone >= 0:
			return fmt.Errorf("sweep.%s replaces %s, which is swept before it; keep one, or list it first", axis.Key, s.Sweep[undone].Key)
		case settings == 0:
			return fmt.Errorf("sweep.%s has no values; list some, or remove it", axis.Key)
		case settings > MaxSettings:
			return fmt.Errorf("sweep.%s takes the sweep past %d settings, counting each variant; list fewer values", axis.Key, MaxSettings)
		}
		for j, value := range axis.Values {
			if slices.Contains(axis.Values[:j], value) {
				return fmt.Errorf("sweep.%s lists %.60s twice; keep one, or for a value for each agent write a list of lists", axis.Key, value)
			}
		}
	}
	return nil
}
