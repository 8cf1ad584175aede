package result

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
