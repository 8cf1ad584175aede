package experiment

import (
	"cmp"
	"fmt"
	"slices"

	"actc/agent/compress"
	"actc/internal/lists"
	"actc/network/internal/fault"
	"actc/network/internal/host"
)

// MaxMagnitude keeps squares of the data well inside a float32.
const MaxMagnitude = 1e15

// A scenario that would exhaust memory is refused before it runs, since that cannot be recovered from.
const (
	maxBytes = 8 * host.MaxNumbers
	gibibyte = 1 << 30
	maxGiB   = maxBytes / gibibyte
	// About what a link keeps for each fault that touches it, and for a held message besides its payload.
	faultBytes, heldBytes = 160, 128
)

// Every setting of a scenario keeps its graph and its ledger until the end. Beyond a few, they share a limit.
const fewSettings, maxSharedLinks = 64, 20_000_000

// VectorBytes is the memory that a run takes for its agents' estimates and copies.
func VectorBytes(agents, links, dimension int) float64 {
	return 8 * (2*float64(agents) + float64(links)) * float64(dimension)
}

// Bytes adds up what the limits count of one run's memory.
func (e *Experiment) Bytes() float64 {
	return VectorBytes(len(e.Graph.Names), e.Graph.Links(), e.Dimension) + e.consensusBytes() + e.faultsBytes()
}

// CheckSize refuses a network whose vectors would not fit in memory.
func CheckSize(agents, links, dimension int) error {
	if numbers := VectorBytes(agents, links, dimension) / 8; numbers > host.MaxNumbers {
		return fmt.Errorf("graph has %d agents and %d links, which at dimension %d would hold %.3g numbers; the limit is %d (%d GiB): "+
			"use fewer agents or links, or a lower dimension", agents, links, dimension, numbers, host.MaxNumbers, maxGiB)
	}
	return nil
}

func (e *Experiment) checkSettingsSize() error {
	n, links := len(e.Graph.Names), e.Graph.Links()
	if most := max(int(maxSharedLinks/(float64(links)+float64(n)*(4+float64(e.Dimension)/16))), fewSettings); e.Settings > most {
		return fmt.Errorf("graph has %d agents and %d links, and at dimension %d only %d settings of it fit in memory, not %d; sweep fewer at a time",
			n, links, e.Dimension, most, e.Settings)
	}
	return nil
}

// consensusBytes is for the paper's consensus, where each link keeps a vector and its encoding in two frames.
func (e *Experiment) consensusBytes() float64 {
	if !e.Vector {
		return 0
	}
	n := float64(len(e.Graph.Names))
	return 8 * (n + 3*float64(e.Graph.Links())) * n
}

func (e *Experiment) checkConsensusSize() error {
	if !e.Vector {
		return nil
	}
	n, links := len(e.Graph.Names), e.Graph.Links()
	if n > host.MaxVectorAgents {
		return fmt.Errorf("consensus is vector, which is limited to %d agents, and there are %d; use scalar", host.MaxVectorAgents, n)
	}
	if bytes := e.consensusBytes(); bytes > maxBytes {
		return fmt.Errorf("consensus is vector, which for %d agents and %d links would take %.3g GiB; the limit is %d GiB: use scalar",
			n, links, bytes/gibibyte, maxGiB)
	}
	return nil
}

// faultsBytes is what the links keep of their faults, and of the messages that these hold back.
func (e *Experiment) faultsBytes() float64 {
	if len(e.Faults) == 0 {
		return 0
	}
	payloadBytes := slices.Max(lists.Map(e.Costs(e.Rates), func(c compress.Cost) float64 { return c.PayloadBits / 8 }))
	bytes := 0.0
	for _, f := range e.Faults {
		links := e.Graph.Links()
		if f.Link {
			links = 2
		} else if len(f.Agents) > 0 {
			heard := 0
			for _, k := range f.Agents {
				heard += len(e.Graph.In[k])
			}
			links = min(2*heard, links)
		}
		bytes += float64(links) * faultBytes
		if kind, _ := fault.Named(f.Kind); kind.Holds {
			end := cmp.Or(float64(f.Until), float64(e.Iterations), MaxIterations)
			held := f.Probability * min(float64(f.Rounds), max(end-float64(f.From), 0))
			bytes += float64(links) * held * (payloadBytes + heldBytes)
		}
	}
	return bytes
}

func (e *Experiment) checkFaultsSize() error {
	if bytes := e.faultsBytes(); bytes > maxBytes {
		return fmt.Errorf("faults on this graph would take %.3g GiB, and the limit is %d GiB; "+
			"shorten the delays, or name fewer agents or links",
			bytes/gibibyte, maxGiB)
	}
	return nil
}
