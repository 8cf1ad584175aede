// Package scenario holds the keys of a scenario, and reads them from YAML. Package network
// has aliases for its types, and checks their values when it runs or plans one.
package scenario

import (
	"actc/network/internal/input"
	"actc/network/topology"
)

// A Scenario describes an experiment. Its fields are the keys of a scenario file,
// which docs/scenarios.md explains; a zero field takes its default. The exception is
// Seed, for which 0 is a value; a file that gives none means 1.
type Scenario struct {
	Name        string `yaml:"name,omitempty"`
	Description string `yaml:"description,omitempty"`
	Seed        uint64 `yaml:"seed"`
	Runs        int    `yaml:"runs,omitempty"`
	Iterations  int    `yaml:"iterations,omitempty"`

	Strategy    string            `yaml:"strategy,omitempty"` // actc, atc, alone, error-feedback or choco
	Step        PerAgent[float64] `yaml:"step,omitempty,flow" like:"mu step_size learning_rate"`
	Zeta        float64           `yaml:"zeta,omitempty"`
	Period      int               `yaml:"period,omitempty"` // iterations to one message
	Graph       topology.Spec     `yaml:"graph,omitempty,flow" like:"network topology"`
	Data        Data              `yaml:"data,omitempty"`
	Compression Compression       `yaml:"compression,omitempty"`
	Allocation  *Allocation       `yaml:"allocation,omitempty"`
	Consensus   string            `yaml:"consensus,omitempty"` // scalar or vector

	Faults   []Fault `yaml:"faults,omitempty,flow"`
	Repair   string  `yaml:"repair,omitempty"` // catch-up or none
	Patience int     `yaml:"patience,omitempty"`

	// Placement lists the agents of each host, by its address or its number from 1.
	Placement map[string][]string `yaml:"placement,omitempty,flow"`

	Sweep Sweep `yaml:"sweep,omitempty" like:"grid matrix"`

	// Variants, if any, are run in place of this scenario, on the same samples. Each
	// is complete but for the seed, the runs and the iterations, which it takes from here.
	Variants []*Scenario `yaml:"variants,omitempty"`

	origin input.Origin
}

// PerAgent holds one value for all agents, or one for each.
type PerAgent[T any] []T

// Data says where samples come from: a synthetic model, or tables if Files is set.
type Data struct {
	Dimension           int         `yaml:"dimension,omitempty" like:"m dim"`
	RegressorVariance   Variance    `yaml:"regressor_variance,omitempty,flow"`
	RegressorCovariance Covariances `yaml:"regressor_covariance,omitempty,flow"`
	NoiseVariance       Variance    `yaml:"noise_variance,omitempty,flow"`
	Model               []float64   `yaml:"model,omitempty,flow" like:"w_o wo"`   // w_o
	Initial             []float64   `yaml:"initial,omitempty,flow" like:"q_0 q0"` // q_0
	InitialByAgent      [][]float64 `yaml:"initial[],omitempty,flow"`             // or one for each agent
	Drift               float64     `yaml:"drift,omitempty"`
	Jumps               []Jump      `yaml:"jumps,omitempty,flow"`

	Files    PerAgent[string] `yaml:"files,omitempty,flow"`
	Target   string           `yaml:"target,omitempty"`
	Features []string         `yaml:"features,omitempty,flow"`
	Site     string           `yaml:"site,omitempty"`
	Agents   int              `yaml:"agents,omitempty"`
	Missing  PerAgent[string] `yaml:"missing,omitempty,flow"`
	Sheet    string           `yaml:"sheet,omitempty"`
	Holdout  float64          `yaml:"holdout,omitempty"`
	PerSite  bool             `yaml:"per_site,omitempty"`
	Robust   bool             `yaml:"robust,omitempty"`
	Follow   bool             `yaml:"follow,omitempty"`
	Warmup   int              `yaml:"warmup,omitempty"`
}

// HasSites reports whether each agent stands for a site or a file, and is not just dealt some of the rows.
func (d Data) HasSites() bool { return d.Site != "" || d.Agents == 0 && len(d.Files) > 1 }

// A Variance is given by value or drawn at random, once for all runs.
type Variance struct {
	// Values has one row for all agents or one for each; a row is one number or a diagonal.
	Values [][]float64
	// Uniform is the range to draw from.
	Uniform []float64
}

// Covariances holds one matrix for all agents, or one for each.
type Covariances [][][]float64

// A Jump moves w_o by Size, in a random direction, at an iteration.
type Jump struct {
	At   int     `yaml:"at"`
	Size float64 `yaml:"size,omitempty"`
}

// Compression chooses the codecs and the rates that they start at.
type Compression struct {
	Codec PerAgent[string] `yaml:"codec,omitempty,flow"`
	Rate  PerAgent[int]    `yaml:"rate,omitempty,flow"`
}

// Allocation has the coordinator share a budget among the agents.
type Allocation struct {
	Budget     float64           `yaml:"budget,omitempty"`
	BudgetBits float64           `yaml:"budget_bits,omitempty"`
	Price      string            `yaml:"price,omitempty"` // broadcast or link
	Min        PerAgent[int]     `yaml:"min,omitempty,flow"`
	Max        PerAgent[int]     `yaml:"max,omitempty,flow"`
	Smoothing  PerAgent[float64] `yaml:"smoothing,omitempty,flow" like:"xi"`
	At         int               `yaml:"at,omitempty"`
	Every      int               `yaml:"every,omitempty"`
	Method     string            `yaml:"method,omitempty"` // optimal, kkt or closed-form
}

// A Fault is active from iteration From up to, but not including, Until.
type Fault struct {
	Kind        string   `yaml:"kind"`
	From        int      `yaml:"from,omitempty" like:"at start"`
	Until       int      `yaml:"until,omitempty" like:"to end"`
	Agent       string   `yaml:"agent,omitempty"`
	Link        []string `yaml:"link,omitempty"`
	Agents      []string `yaml:"agents,omitempty"` // one side of a partition
	Probability *float64 `yaml:"probability,omitempty" like:"p rate"`
	Rounds      int      `yaml:"rounds,omitempty" like:"length delay every"`
	State       string   `yaml:"state,omitempty"` // after a crash: keep or lose
}

// OriginOf tells actc's own checks where the keys of s were written.
func OriginOf(s *Scenario) input.Origin { return s.origin }
