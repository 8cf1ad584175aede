package montecarlo

import (
	"context"
	"io"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"time"

	"actc/internal/lists"
	"actc/internal/text"
	"actc/messages"
	"actc/network/internal/checkpoint"
	"actc/network/internal/coordinator"
	"actc/network/internal/host"
	"actc/network/internal/input"
	"actc/network/internal/placement"
	"actc/network/internal/session"
	"actc/network/internal/summary"
	"actc/network/internal/workload"
	"actc/network/scenario"
)

// A study hands runs to sessions, and adds them up in their order, so that the sums do
// not depend on which core finished first. A job is one run of one variant; variants
// take turns, so that an interrupted comparison is still a fair one.
type study struct {
	scenario  *scenario.Scenario
	text      func() string // the scenario as YAML
	workloads []workload.Workload
	summaries []*summary.Summariser
	config    *Config
	audience  *audience
	jobs      int

	mu          sync.Mutex // guards all below
	checkpoints *checkpoints
	claimed     int
	merged      int
	totals      []*messages.Total
	waiting     map[int]*messages.Run // finished, and ahead of their turn
	current     *messages.Run         // the next to be merged, once it has stopped short
	resumed     *messages.Checkpoint  // until its run is claimed
	observer    pacer
}

func newStudy(ctx context.Context, top *scenario.Scenario, workloads []workload.Workload, config *Config, saves *checkpoints, audience *audience) (*study, error) {
	first := workloads[0].Deployment()
	p := &study{
		scenario: top, text: sync.OnceValue(top.YAML), workloads: workloads, config: config, audience: audience,
		jobs:        first.Runs * len(workloads),
		checkpoints: saves, waiting: map[int]*messages.Run{}, observer: pacer{every: time.Second / 2},
	}
	// Theory may take a second for each of a thousand settings.
	p.summaries = lists.MapParallel(workloads, func(w workload.Workload) *summary.Summariser {
		if ctx.Err() != nil && len(workloads) > 1 {
			return nil
		}
		return summary.New(w)
	})
	if slices.Contains(p.summaries, nil) {
		return nil, ctx.Err()
	}
	p.forewarn()
	for _, summariser := range p.summaries {
		audience.total += agentSteps(summariser.Deployment, summariser.Iterations) * int64(first.Runs)
	}
	if !saves.resume && saves.dir != "" {
		if err := checkpoint.SetAside(saves.dir, audience.warnOnce); err != nil {
			return nil, input.Bad(err)
		}
	}
	if err := p.begin(); err != nil {
		return nil, err
	}
	return p, nil
}

// forewarn gives each warning once, however many settings of a sweep share it.
func (p *study) forewarn() {
	var warnings []string
	concerned := map[string][]*summary.Summariser{}
	for _, s := range p.summaries {
		for _, warning := range s.Forewarnings() {
			if concerned[warning] == nil {
				warnings = append(warnings, warning)
			}
			concerned[warning] = append(concerned[warning], s)
		}
	}
	for _, warning := range warnings {
		if all := concerned[warning]; len(all) == 1 {
			warning = all[0].About(warning)
		} else {
			names := lists.Map(all, func(s *summary.Summariser) string { return strconv.Quote(s.Scenario.Name) })
			warning = "variants " + text.List(names, 3) + ": " + warning
		}
		p.audience.warnOnce(warning)
	}
}

// begin starts from the newest checkpoint left, if the run is resumed.
func (p *study) begin() error {
	from, err := p.checkpoints.take(p.fingerprint(), len(p.workloads))
	if err != nil {
		return err
	}
	p.resumed, p.totals = from, from.Totals
	p.claimed, p.merged, p.audience.done = int(from.Finished), int(from.Finished), 0
	for i, s := range p.summaries {
		p.audience.done += agentSteps(s.Deployment, s.Iterations) * int64(p.totals[i].Runs)
	}
	if p.config.Trace != nil && (from.Finished > 0 || from.Current != nil) {
		p.audience.warnOnce("the trace holds only what the first run does after resuming")
	}
	return nil
}

// agentSteps is the unit of progress.
func agentSteps(d *placement.Deployment, iterations int) int64 {
	return int64(len(d.Agents)) * int64(iterations)
}

// sessions is how many runs go on at once.
func (p *study) sessions() int {
	if len(p.config.Session.Transport.Peers) > 0 {
		return 1
	}
	cores := slices.Min(lists.Map(p.workloads, func(w workload.Workload) int {
		return host.Cores(len(w.Deployment().Agents), w.Deployment().Dimension)
	}))
	return max(min(runtime.GOMAXPROCS(0)/cores, p.jobs-p.claimed), 1)
}

// nextJob skips the runs of variants that have diverged.
func (p *study) nextJob() (job int, ok bool) {
	for p.claimed < p.jobs && p.totals[p.claimed%len(p.totals)].Diverged != nil {
		p.claimed++
		p.finish(p.claimed-1, nil)
	}
	if p.claimed >= p.jobs {
		return 0, false
	}
	p.claimed++
	return p.claimed - 1, true
}

func (p *study) claim(s *session.Session) (job int, c *coordinator.Coordinator, saved []*messages.Saved) {
	p.mu.Lock()
	defer p.mu.Unlock()
	job, ok := p.nextJob()
	if !ok {
		return 0, nil, nil
	}
	w := p.workloads[job%len(p.workloads)]
	run, saved := p.resumed.GetCurrent(), p.resumed.GetHosts()
	if run == nil || job != int(p.resumed.Finished) {
		run, saved = coordinator.NewRun(w.Deployment(), job/len(p.workloads)), nil
	}
	p.resumed = nil
	var trace io.Writer
	if job == 0 {
		trace = p.config.Trace
	}
	return job, coordinator.New(w, s, run, trace, func(warning string) { p.audience.warnOnce(w.Deployment().About(warning)) }), saved
}

// finish merges a run, and any that waited for it. A nil run was skipped.
func (p *study) finish(job int, run *messages.Run) {
	p.waiting[job] = run
	for run, ok := p.waiting[p.merged]; ok; run, ok = p.waiting[p.merged] {
		if total := p.totals[p.merged%len(p.totals)]; total.Diverged == nil {
			p.summaries[p.merged%len(p.totals)].Record(total, run)
			coordinator.Merge(total, run)
		}
		delete(p.waiting, p.merged)
		p.merged++
	}
}
