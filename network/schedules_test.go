package network

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"actc/agent"
	"actc/messages"
	"actc/network/internal/actors"
	"actc/network/internal/coordinator"
	"actc/network/internal/experiment"
	"actc/network/internal/fault"
	"actc/network/internal/host"
	"actc/network/internal/placement"
	"actc/network/internal/session"
	"actc/network/internal/synthetic"
	"actc/network/topology"
)

const (
	scheduleRounds = 90
	// faultsEnd leaves repair the time to finish.
	faultsEnd     = 50
	longestDelay  = 6
	faultsAtMost  = 5
	scheduleSeeds = 200
)

// TestSchedules watches every copy after every iteration of random networks, with any strategy, codecs
// and period, under random faults and through a checkpoint. ACTC_SCHEDULES sets how many.
func TestSchedules(t *testing.T) {
	count, _ := strconv.Atoi(os.Getenv("ACTC_SCHEDULES"))
	if count == 0 && raceDetector {
		count = scheduleSeeds / 10
	}
	system := actors.NewSystem()
	repaired := 0.0
	for seed := range uint64(cmp.Or(count, scheduleSeeds)) {
		rng := rand.New(rand.NewPCG(seed, 0))
		s := randomScenario(rng, seed)
		var digest []byte
		err := session.Run(t.Context(), system, session.Config{Local: host.Config{Codec: experiment.CodecFinder(nil)}}, func(session *session.Session) (err error) {
			digest, err = watchCopies(t.Context(), s, session, 1+rng.IntN(3), 1+rng.IntN(faultsEnd*s.Period))
			return err
		})
		if err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, s.YAML())
		}
		// Long windows on one host must end where single rounds on several did.
		r, err := Run(t.Context(), s, Options{})
		if err != nil || r.Digest != fmt.Sprintf("%x", digest) {
			t.Fatalf("seed %d: an ordinary run differs (%v)\n%s", seed, err, s.YAML())
		}
		repaired += r.Faults.Repaired
	}
	if t.Logf("%g repairs", repaired); repaired == 0 {
		t.Error("no schedule needed a repair")
	}
}

func randomScenario(rng *rand.Rand, seed uint64) *Scenario {
	n, period := 2+rng.IntN(7), max(rng.IntN(4), 1)
	s := &Scenario{
		Seed: seed, Period: period, Iterations: scheduleRounds * period, Patience: 3 + rng.IntN(8), Zeta: 0.05,
		Graph: topology.Spec{Kind: "erdos-renyi", Agents: n, Probability: 0.55, Directed: rng.IntN(2) == 0},
		Data:  Data{Dimension: 1 + rng.IntN(12)},
	}
	if all := agent.Strategies(); rng.IntN(4) > 0 {
		s.Strategy = all[rng.IntN(len(all))].Name
	}
	for range n {
		s.Compression.Codec = append(s.Compression.Codec, []string{"none", "quantizer", "sparsifier", "dithered", "top-k", "sign"}[rng.IntN(6)])
	}
	graph, _ := s.Graph.Build(seed)
	for range 1 + rng.IntN(faultsAtMost) {
		kind, k := fault.Kinds[rng.IntN(len(fault.Kinds))], rng.IntN(n)
		f := Fault{Kind: kind.Name, From: 1 + rng.IntN(faultsEnd*period-1)}
		f.Until = f.From + 1 + rng.IntN(faultsEnd*period-f.From)
		if kind.Probability != 0 {
			f.Probability = new(rng.Float64())
		}
		if kind.Rounds != 0 {
			f.Rounds = 1 + rng.IntN(longestDelay)
		}
		if kind.Name == fault.Crash {
			f.State = []string{"keep", "lose"}[rng.IntN(2)]
		}
		switch scope := rng.IntN(3); {
		case scope == 0 || kind.OnAgent() || kind.Name == fault.Partition:
			f.Agent = graph.Names[k]
		case scope == 1:
			f.Link = []string{graph.Names[k], graph.Names[graph.In[k][0].From]}
		}
		s.Faults = append(s.Faults, f)
	}
	// Without repair, one flipped bit can make a run diverge.
	if rng.IntN(6) == 0 && !slices.ContainsFunc(s.Faults, func(f Fault) bool { return f.Kind == "corrupt" }) {
		s.Repair = "none"
	}
	return s
}

// stepper is a workload whose schedule grants one iteration at a time, and looks at every copy in between.
type stepper struct {
	coordinator.Fixed
	deployment *placement.Deployment
	past       []map[uint32][]float64 // each agent's q by round
	restartAt  int
}

func (w *stepper) Deployment() *placement.Deployment { return w.deployment }
func (w *stepper) Weights() []float64                { return nil }

func (w *stepper) Supply(setup *messages.Setup, _ int, _ *messages.Run) {
	setup.Truth = w.deployment.Truth.Walk
}

func (w *stepper) Schedule(c *coordinator.Coordinator) coordinator.Schedule {
	w.Coordinator = c
	return w
}

func (w *stepper) Next() (until int, over bool, err error) {
	now := w.Run.Iteration
	if now > 0 {
		err = w.watch(now)
	}
	return int(now) + 1, int(now) == w.Iterations, err
}

func watchCopies(ctx context.Context, s *Scenario, session *session.Session, hosts, restartAt int) ([]byte, error) {
	variants, err := experiment.Check(s, nil)
	if err != nil {
		return nil, err
	}
	e, model, err := synthetic.Experiment(variants[0], false)
	if err != nil {
		return nil, err
	}
	where, err := placement.OnNodes(e.Graph, make([]string, hosts), nil, nil)
	if err != nil {
		return nil, err
	}
	where.Addresses = nil
	w := &stepper{deployment: placement.Deploy(e, where, new(messages.Rules)), restartAt: restartAt}
	for k, own := range w.deployment.Agents {
		model.Describe(k, own)
		w.past = append(w.past, map[uint32][]float64{0: make([]float64, e.Dimension)})
	}
	c := coordinator.New(w, session, coordinator.NewRun(w.deployment, 0), nil, func(string) {})
	if err := c.Start(nil); err != nil {
		return nil, err
	}
	if err := c.Drive(ctx, func(bool) error { return nil }); err != nil {
		return nil, err
	}
	total, err := new(messages.Total), c.Finish()
	coordinator.Merge(total, c.Run)
	return total.Digest, err
}

func (w *stepper) watch(now uint32) error {
	saved, err := w.Save("")
	if err != nil {
		return err
	}
	if int(now) == w.restartAt {
		if err := w.Start(saved); err != nil {
			return err
		}
	}
	d, held, round := w.deployment, 0, now/uint32(w.Period)
	states := make([]*messages.AgentState, len(d.Agents))
	for h, each := range saved {
		held += len(each.State.Delayed)
		for i, k := range d.Members[h] {
			states[k] = each.State.Agents[i]
			if states[k].Iteration == round {
				w.past[k][round] = states[k].Vectors[:d.Dimension]
			}
		}
	}
	// A link takes three messages a round, each maybe twice, and holds none beyond its delays.
	if held > d.FirstLink[len(d.Agents)]*6*(faultsAtMost*longestDelay+1) || round == scheduleRounds && held > 0 {
		return fmt.Errorf("iteration %d: %d messages are held", now, held)
	}
	if d.Bare || d.Strategy.Silent { // nothing keeps their copies exact
		return nil
	}
	for k := range states {
		if err := checkCopies(d, k, states, w.past, round); err != nil {
			return fmt.Errorf("iteration %d, agent %d: %w", now, k+1, err)
		}
	}
	return nil
}

func checkCopies(d *placement.Deployment, k int, states []*messages.AgentState, past []map[uint32][]float64, now uint32) error {
	state, m, row := states[k], d.Dimension, 0
	if len(state.History) > m+1 {
		return fmt.Errorf("it remembers %d differences, more than its state is worth", len(state.History))
	}
	for i, l := range d.Agents[k].Peers {
		if d.Agents[k].Weights[i] == 0 {
			continue
		}
		row++
		peer := state.Peers[i]
		if copied, want := state.Vectors[row*m:][:m], past[l][peer.Position]; !slices.Equal(copied, want) {
			return fmt.Errorf("its copy of agent %d at round %d is %v, want %v", l+1, peer.Position, copied, want)
		}
		if now == scheduleRounds && !states[l].Joining && states[l].Iteration > 0 && (peer.Position+3 < now || peer.LeftOut && peer.Position == now) && past[l][now-4] != nil {
			return fmt.Errorf("its copy of agent %d is still at round %d, long after the last fault", l+1, peer.Position)
		}
	}
	return nil
}
