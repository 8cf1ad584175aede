package network

import (
	"io"
	"time"

	"actc/agent/compress"
	"actc/agent/data"
	"actc/network/internal/input"
	"actc/network/internal/summary"
)

// ErrBadInput is wrapped by every error that the user can mend by changing the
// scenario, the options or the files.
var ErrBadInput = input.ErrBad

// ErrDiverged is wrapped by the error of a run whose error blew up.
var ErrDiverged = summary.ErrDiverged

// Options say how to carry out a scenario. None of them changes its digest, but for
// Source, Ready and Codecs. The zero value runs it in this process and writes no file.
type Options struct {
	// Source, if set, supplies each agent's samples in place of the synthetic model.
	// Agents and runs count from 0, and it may be called from several goroutines.
	Source func(run, agent int) data.Source
	// Ready, if set, lets the run idle: four rounds after Source's last sample it sends nothing
	// until Ready receives. Give it a buffer of one, and send without waiting after each new
	// sample. Closing it ends the run, once the samples are used up.
	Ready <-chan struct{}
	// Codecs are the program's own, which the scenario may then name.
	Codecs []compress.Codec

	// Hosts are the addresses of the nodes to spread the agents over.
	Hosts []string
	// Spread is "agents", the default, or "runs": each node then carries out whole runs on synthetic samples.
	Spread string
	// Endpoint is where the nodes reach the coordinator. With no Listen address, a free
	// port is taken on the interface that leads to the first host.
	Endpoint Endpoint
	// Wait is how long the hosts may take to come up; the default is 10 s.
	Wait time.Duration
	// Deadline is how long a host may stay silent before it is left out. By default it is 5 s
	// on a fast link, and up to 2 min by what is measured of a slow one.
	Deadline time.Duration

	// LeaveRunning lets the nodes go on with a stream when the context ends.
	LeaveRunning bool

	// CheckpointDir, if set, receives a checkpoint every CheckpointEvery (by default
	// 2 s, and less often if they are slow to write) and when the run is interrupted.
	CheckpointDir   string
	CheckpointEvery time.Duration
	// Resume goes on from the newest sound checkpoint in CheckpointDir.
	Resume bool

	// Trace receives one JSON line for each message of the first run.
	Trace io.Writer

	// The callbacks are never called at the same time, and should return quickly.
	//
	// Progress hears the agent-steps done and to do. The total is 0 for a stream.
	Progress func(done, total int64)
	// Observe gets the result so far about twice a second, and whenever the run falls idle.
	// With files or a Source, each agent's Estimate is current.
	Observe func(*Result)
	// Warn hears each warning as it arises.
	Warn func(message string)
}

// An Endpoint is one process's end of the links between hosts.
type Endpoint struct {
	Listen string
	// Advertise is the address that others dial, if it is not Listen.
	Advertise string
	// TLSDir holds what `actc certs` made.
	TLSDir string
	// Insecure allows plain text off loopback.
	Insecure bool
}

// NodeOptions say how a node serves.
type NodeOptions struct {
	Endpoint Endpoint
	// DataDir is the only folder that tables are read from.
	DataDir string
	// StateDir keeps this node's part of checkpoints. Without it, the coordinator does.
	StateDir string
	// Codecs are the program's own, which scenarios may then name.
	Codecs []compress.Codec
	// Log hears a line when a coordinator comes, goes or is refused.
	Log func(message string)
}

// NodeStats count what a node has done since it started.
type NodeStats struct {
	// Sessions and Agents are those at work now.
	Sessions, Agents int
	AgentSteps       uint64
	// Rejected counts agents' messages that failed their checksum or did not decode.
	Rejected uint64
	Bits     Bits
}

// PlanOptions ask a further question of [Plan].
type PlanOptions struct {
	// TargetDB, if set, asks for the least budget whose steady-state error reaches it.
	TargetDB *float64
	// Codecs are the program's own, which the scenario may then name.
	Codecs []compress.Codec
}
