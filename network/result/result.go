// Package result holds what a run or a plan gave. Package network has aliases for its types.
package result

import (
	"time"

	"actc/network/topology"
)

// Version is that of a stored result.
const Version = 1

// A Result is what a scenario gave. Its JSON form is explained in docs/results.md.
// Figures in dB are nil where they do not apply.
type Result struct {
	Version     int    `json:"version"`
	Name        string `json:"name,omitempty"`
	Description string `json:"description,omitempty"`
	// In a sweep: the variant's own name, if there are variants, and the swept keys with their values.
	Variant string         `json:"variant,omitempty"`
	Values  map[string]any `json:"values,omitempty"`
	Seed    uint64         `json:"seed"`
	// Runs counts finished runs, and Iterations those that the first run completed.
	Runs       int `json:"runs"`
	Iterations int `json:"iterations"`
	// Partial marks a result that is under way or was interrupted.
	Partial bool `json:"partial,omitempty"`

	// Swept lists the keys of a sweep, in the scenario's order.
	Swept []string `json:"swept,omitempty"`
	// Differences sets each variant against each one before it, for up to 64 variants.
	Differences []Difference `json:"differences,omitempty"`
	// Variants holds the results of a scenario that compares several, or of each setting of a sweep. Of the fields
	// below, only Scenario and Elapsed are then set.
	Variants []*Result `json:"variants,omitempty"`

	Strategy  string      `json:"strategy,omitempty"`
	Period    int         `json:"period,omitempty"`
	Dimension int         `json:"dimension,omitempty"`
	Links     *int        `json:"links,omitempty"`
	Diverged  *Divergence `json:"diverged,omitempty"`

	MSEDB   *float64  `json:"mse_db,omitempty"`
	MSECIDB *Interval `json:"mse_ci_db,omitempty"`
	// Settled is false if the error was still rising or falling in the last quarter.
	Settled *bool `json:"settled,omitempty"`
	// Difference is from the first variant; in a sweep of several variants, from the first with the same Values.
	Difference *Difference `json:"difference,omitempty"`
	Reach      *Reach      `json:"reach,omitempty"`

	PredictedDB  *float64 `json:"predicted_db,omitempty"`
	LowerBoundDB *float64 `json:"lower_bound_db,omitempty"`
	// UpperBoundDB lacks the term whose constant the paper leaves open, so the error can exceed it.
	UpperBoundDB *float64 `json:"upper_bound_db,omitempty"`
	// ErrorCorrelation is the mean, over runs and pairs of agents, of the cosine
	// between their final errors.
	ErrorCorrelation *float64 `json:"error_correlation,omitempty"`
	Digest           string   `json:"digest,omitempty"`

	Bits       *Bits             `json:"bits,omitempty"`
	Ledger     *Ledger           `json:"ledger,omitempty"`
	Allocation *AllocationResult `json:"allocation,omitempty"`
	Faults     *FaultResult      `json:"faults,omitempty"`
	// HostEvents lists real failures. If there is any, the digest will not repeat.
	HostEvents []HostEvent `json:"host_events,omitempty"`

	// Fit is nil, and its fields then must not be read, unless a model was learnt from tables or
	// streams. After a run on synthetic samples or on a program's own source, the learnt vector is
	// each agent's Estimate. It is also nil if the run diverged, or no agent was left.
	*Fit

	Agents []AgentResult `json:"agents,omitempty"`
	Curve  *Curve        `json:"curve,omitempty"`

	// Warnings need the user's attention; Notes only inform.
	Warnings []string `json:"warnings,omitempty"`
	Notes    []string `json:"notes,omitempty"`
	// Scenario is the YAML that reproduces the result.
	Scenario string   `json:"scenario,omitempty"`
	Elapsed  *Elapsed `json:"elapsed,omitempty"`

	Graph   *topology.Graph `json:"-"`
	EachRun []RunFigures    `json:"-"`
}

// A Divergence says where the error first blew up. Runs count from 1.
type Divergence struct {
	Run       int    `json:"run"`
	Iteration int    `json:"iteration"`
	Agent     string `json:"agent"`
	Remedy    string `json:"remedy"`
}

// An AgentResult describes one agent. The estimates and rates are the first run's.
type AgentResult struct {
	Name    string    `json:"name"`
	MSEDB   *float64  `json:"mse_db,omitempty"`
	MSECIDB *Interval `json:"mse_ci_db,omitempty"`
	// Perron and Distortion (d_k) are as the agents estimated them.
	Perron      float64 `json:"perron"`
	Distortion  float64 `json:"distortion"`
	Codec       string  `json:"codec"`
	InitialRate int     `json:"initial_rate"`
	Rate        int     `json:"rate"`
	Bits        Bits    `json:"bits"`
	// Down marks an agent that had crashed, or whose host was lost, when the run ended.
	Down bool   `json:"down,omitempty"`
	Host string `json:"host,omitempty"`

	// With tables: its own rows, and the error on all agents' rows of its model and of
	// least squares on its own rows alone.
	Rows      int      `json:"rows,omitempty"`
	RMSE      *float64 `json:"rmse,omitempty"`
	AloneRMSE *float64 `json:"alone_rmse,omitempty"`
	// The errors on its own unseen rows, of the model that it would use and of learning alone.
	OwnRMSE      *float64 `json:"own_rmse,omitempty"`
	OwnAloneRMSE *float64 `json:"own_alone_rmse,omitempty"`

	// Stream is nil, and its fields then must not be read, unless files were followed.
	*Stream

	// Estimate is its final w; with tables, in standardised units.
	Estimate []float64 `json:"-"`
}

// A Stream says how one site of a stream is keeping up.
type Stream struct {
	// Backlog is about how many of its rows are waiting. Sites of one file share its backlog evenly.
	Backlog int `json:"backlog"`
	// Dropped rows could not be read. Outliers were far from the model, and counted for little.
	Dropped  int `json:"dropped"`
	Outliers int `json:"outliers"`
	// LastHeard is when its last row came, as far as the coordinator knows. It is zero if none has.
	LastHeard time.Time `json:"last_heard,omitzero"`
}

// A Curve follows a run through time, in at most about a thousand points. Point i
// covers the iterations after Iteration[i-1], up to Iteration[i].
type Curve struct {
	Iteration []int `json:"iteration"`
	// MSE is the mean over runs and live agents of |w - w_o|^2. Where w_o is not known, it is
	// the squared error on each sample before learning from it, in the target's units, and
	// Prequential is set. It is 0 at a point with no samples.
	MSE         []float64 `json:"mse"`
	Prequential bool      `json:"prequential,omitempty"`
	// Low and High bound the 95% confidence interval of each point of MSE, if the result has intervals.
	Low  []float64 `json:"mse_low,omitempty"`
	High []float64 `json:"mse_high,omitempty"`
	// Predicted is theory's MSE. It may be missing, or stop early.
	Predicted []float64 `json:"predicted,omitempty"`
	// Bits were spent in each point's iterations.
	Bits []Bits `json:"bits"`
}

// An AllocationResult says what reallocation did.
type AllocationResult struct {
	Method string `json:"method"`
	// At lists the iterations after which the first run changed its rates, up to a hundred.
	At []int `json:"at"`
	// BeforeDB is the error in the last quarter of the iterations before the first
	// reallocation, and GainDB is that less mse_db.
	BeforeDB *float64 `json:"before_db,omitempty"`
	GainDB   *float64 `json:"gain_db,omitempty"`
	// The gain's interval is paired: each run is set against itself.
	BeforeCIDB *Interval `json:"before_ci_db,omitempty"`
	GainCIDB   *Interval `json:"gain_ci_db,omitempty"`
	// Before and After price the first and the last rates.
	Before RateCost `json:"before"`
	After  RateCost `json:"after"`
}

// Elapsed holds all that differs between two runs of one scenario.
type Elapsed struct {
	Seconds float64 `json:"seconds"`
	// MemoryBytes is what the process had taken from the system by the end.
	MemoryBytes uint64 `json:"memory_bytes"`
}
