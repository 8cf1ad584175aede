package scenario

import (
	"slices"

	"go.yaml.in/yaml/v3"

	"actc/internal/strictyaml"
)

// UnmarshalYAML reads one value or a list.
func (p *PerAgent[T]) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind != yaml.SequenceNode {
		*p = make(PerAgent[T], 1)
		return strictyaml.Decode(node, &(*p)[0])
	}
	if len(node.Content) == 0 {
		return strictyaml.Errorf(node, "is an empty list; give a value, or remove the key")
	}
	return strictyaml.Decode(node, (*[]T)(p))
}

// MarshalYAML writes a lone value without brackets.
func (p PerAgent[T]) MarshalYAML() (any, error) {
	if len(p) == 1 {
		return p[0], nil
	}
	return []T(p), nil
}

// UnmarshalYAML reads one matrix or a list of them.
func (c *Covariances) UnmarshalYAML(node *yaml.Node) error {
	var one [][]float64
	if strictyaml.Decode(node, &one) == nil && len(one) > 0 {
		*c = Covariances{one}
		return nil
	}
	return strictyaml.Decode(node, (*[][][]float64)(c))
}

// drawnVariance is the YAML form of a [Variance] that is drawn at random.
type drawnVariance struct {
	Uniform []float64 `yaml:"uniform"`
}

// UnmarshalYAML reads a number, a list of numbers or of diagonals, or {uniform: [a, b]}.
func (v *Variance) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.MappingNode {
		var drawn drawnVariance
		if err := strictyaml.Decode(node, &drawn); err != nil {
			return err
		}
		if len(drawn.Uniform) == 0 {
			return strictyaml.Errorf(node, "gives no range; write one such as {uniform: [1, 4]}")
		}
		*v = Variance{Uniform: drawn.Uniform}
		return nil
	}
	var rows PerAgent[PerAgent[float64]]
	if err := rows.UnmarshalYAML(node); err != nil {
		return err
	}
	*v = Variance{}
	for _, row := range rows {
		v.Values = append(v.Values, row)
	}
	return nil
}

// MarshalYAML writes the shortest form that reads back the same.
func (v Variance) MarshalYAML() (any, error) {
	if len(v.Uniform) > 0 {
		return drawnVariance{v.Uniform}, nil
	}
	if slices.ContainsFunc(v.Values, func(row []float64) bool { return len(row) != 1 }) {
		return v.Values, nil
	}
	return PerAgent[float64](slices.Concat(v.Values...)).MarshalYAML()
}

// IsZero reports whether the variance is left to its default.
func (v Variance) IsZero() bool { return len(v.Values) == 0 && len(v.Uniform) == 0 }
