// Package coordinator drives one run. It grants windows of iterations, has the agents estimate
// the Perron vector, and moves the rates; no learning passes through it.
package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"actc/internal/lists"
	"actc/messages"
	"actc/network/internal/experiment"
	"actc/network/internal/host"
	"actc/network/internal/input"
	"actc/network/internal/ledger"
	"actc/network/internal/placement"
	"actc/network/internal/session"
	"actc/network/internal/trace"
)

// ErrRestore marks a checkpoint that some host could not go on from.
var ErrRestore = errors.New("cannot resume")

// windowRounds is the most rounds between two reports.
const windowRounds = 250

// A Coordinator holds one run of a workload.
type Coordinator struct {
	*placement.Deployment
	Session *session.Session
	Run     *messages.Run // all that a checkpoint needs of the coordinator

	workload Workload
	schedule Schedule
	trace    *trace.Tracer // nil unless this run is traced
	warn     func(string)

	perron      []float64 // the agents' raw estimates, while a consensus runs
	hostChanges int
}

// New takes up a run, from [NewRun] or a checkpoint. If lines is not nil, it gets one for each message.
func New(w Workload, s *session.Session, run *messages.Run, lines io.Writer, warn func(string)) *Coordinator {
	c := &Coordinator{Deployment: w.Deployment(), Session: s, Run: run, workload: w, warn: warn}
	if c.schedule = w.Schedule(c); lines != nil {
		c.trace = trace.New(lines, c.Deployment)
	}
	return c
}

// NewRun returns a run that has yet to begin. Runs count from 0.
func NewRun(d *placement.Deployment, number int) *messages.Run {
	n := len(d.Agents)
	return &messages.Run{
		Number: uint32(number), Stride: uint32(d.Stride()), Period: uint32(d.Period), Rates: lists.Convert[uint32](d.Rates),
		Perron: make([]float64, n), Distortions: make([]float64, n), Down: make([]bool, n), LeftOut: make([]uint32, n),
		Tally: &messages.Tally{
			Links: ledger.NewTable(d.FirstLink[n]), Kinds: ledger.NewTable(ledger.Kinds),
			AgentSums: make([]float64, n), AgentCounts: make([]uint64, n),
		},
	}
}

// Start sets the hosts up, afresh or from what they saved.
func (c *Coordinator) Start(saved []*messages.Saved) error {
	c.Session.Resize(len(c.Members))
	c.Session.Readmit()
	if saved == nil {
		for _, packet := range c.Preparation {
			c.charge(packet, 0)
		}
		return c.SetUp()
	}
	if saved = c.Gather(saved); len(saved) != len(c.Members) {
		return input.Bad(fmt.Errorf("the checkpoint was made on %d hosts, and this run has %d; resume with the same --hosts",
			len(saved), len(c.Members)))
	}
	err := c.exchange(Unbooked, func(h int) *messages.Order {
		wasAbsent := saved[h].GetName() == "" && saved[h].GetState() == nil
		order := c.setupOrder(h, wasAbsent)
		if wasAbsent {
			c.Run.Retune, c.Run.PerronCurrent = true, false
		} else {
			order.Restore = saved[h]
		}
		return order
	})
	if _, refused := errors.AsType[*session.Failure](err); refused {
		return fmt.Errorf("%w: %w", ErrRestore, err)
	}
	return err
}

// SetUp has every host make its agents anew.
func (c *Coordinator) SetUp() error {
	return c.exchange(Booked, func(h int) *messages.Order { return c.setupOrder(h, false) })
}

func (c *Coordinator) setupOrder(h int, joining bool) *messages.Order {
	setup := c.Setup(h, c.Run.Number)
	setup.Joining = joining
	c.workload.Supply(setup, h, c.Run)
	return &messages.Order{Task: &messages.Order_Setup{Setup: setup}}
}

// Drive runs to the end, to a divergence, or until ctx ends. It calls pause whenever
// the run could be saved, and says there whether it is about to fall idle.
func (c *Coordinator) Drive(ctx context.Context, pause func(idle bool) error) error {
	for {
		if err := c.readmit(); err != nil {
			return err
		}
		if err := c.react(ctx); err != nil || c.Run.DivergedAt > 0 {
			return err
		}
		until, over, err := c.schedule.Next()
		if err != nil || over {
			return err
		}
		now := int(c.Run.Iteration)
		rounds := min(until, now+c.window(), c.Allocation.Next(now)) - now
		if err := cmp.Or(pause(rounds == 0), ctx.Err()); err != nil {
			return err
		}
		if rounds == 0 {
			err = c.schedule.Await()
		} else {
			err = c.learn(rounds)
		}
		if err != nil {
			return err
		}
	}
}

// window is the most iterations to grant at once: enough to make the reports cheap,
// and few enough that a large network still answers Ctrl-C.
func (c *Coordinator) window() int {
	size := max(len(c.Graph.Names), c.Graph.Links()/8/c.Period) // on a dense graph the links are the work
	return min(max(200_000_000/(size*(c.Dimension+30)), 10), windowRounds*c.Period, host.MaxWindow(c.Period))
}

// learn grants a window. A traced one goes in pieces, which the agents cannot tell.
func (c *Coordinator) learn(rounds int) error {
	run := c.Run
	for (run.Iteration+uint32(rounds))/run.Stride > experiment.CurvePoints {
		ledger.Thin(run.Tally)
		run.Stride *= 2
	}
	for rounds > 0 && run.DivergedAt == 0 {
		piece := c.trace.Fit(rounds, c.Graph.Links())
		err := c.exchange(Booked, func(h int) *messages.Order {
			window := &messages.Window{First: run.Iteration + 1, Rounds: uint32(piece), Stride: run.Stride}
			if run.Retune {
				window.Rates = placement.OnHost(c.Placement, h, run.Rates)
			}
			if run.Retune && run.StepScales != nil {
				window.StepScales = placement.OnHost(c.Placement, h, run.StepScales)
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
func (c *Coordinator) readmit() error {
	back := c.Session.Readmit()
	if len(back) == 0 {
		return nil
	}
	c.Run.Retune, c.Run.PerronCurrent = true, false
	return c.exchange(Booked, func(h int) *messages.Order {
		if !slices.Contains(back, h) {
			return nil
		}
		return c.setupOrder(h, true)
	})
}

// Collect fetches the agents' estimates. A run pays for those of one iteration once.
func (c *Coordinator) Collect(book Booking) error {
	if c.Run.CollectedAt == c.Run.Iteration && c.Run.CollectedAt > 0 {
		return nil
	}
	if c.Run.Estimates == nil {
		c.Run.Estimates = make([]float64, len(c.Agents)*c.Dimension)
	}
	err := c.exchange(book, func(int) *messages.Order { return &messages.Order{Task: &messages.Order_Collect{Collect: true}} })
	if err == nil && book == Booked {
		c.Run.CollectedAt = c.Run.Iteration
	}
	return err
}

// Save has every host save its agents. An absent host's entry is empty.
func (c *Coordinator) Save(name string) ([]*messages.Saved, error) {
	replies, err := c.Session.Exchange(func(int) *messages.Order { return &messages.Order{Task: &messages.Order_Save{Save: name}} })
	c.noteHosts()
	return lists.Map(replies, func(reply *messages.Reply) *messages.Saved {
		if reply.GetSaved() == nil {
			return new(messages.Saved)
		}
		return reply.Saved
	}), err
}

// Note records a warning with the run, once.
func (c *Coordinator) Note(warning string) {
	c.Run.Warnings = lists.AppendOnce(c.Run.Warnings, warning)
	c.warn(warning)
}
