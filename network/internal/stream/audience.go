package stream

import (
	"slices"
	"time"

	"actc/internal/lists"
	"actc/messages"
	"actc/network/internal/clocked"
	"actc/network/internal/ledger"
	"actc/network/internal/summary"
	"actc/network/internal/trace"
	"actc/network/result"
	"actc/network/scenario"
)

// observeEvery is the pace of the observer while rows are waiting.
const observeEvery = time.Second / 2

// An audience is all that watches a stream: the caller's callbacks and the trace.
type audience struct {
	config   Config
	top      *scenario.Scenario
	warnings []string

	// These are nil until there is a plan.
	scorer     *scorer
	summariser *summary.Summariser
	tracer     *trace.Tracer

	news             bool
	shown            bool
	idleAt, activeAt time.Time // when the observer is next due, in an idle stream and in a busy one
}

// warn tells a warning once, and keeps it for the result.
func (a *audience) warn(warning string) {
	if !slices.Contains(a.warnings, warning) {
		a.warnings, a.news = lists.AppendOnce(a.warnings, warning), true
		a.config.Warn(warning)
	}
}

func (a *audience) planned(p *planner) {
	a.scorer = &scorer{dataset: p.dataset, deployment: p.deployment, record: p.record, perron: p.deployment.Graph.Perron()}
	a.summariser = summary.New(a.scorer)
	a.warnings = slices.DeleteFunc(a.warnings, func(warning string) bool { return warning == p.waitingNotice() })
	for _, warning := range a.summariser.Forewarnings() {
		a.config.Warn(a.summariser.About(warning))
	}
	if a.config.Trace != nil {
		a.tracer = trace.New(a.config.Trace, p.deployment)
	}
}

// book counts an order or a report, and traces it.
func (a *audience) book(r *record, kind messages.Kind, host, bytes int) {
	row := &ledger.Row{ledger.Messages: 1, ledger.Control: 8 * uint64(bytes)}
	r.book(kind, row)
	a.tracer.Control(r.iteration(), kind, host, row)
}

func (a *audience) traced(lines []*messages.TraceLine) {
	if err := a.tracer.Messages(lines); err != nil {
		a.warn(err.Error())
	}
}

func (a *audience) flush() error { return a.tracer.Flush() }

// work shows the news. It takes at most about a tenth of the time.
func (a *audience) work(r *record, current func(final bool) *result.Result, clock *clocked.Alarm) {
	if !a.news {
		return
	}
	var rows, backlog uint64
	for _, agent := range r.agents {
		rows, backlog = rows+agent.Rows, backlog+agent.Backlog
	}
	if a.config.Progress != nil {
		a.config.Progress(int64(rows), 0)
	}
	if a.config.Observe != nil {
		if !clock.Due(a.idleAt) || backlog > 0 && !clock.Due(a.activeAt) {
			return
		}
		if result := current(false); a.shown || result.Fit != nil || result.Variants != nil {
			a.shown = true
			a.config.Observe(result)
		}
		now := time.Now()
		a.idleAt, a.activeAt = now.Add(min(9*now.Sub(clock.Now), 4*time.Second)), now.Add(observeEvery)
	}
	a.news = false
}

func (a *audience) result(r *record, down []bool, rates []uint32, final bool) *result.Result {
	run := a.scorer.run(down, rates)
	for _, k := range a.scorer.summary.Diverged {
		a.warn("the model of agent " + a.scorer.deployment.Graph.Names[k] + " has diverged, and is left out of the saved one; check the codec and the step")
	}
	total := &messages.Total{Warnings: a.warnings, HostEvents: r.HostEvents}
	switch {
	case final && run.DivergedAt > 0:
		total.Diverged, run = run, nil
	case final:
		total.Runs, total.First, total.Tally, total.Digest, run = 1, run, run.Tally, run.Digest, nil
	}
	results := []*result.Result{a.summariser.Result(total, run)}
	return summary.Whole(a.top, a.summariser.Named, results, []*messages.Total{total}, a.top.YAML(), a.config.Started)
}
