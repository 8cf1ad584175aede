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

// Set replaces a key, named by a path such as "allocation.budget" or "faults[0].until", with a value in
// YAML; null removes it. The value holds in every variant, and ends a sweep of that key. Its errors
// wrap network.ErrBadInput.
func (s *Scenario) Set(key, value string) error {
	node, err := strictyaml.ParseValue(value)
	if err == nil {
		err = s.set(strictyaml.Steps(key), node)
	}
	return input.Bad(err)
}

func (s *Scenario) set(steps []string, node *yaml.Node) (err error) {
	switch section, rest := steps[0], steps[1:]; {
	case section == "sweep":
		return s.setSweep(rest, node)
	case section == "variants":
		return s.setVariants(rest, node)
	case slices.Contains(topKeys, section):
		if err = s.replace(steps, node, 0); section == "seed" && node.Tag == "!!null" {
			s.Seed = defaultSeed
		}
		return err
	}
	s.Sweep = slices.DeleteFunc(slices.Clone(s.Sweep), func(a Axis) bool { return within(a.path(), strictyaml.Path(steps)) })
	if err := s.replace(steps, node, 0); len(s.Variants) == 0 { // with variants, the key may be theirs alone
		return err
	}
	s.Variants, err = replaced(s.Variants, steps, node, 0)
	return err
}

func (s *Scenario) setVariants(steps []string, node *yaml.Node) (err error) {
	if len(steps) == 0 && node.Tag != "!!null" {
		base := strictyaml.Without(mustEncode(strictyaml.Encode(s)), "name", "description", "variants", "sweep")
		s.Variants, err = decodeVariants("--set variants", base, node)
		return err
	}
	if len(steps) == 1 && node.Tag != "!!null" || len(steps) > 1 && isShared(steps[1]) {
		return errors.New("set one key of a variant, such as variants[0].step, and none that all variants share")
	}
	if len(steps) > 1 {
		for i, variant := range s.Variants {
			if steps[0] == fmt.Sprint(i) && variant != nil {
				s.Variants = slices.Clone(s.Variants)
				s.Variants[i] = new(*variant)
				return s.Variants[i].replace(steps[1:], node, 0)
			}
		}
	}
	return strictyaml.Replace(s, append([]string{"variants"}, steps...), node)
}

// replaced returns copies of some variants with one key replaced. Those that lack the section, where
// others have it, are there to be compared with them, and stay as they are.
func replaced(variants []*Scenario, steps []string, node *yaml.Node, line int) ([]*Scenario, error) {
	has := func(s *Scenario) bool {
		switch {
		case s == nil:
			return false
		case len(steps) > 1 && steps[0] == "allocation":
			return s.Allocation != nil
		case len(steps) > 1 && steps[0] == "faults":
			return len(s.Faults) > 0
		}
		return true
	}
	some, copies := slices.ContainsFunc(variants, has), slices.Clone(variants)
	for i, variant := range variants {
		if variant == nil || some && !has(variant) {
			continue
		}
		copies[i] = new(*variant)
		if err := copies[i].replace(steps, node, line); err != nil {
			return variants, err
		}
	}
	return copies, nil
}

// replace changes one key of s alone, and records that it was written at a line, or with 0 outside the file.
func (s *Scenario) replace(steps []string, node *yaml.Node, line int) error {
	if len(steps) == 2 && node.Tag != "!!null" {
		s.makeRoom(steps[0], steps[1])
	}
	if err := strictyaml.Replace(s, steps, node); err != nil {
		return err
	}
	path, keys := strictyaml.Path(steps), map[string]strictyaml.Key{}
	maps.Copy(keys, s.origin.Keys)
	maps.DeleteFunc(keys, func(key string, _ strictyaml.Key) bool { return within(key, path) })
	for key, written := range strictyaml.Keys(&yaml.Node{Kind: yaml.MappingNode, Content: []*yaml.Node{{Value: path}, node}}) {
		written.Line = line
		keys[key] = written
	}
	s.origin.Keys = keys
	return nil
}

// makeRoom removes the keys that cannot stand beside one that is about to be set.
func (s *Scenario) makeRoom(section, key string) {
	switch g := &s.Graph; {
	case section == "graph" && slices.Contains(graphSources, key):
		if g.Kind != "" && key != "kind" {
			g.Agents, g.Degree, g.Probability, g.Rows, g.Radius = 0, 0, 0, 0, 0
		}
		g.Edges, g.File, g.Kind, g.Weights = nil, "", "", nil
	case section == "allocation" && s.Allocation != nil && slices.Contains(budgetKinds, key):
		s.Allocation = new(*s.Allocation)
		s.Allocation.Budget, s.Allocation.BudgetBits = 0, 0
	}
}

// within reports whether a path is that of a section, or leads into it.
func within(path, section string) bool {
	rest, ok := strings.CutPrefix(path, section)
	return ok && (rest == "" || rest[0] == '.' || rest[0] == '[')
}
