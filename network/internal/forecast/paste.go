package forecast

import (
	"slices"
	"strconv"

	"actc/agent/compress"
	"actc/internal/lists"
	"actc/internal/strictyaml"
	"actc/network/internal/allocate"
	"actc/network/internal/experiment"
	"actc/network/result"
	"actc/network/scenario"
)

// keysOf writes a setting as the keys of a scenario, to replace those of the same names whole.
func keysOf(s *result.Setting, e *experiment.Experiment) (string, error) {
	keys := scenario.Scenario{Period: s.Period, Step: scenario.PerAgent[float64](s.Step), Zeta: s.Zeta}
	if e.Strategy.Compresses() {
		keys.Compression = scenario.Compression{Codec: oneOrEach(lists.Map(e.Codecs, compress.Codec.Name)), Rate: oneOrEach(s.Rates)}
		keys.Allocation = &scenario.Allocation{}
		if own := e.Scenario.Allocation; own != nil {
			*keys.Allocation = *own
		}
		keys.Allocation.Budget, keys.Allocation.BudgetBits, keys.Allocation.Method = 0, s.BudgetBits, allocate.MethodOptimal
	}
	root, err := strictyaml.Encode(keys)
	if err != nil {
		return "", err
	}
	return strictyaml.Text(strictyaml.Without(root, "seed"))
}

// oneOrEach keeps one value if all agents share it.
func oneOrEach[T comparable](values []T) []T {
	if distinct := slices.Compact(slices.Clone(values)); len(distinct) == 1 {
		return distinct
	}
	return values
}

// tidy drops the rounding that a product leaves in its last digits.
func tidy(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 12, 64), 64)
	return x
}
