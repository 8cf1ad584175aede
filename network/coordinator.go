package network

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"actc/messages"
	"actc/network/internal/ledger"
	"actc/network/internal/session"
)

const (
	// settleRounds let a stream's last rows spread through the network before it falls idle.
	settleRounds = 20
	// maxStreamIterations is what an iteration's number can hold on the wire.
	maxStreamIterations = math.MaxUint32 - 1<<20
	// A result lists at most so many warnings or reallocations, and so many host events.
	maxRecorded, maxHostEvents = 100, 1000
)

// errRestore marks a checkpoint that some host could not go on from.
var errRestore = errors.New("cannot resume")

// A coordinator drives one run. It grants windows of iterations, has the agents estimate
// the Perron vector, and moves the rates; no learning passes through it.
type coordinator struct {
	*experiment
	session *session.Session
	run     *messages.Run // all that a checkpoint needs of the coordinator
	trace   *tracer       // nil unless this run is traced
	warn    func(string)

	perron      []float64 // the agents' raw estimates, while a consensus runs
	hostChanges int

	backlog int  // the most rows that any agent has waiting
	ended   bool // every followed file has
	// reviewAt is the number of a stream's rows at which its scaling is next reviewed.
	reviewAt int
}

func (e *experiment) newRun(number int) *messages.Run {
	n := len(e.graph.Names)
	run := &messages.Run{
		Number: uint32(number), Stride: uint32(e.stride()), Rates: convert[uint32](e.rates),
		Perron: make([]float64, n), Distortions: make([]float64, n), Down: make([]bool, n), LeftOut: make([]uint32, n),
		Tally: &messages.Tally{
			Links: ledger.NewTable(e.firstLink[n]), Kinds: ledger.NewTable(ledger.Kinds),
			AgentSums: make([]float64, n), AgentCounts: make([]uint64, n),
		},
	}
	if e.following() {
		files := len(e.tables.names)
		run.Frozen, run.Positions, run.RowTallies = encode(e.tables.decided), make([][]byte, files), make([][]byte, files)
	}
	return run
}

// start sets the hosts up, afresh or from what they saved.
func (c *coordinator) start(saved []*messages.Saved) error {
	c.session.Resize(len(c.members))
	c.session.Readmit()
	if saved == nil {
		return c.exchange(booked, func(h int) *messages.Order { return c.setupOrder(h, false) })
	}
	if len(saved) != len(c.members) {
		return badInput(fmt.Errorf("the checkpoint was made on %d hosts, and this run has %d; resume with the same --hosts",
			len(saved), len(c.members)))
	}
	err := c.exchange(unbooked, func(h int) *messages.Order {
		wasAbsent := saved[h].GetName() == "" && saved[h].GetState() == nil
		order := c.setupOrder(h, wasAbsent)
		if wasAbsent {
			c.run.Retune, c.run.PerronCurrent = true, false
		} else {
			order.Restore = saved[h]
		}
		return order
	})
	if _, refused := errors.AsType[*session.Failure](err); refused {
		return fmt.Errorf("%w: %w", errRestore, err)
	}
	return err
}

func (c *coordinator) setupOrder(h int, joining bool) *messages.Order {
	return &messages.Order{Task: &messages.Order_Setup{Setup: c.setup(h, c.run, joining)}}
}

// drive runs to the end, to a divergence, or until ctx ends. It calls pause whenever
// the run could be saved, and says there whether it is about to fall idle.
func (c *coordinator) drive(ctx context.Context, pause func(idle bool) error) error {
	for {
		if err := c.readmit(); err != nil {
			return err
		}
		if err := c.react(ctx); err != nil {
			return err
		}
		if err := c.review(); err != nil {
			return err
		}
		rounds := c.nextWindow()
		finished := rounds == 0 && (!c.following() || c.ended || int(c.run.Iteration) == c.lastIteration())
		if finished || c.run.DivergedAt > 0 {
			return nil
		}
		if err := pause(rounds == 0); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if rounds == 0 {
			if err := c.awaitRows(); err != nil {
				return err
			}
			continue
		}
		if err := c.learn(rounds); err != nil {
			return err
		}
	}
}

func (c *coordinator) lastIteration() int {
	if c.iterations == 0 {
		return maxStreamIterations
	}
	return c.iterations
}

// nextWindow stops at whatever the coordinator must act on.
func (c *coordinator) nextWindow() int {
	now := int(c.run.Iteration)
	end := min(now+c.window(), c.lastIteration(), c.allocation.next(now))
	switch tail := tailStart(c.iterations); {
	case c.following() && c.backlog > 0:
		end = min(end, now+c.backlog)
	case c.following():
		end = min(end, now+max(settleRounds-int(c.run.SettledRounds), 0))
	case now < tail:
		end = min(end, tail)
	}
	return end - now
}

// learn grants a window. A traced one goes in pieces, which the agents cannot tell.
func (c *coordinator) learn(rounds int) error {
	run := c.run
	if run.SettledRounds += uint32(rounds); c.backlog > 0 {
		run.SettledRounds = 0
	}
	for (run.Iteration+uint32(rounds))/run.Stride > curvePoints {
		ledger.Thin(run.Tally)
		run.Stride *= 2
	}
	for rounds > 0 && run.DivergedAt == 0 {
		piece := c.trace.fit(rounds, c.graph.Links())
		err := c.exchange(booked, func(h int) *messages.Order {
			window := &messages.Window{First: run.Iteration + 1, Rounds: uint32(piece), Stride: run.Stride}
			if run.Retune {
				window.Rates = onHost(c.placement, h, run.Rates)
			}
			if run.Retune && run.StepScales != nil {
				window.StepScales = onHost(c.placement, h, run.StepScales)
			}
			return &messages.Order{Task: &messages.Order_Window{Window: window}}
		})
		if err != nil {
			return err
		}
		run.Iteration, run.Retune, rounds = run.Iteration+uint32(piece), false, rounds-piece
	}
	return nil
}

// readmit sets up the hosts that have come back. Their agents start from their neighbours.
func (c *coordinator) readmit() error {
	back := c.session.Readmit()
	if len(back) == 0 {
		return nil
	}
	c.run.Retune, c.run.PerronCurrent, c.run.SettledRounds = true, false, 0
	return c.exchange(booked, func(h int) *messages.Order {
		if !slices.Contains(back, h) {
			return nil
		}
		return c.setupOrder(h, true)
	})
}

// react estimates the Perron vector if the network has changed, and then reallocates if
// that is due or was done for the old network. A run that has no use for the estimate
// skips it, unless it is the one that is reported. To react twice, as after a resume, changes nothing.
func (c *coordinator) react(ctx context.Context) error {
	run, now := c.run, int(c.run.Iteration)
	if run.DivergedAt > 0 {
		return nil
	}
	changed := !run.PerronCurrent && (c.allocation != nil || c.tables != nil || run.Number == 0)
	if changed {
		if err := c.estimatePerron(ctx); err != nil {
			return err
		}
		if c.tables != nil {
			run.StepScales, run.Retune = c.stepScales(run.Perron, run.Down), true
		}
	}
	due := c.allocation.next(now-1) == now || changed && len(run.ReallocatedAt) > 0
	if !due || now == c.lastIteration() {
		return nil
	}
	solved, err := c.allocation.solve(run.Rates, run.Perron, run.Distortions, run.Down)
	if err != nil {
		c.note(err.Error())
	}
	if solved && len(run.ReallocatedAt) < maxRecorded && !slices.Contains(run.ReallocatedAt, run.Iteration) {
		run.ReallocatedAt = append(run.ReallocatedAt, run.Iteration)
	}
	run.Retune = run.Retune || solved
	return nil
}

// collect fetches the agents' estimates.
func (c *coordinator) collect(book booking) error {
	if c.run.Estimates == nil {
		c.run.Estimates = make([]float64, len(c.agents)*c.dimension)
	}
	return c.exchange(book, func(int) *messages.Order { return &messages.Order{Task: &messages.Order_Collect{Collect: true}} })
}

// save has every host save its agents. An absent host's entry is empty.
func (c *coordinator) save(name string) ([]*messages.Saved, error) {
	replies, err := c.session.Exchange(func(int) *messages.Order { return &messages.Order{Task: &messages.Order_Save{Save: name}} })
	c.noteHosts()
	return mapped(replies, func(reply *messages.Reply) *messages.Saved {
		if reply.GetSaved() == nil {
			return new(messages.Saved)
		}
		return reply.Saved
	}), err
}

// note records a warning with the run, once.
func (c *coordinator) note(warning string) {
	c.run.Warnings = appendOnce(c.run.Warnings, warning)
	c.warn(warning)
}
