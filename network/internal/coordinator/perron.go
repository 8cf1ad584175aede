package coordinator

import (
	"context"
	"fmt"
	"math"
	"slices"

	"actc/messages"
)

const (
	// perronTolerance bounds the relative change over the second half of the rounds.
	// The error that is left is far smaller, since it falls geometrically.
	perronTolerance = 1e-6
	// perronMessages bounds the work on a graph that mixes slowly.
	perronMessages                   = 30_000_000
	perronMinRounds, perronMaxRounds = 128, 1 << 17
	// perronGrantMessages is about the work between two looks for Ctrl-C. A shorter consensus
	// is always finished, so that a resumed run does not pay for it twice.
	perronGrantMessages = 1_000_000
)

// estimatePerron has the agents run the consensus, for twice as many rounds each time,
// until their estimates stand still. It starts again if a host is lost meanwhile.
func (c *Coordinator) estimatePerron(ctx context.Context) error {
	if c.perronFromDegrees() {
		return nil
	}
	run, n := c.Run, len(c.Agents)
	work := max(c.Graph.Links(), 1)
	if c.Vector {
		work *= 1 + n/30
	}
	limit := min(max(perronMessages/work, perronMinRounds), perronMaxRounds)
	c.perron = make([]float64, n)
	defer func() { c.perron = nil }()
	var previous []float64
	for done, changes := 0, c.hostChanges; ; {
		for end := max(2*done, 4); done < end && changes == c.hostChanges; {
			if err := ctx.Err(); err != nil && done*work >= perronGrantMessages {
				return err
			}
			rounds := c.trace.Fit(min(end-done, max(perronGrantMessages/work, perronMinRounds/2)), work)
			if err := c.grantConsensus(done, rounds); err != nil {
				return err
			}
			done += rounds
		}
		if changes != c.hostChanges {
			done, changes, previous = 0, c.hostChanges, nil
			continue
		}
		normalise(c.perron, run.Down)
		change := relativeChange(previous, c.perron)
		if change > perronTolerance && done < limit {
			previous = slices.Clone(c.perron)
			continue
		}
		if change > perronTolerance {
			c.Note(fmt.Sprintf("the Perron estimates had not settled after %d rounds of consensus, the limit for this graph; "+
				"it mixes slowly, so add links, or use the metropolis rule, whose weights are all equal", done))
		}
		run.Perron, run.PerronCurrent = c.perron, true
		return nil
	}
}

// perronFromDegrees spares a workload with weights of its own the consensus while every link of an undirected graph works.
// The vector then follows from the degrees, and on a thin graph the consensus would cost more than learning.
func (c *Coordinator) perronFromDegrees() bool {
	run := c.Run
	known := c.workload.Weights() != nil && c.Allocation == nil && !c.Graph.Directed && c.Scenario.Graph.Weights == nil && c.Scenario.Consensus == "" &&
		!slices.Contains(run.Down, true) && slices.Max(run.LeftOut) == 0
	if known {
		run.Perron, run.PerronCurrent = c.Graph.Perron(), true
	}
	return known
}

func (c *Coordinator) grantConsensus(first, rounds int) error {
	order := &messages.Consensus{Iteration: max(c.Run.Iteration, 1), First: uint32(first), Rounds: uint32(rounds), Vector: c.Vector}
	return c.exchange(Booked, func(int) *messages.Order { return &messages.Order{Task: &messages.Order_Consensus{Consensus: order}} })
}

// normalise makes the live agents' weights sum to 1.
func normalise(perron []float64, down []bool) {
	total := 0.0
	for k := range perron {
		if down[k] {
			perron[k] = 0
		}
		total += perron[k]
	}
	for k := range perron {
		perron[k] /= max(total, math.SmallestNonzeroFloat64)
	}
}

func relativeChange(before, after []float64) float64 {
	if before == nil {
		return math.Inf(1)
	}
	change := 0.0
	for k := range after {
		// The floor is for agents that faults have left unheard, whose weights tend to zero.
		change = max(change, math.Abs(after[k]-before[k])/max(after[k], 1e-30))
	}
	return change
}
