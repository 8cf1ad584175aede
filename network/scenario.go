package network

import (
	"actc/network/scenario"
)

// What goes in. Package [scenario] explains each type.
//
//nolint:revive // an alias has the comment of its type
type (
	Scenario        = scenario.Scenario
	PerAgent[T any] = scenario.PerAgent[T]
	Sweep           = scenario.Sweep
	Axis            = scenario.Axis
	Data            = scenario.Data
	Variance        = scenario.Variance
	Covariances     = scenario.Covariances
	Jump            = scenario.Jump
	Compression     = scenario.Compression
	Allocation      = scenario.Allocation
	Fault           = scenario.Fault
)

// LoadScenario reads a scenario file, or standard input for "-". A relative path in it
// means the file beside the scenario, if there is one.
func LoadScenario(path string) (*Scenario, error) { return scenario.Load(path) }

// ParseScenario reads a scenario from YAML, which messages call name. It checks keys and
// types; [Run] and [Plan] check the values. Its errors wrap [ErrBadInput].
func ParseScenario(name string, source []byte) (*Scenario, error) {
	return scenario.Parse(name, source)
}
