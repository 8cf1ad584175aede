package spread

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"actc/messages"
	"actc/network/internal/actors"
	"actc/network/internal/experiment"
	"actc/network/internal/host"
)

// A simulatedNode does speed jobs on each core between two polls.
type simulatedNode struct {
	cores int
	speed float64
	work  map[Job]float64
	done  int
}

// simulate returns the polls that some jobs take. Before each, absent says which nodes do not answer.
func simulate(t *testing.T, jobs int, nodes []*simulatedNode, absent func(node int) bool) (polls int) {
	t.Helper()
	claimed, finished := 0, map[Job]int{}
	s := schedule{nodes: make([]queue, len(nodes)), claim: func() (Job, bool) {
		claimed++
		return Job{Run: claimed}, claimed <= jobs
	}}
	for ; !s.done(); polls++ {
		if polls > 1000*jobs {
			t.Fatalf("%d jobs are never finished", len(s.open))
		}
		for h, node := range nodes {
			if absent(h) {
				s.lose(h)
				node.work = nil
				continue
			}
			// The answer tells of the work since the last order, and only then does the node see the new one.
			var ended []Job
			work := map[Job]float64{}
			cores := slices.Repeat([]float64{node.speed}, node.cores)
			for _, held := range s.nodes[h].held {
				left, known := node.work[held.Job]
				if core := slices.Index(cores, slices.Max(cores)); !known {
					work[held.Job] = 1
				} else if left > cores[core] {
					work[held.Job], cores[core] = left-cores[core], 0
				} else {
					ended, cores[core] = append(ended, held.Job), cores[core]-left
				}
			}
			node.work = work
			s.heard(h, node.cores, len(ended))
			for _, job := range ended {
				if s.finish(job) {
					finished[job]++
					node.done++
				}
			}
		}
		s.fill()
	}
	for run := 1; run <= jobs; run++ {
		if n := finished[Job{Run: run}]; n != 1 {
			t.Fatalf("job %d was finished %d times", run, n)
		}
	}
	return polls
}

func TestFasterNodesTakeMoreAndNoCoreIdles(t *testing.T) {
	for _, speed := range []float64{0.02, 0.3, 8} { // from long jobs to many in each poll
		fast, slow := &simulatedNode{cores: 4, speed: speed}, &simulatedNode{cores: 1, speed: speed / 2}
		jobs := max(int(900*speed), 180)
		polls := simulate(t, jobs, []*simulatedNode{slow, fast}, func(int) bool { return false })
		if ideal := float64(jobs) / (4.5 * speed); float64(polls) > 1.06*ideal || fast.done < 7*slow.done {
			t.Errorf("at speed %v it took %d polls for an ideal %.0f, with %d jobs on the fast node and %d on the slow", speed, polls, ideal, fast.done, slow.done)
		}
	}
}

func TestACrawlingNodeDoesNotHoldUpTheEnd(t *testing.T) {
	nodes := []*simulatedNode{{cores: 2, speed: 1e-6}, {cores: 1, speed: 0.1}}
	if polls := simulate(t, 500, nodes, func(int) bool { return false }); polls > 5200 {
		t.Errorf("it took %d polls, and the fast node alone needs 5000", polls)
	}
}

func TestEveryJobIsFinishedOnceThoughNodesComeAndGo(t *testing.T) {
	for seed := range uint64(40) {
		t.Logf("seed %d", seed)
		rng := rand.New(rand.NewPCG(seed, 0))
		nodes := make([]*simulatedNode, 1+rng.IntN(5))
		for i := range nodes {
			nodes[i] = &simulatedNode{cores: 1 + rng.IntN(4), speed: 0.2 + 3*rng.Float64()}
		}
		simulate(t, 1+rng.IntN(200), nodes, func(int) bool { return rng.IntN(10) == 0 })
	}
}

func pair(scenario string) *messages.Assignment {
	return &messages.Assignment{Jobs: []*messages.Job{{}}, Briefs: []*messages.Brief{{Scenario: []byte(scenario), Agents: []*messages.Vertex{
		{Name: []byte("a"), SelfWeight: 0.5, Heard: []uint32{1}, Weights: []float64{0.5}},
		{Name: []byte("b"), SelfWeight: 0.5, Heard: []uint32{0}, Weights: []float64{0.5}},
	}}}}
}

func smallWorker() *Worker {
	return NewWorker(Resources{System: actors.NewSystem(), Host: host.Config{Codec: experiment.CodecFinder(nil)}, Cores: 1, MemoryBytes: 1 << 20})
}

func TestANodeVetsWhatItIsAsked(t *testing.T) {
	with := func(change func(*messages.Assignment)) *messages.Assignment {
		a := pair("iterations: 5")
		change(a)
		return a
	}
	for _, c := range []struct {
		assignment *messages.Assignment
		want       string
	}{
		{pair("data: {files: a.csv, target: y}"), "name no file"},
		{pair("graph: {file: a.gml}"), "name no file"},
		{pair("sweep: {step: [1]}"), "one variant"},
		{pair("data: {dimension: 60000}"), "a whole run needs 2.7 MiB"},
		{pair("faults: [{kind: delay, rounds: 9000}]"), "a whole run needs"},
		{pair("compression: {codec: mine}"), `"mine"`},
		{pair("zeta: 7"), "zeta is 7"},
		{with(func(a *messages.Assignment) { a.Briefs[0].Agents[0].Heard[0] = 2 }), "no graph has"},
		{with(func(a *messages.Assignment) { a.Briefs[0].Agents[0].Weights[0] = 9 }), "no graph has"},
		{with(func(a *messages.Assignment) { a.Briefs[0].Agents[0] = &messages.Vertex{SelfWeight: 1} }), "not connected"},
		{with(func(a *messages.Assignment) { a.Briefs[0].Variant = 1 << 20 }), "the limit is 1024"},
		{with(func(a *messages.Assignment) { a.Jobs[0].Variant = 1 }), "was not told of it"},
		{with(func(a *messages.Assignment) { a.Jobs = slices.Repeat(a.Jobs, 2) }), "twice"},
		{with(func(a *messages.Assignment) { a.Jobs = slices.Repeat(a.Jobs, maxHeld+1) }), "too many"},
	} {
		if _, err := smallWorker().Assign(c.assignment); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func FuzzBrief(f *testing.F) {
	for _, scenario := range []string{"iterations: 5", "{allocation: {budget: 4}, consensus: vector, faults: [{kind: crash, agent: a}]}"} {
		encoded, _ := pair(scenario).Briefs[0].MarshalVT()
		f.Add(encoded)
	}
	f.Fuzz(func(t *testing.T, encoded []byte) {
		brief := new(messages.Brief)
		if brief.UnmarshalVT(encoded) != nil {
			return
		}
		if w, err := readBrief(brief, nil, 1<<20); err == nil && w.Deployment().Bytes() > 1<<20 {
			t.Errorf("a run of %v bytes was let through", w.Deployment().Bytes())
		}
	})
}
