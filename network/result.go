package network

import (
	"actc/internal/model"
	"actc/network/topology"
)

// resultVersion is the version of a stored result.
const resultVersion = 1

// A Result is what a scenario gave. Its JSON form is explained in docs/results.md.
// Figures in dB are nil where they do not apply.
type Result struct {
	Version int    `json:"version"`
	Name    string `json:"name,omitempty"`
	Seed    uint64 `json:"seed"`
	// Runs counts finished runs, and Iterations those that the first run completed.
	Runs       int `json:"runs"`
	Iterations int `json:"iterations"`
	// Partial marks a result that is under way or was interrupted.
	Partial bool `json:"partial,omitempty"`

	// Variants holds the results of a scenario that compares several. Of the fields
	// below, only Scenario and Elapsed are then set.
	Variants []*Result `json:"variants,omitempty"`

	Strategy  string      `json:"strategy,omitempty"`
	Dimension int         `json:"dimension,omitempty"`
	Links     *int        `json:"links,omitempty"`
	Diverged  *Divergence `json:"diverged,omitempty"`

	MSEDB        *float64 `json:"mse_db,omitempty"`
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

	*Fit

	Agents []AgentResult `json:"agents,omitempty"`
	Curve  *Curve        `json:"curve,omitempty"`

	// Warnings need the user's attention; Notes only inform.
	Warnings []string `json:"warnings,omitempty"`
	Notes    []string `json:"notes,omitempty"`
	// Scenario is the YAML that reproduces the result.
	Scenario string   `json:"scenario,omitempty"`
	Elapsed  *Elapsed `json:"elapsed,omitempty"`

	Graph *topology.Graph `json:"-"`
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
	Name  string   `json:"name"`
	MSEDB *float64 `json:"mse_db,omitempty"`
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

	// Estimate is its final w; with tables, in standardised units.
	Estimate []float64 `json:"-"`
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
	// Predicted is theory's MSE. It may be missing, or stop early.
	Predicted []float64 `json:"predicted,omitempty"`
	// Bits were spent in each point's iterations.
	Bits []Bits `json:"bits"`
}

// Bits counts traffic at its sender, for one run. Formula, Payload and Message are
// three measures of the same traffic and are never added.
type Bits struct {
	Formula float64 `json:"formula"`
	Payload float64 `json:"payload"`
	Message float64 `json:"message"`
	Control float64 `json:"control"`
	Socket  float64 `json:"socket,omitempty"`
}

// A Ledger says where the bits went.
type Ledger struct {
	// ATC is what uncompressed ATC sends in as many iterations on perfect links. Its
	// Control and Socket are not known.
	ATC   Bits       `json:"atc"`
	Kinds []KindBits `json:"kinds"`
	// Links holds each direction that carried something. A broadcast's formula and
	// payload bits go on its first link.
	Links []LinkBits `json:"links"`
	// Hosts holds the socket bits between each pair of hosts.
	Hosts []LinkBits `json:"hosts,omitempty"`
}

// KindBits is the traffic of one kind of message.
type KindBits struct {
	Kind     string  `json:"kind"`
	Messages float64 `json:"messages"`
	Bits
}

// LinkBits is the traffic from one agent, or host, to another.
type LinkBits struct {
	From     string  `json:"from"`
	To       string  `json:"to"`
	Messages float64 `json:"messages,omitempty"`
	Bits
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
	// Before and After price the first and the last rates.
	Before RateCost `json:"before"`
	After  RateCost `json:"after"`
}

// A RateCost is the payload of one iteration, paid once a broadcast or once a link.
type RateCost struct {
	BroadcastBits float64 `json:"broadcast_bits"`
	LinkBits      float64 `json:"link_bits"`
}

// A FaultResult says what went wrong and what repair did, for one run.
type FaultResult struct {
	// Messages that the links lost, corrupted, delayed or duplicated.
	Lost       float64 `json:"lost"`
	Corrupted  float64 `json:"corrupted"`
	Delayed    float64 `json:"delayed"`
	Duplicated float64 `json:"duplicated"`
	// Rejected messages failed their checksum or did not decode. Repaired counts the
	// catch-ups that brought a copy up to date.
	Rejected float64 `json:"rejected"`
	Repaired float64 `json:"repaired"`
	// LeftOut and TakenBack count the times that an agent did so with a neighbour.
	LeftOut   float64 `json:"left_out"`
	TakenBack float64 `json:"taken_back"`
	// StaleRounds sums, over links, the rounds in which a copy was behind its sender.
	// LongestStale is the greatest lag in any run.
	StaleRounds  float64 `json:"stale_rounds"`
	LongestStale int     `json:"longest_stale"`
	// RepairBits is the part of bits.message spent on requests and their answers.
	RepairBits float64 `json:"repair_bits"`
	Events     []Event `json:"events,omitempty"`
	// Parts lists the groups of agents that no longer reach each other, if there are several.
	Parts [][]string `json:"parts,omitempty"`
}

// An Event is an injected fault or a jump of w_o.
type Event struct {
	Kind string `json:"kind"`
	// Label is short enough to mark a curve with, such as "crash of agent 4".
	Label string `json:"label"`
	From  int    `json:"from"`
	// Until is 0 for an event with no end.
	Until int `json:"until,omitempty"`
	// RecoveryIterations runs from the event's end, or its start if it has none, until
	// the curve is at most 1 dB above the steady state or
	// its level before the event. It is nil if the error never settles.
	RecoveryIterations *int `json:"recovery_iterations,omitempty"`
}

// A HostEvent is the loss or the return of a host.
type HostEvent struct {
	Run       int    `json:"run"`
	Iteration int    `json:"iteration"`
	Host      string `json:"host"`
	Event     string `json:"event"` // lost or rejoined
	Cause     string `json:"cause,omitempty"`
}

// A Fit is the model learnt from tables: the mean of the live agents' models, in the
// user's units.
type Fit struct {
	Target       string             `json:"target"`
	Rows         int                `json:"rows"`
	Intercept    float64            `json:"intercept"`
	Coefficients map[string]float64 `json:"coefficients"`
	// Features gives the coefficients' order.
	Features []string `json:"features"`
	// Scores are on the training rows. For a stream they are of the last quarter of the
	// run, each row predicted before it was learnt from.
	Scores
	HeldOut *HeldOut `json:"held_out,omitempty"`
	// Converged says that every live agent is within 1% of PooledRMSE. Streams have none.
	Converged *bool `json:"converged,omitempty"`
	// Dropped counts rows by the reason for dropping them; LeftOut gives the reason
	// for each unused column.
	Dropped map[string]int    `json:"dropped,omitempty"`
	LeftOut map[string]string `json:"left_out,omitempty"`

	model *model.Model
}

// SaveModel writes the model as the model.json that `actc predict` reads.
func (f *Fit) SaveModel(path string) error { return f.model.Save(path) }

// Scores set the model beside least squares on all rows pooled, and beside the median
// agent learning alone. A stream has neither.
type Scores struct {
	RMSE       float64  `json:"rmse"`
	R2         float64  `json:"r2"`
	PooledRMSE *float64 `json:"pooled_rmse,omitempty"`
	AloneRMSE  *float64 `json:"alone_rmse,omitempty"`
}

// HeldOut scores the rows that no agent learnt from.
type HeldOut struct {
	Rows int `json:"rows"`
	Scores
}

// Elapsed holds all that differs between two runs of one scenario.
type Elapsed struct {
	Seconds float64 `json:"seconds"`
	// MemoryBytes is what the process had taken from the system by the end.
	MemoryBytes uint64 `json:"memory_bytes"`
}
