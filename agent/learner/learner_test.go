package learner_test

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"actc/agent/learner"
)

// A pair is two learners on a perfect link, which learn y = 10 + 2a - b/2.
type pair struct {
	testing.TB
	*rand.Rand
	learners [2]*learner.Learner
	now      time.Time
	packets  [][]byte // all that the first has sent
}

func newLearner(t testing.TB, id int) *learner.Learner {
	l, err := learner.New(learner.Config{ID: id, Neighbours: []int{1 - id}, Features: 2})
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func newPair(t testing.TB) *pair {
	return &pair{TB: t, Rand: rand.New(rand.NewPCG(1, 2)), learners: [2]*learner.Learner{newLearner(t, 0), newLearner(t, 1)}, now: time.Unix(1, 0)}
}

// feed gives the learners rows in turn, after spoil has seen them.
func (p *pair) feed(rows int, spoil func(x []float64)) {
	for i := range rows {
		x := []float64{20 + 5*p.NormFloat64(), 55 + 10*p.NormFloat64()}
		y := 10 + 2*x[0] - x[1]/2 + 0.3*p.NormFloat64()
		if spoil != nil {
			spoil(x)
		}
		if err := p.learners[i%2].Learn(x, y); err != nil {
			p.Fatal(err)
		}
		p.now = p.now.Add(time.Second)
		for id, l := range p.learners {
			packets, _ := l.Send(p.now)
			for _, packet := range packets {
				_ = p.learners[1-id].Receive(packet.Data) // a fuzzed one may have left the copies apart
				if id == 0 {
					p.packets = append(p.packets, packet.Data)
				}
			}
		}
	}
}

func expectTruth(t *testing.T, l *learner.Learner) {
	t.Helper()
	if got, _ := l.Coefficients(); len(got) != 2 || floats.Distance(got, []float64{2, -0.5}, math.Inf(1)) > 0.03 {
		t.Errorf("the coefficients are %v, want 2 and -0.5", got)
	}
}

func TestABurstOfErrorCodesDoesNotSpoilIt(t *testing.T) {
	p := newPair(t)
	p.feed(1000, nil)
	p.feed(12, func(x []float64) { x[0] = 6553.5 })
	p.feed(300, nil)
	expectTruth(t, p.learners[0])
}

func TestRestoreGivesBackTheModelAndTheWarmUp(t *testing.T) {
	for _, rows := range []int{150, 1000} {
		p := newPair(t)
		p.feed(rows, nil)
		before, _ := p.learners[0].Coefficients()
		for id, l := range p.learners {
			if p.learners[id] = newLearner(t, id); p.learners[id].Restore(l.Save()) != nil {
				t.Fatal("it cannot be restored")
			}
		}
		if after, _ := p.learners[0].Coefficients(); !slices.Equal(before, after) {
			t.Errorf("after %d rows, %v came back as %v", rows, before, after)
		}
		p.feed(60, nil) // too few for a warm-up of their own
		expectTruth(t, p.learners[0])
	}
}

// The sample must never be replaced: users keep such files.
func TestAStateOfVersion1Opens(t *testing.T) {
	saved, err := os.ReadFile("testdata/version1.learner")
	if err != nil {
		t.Fatal(err)
	}
	l := newLearner(t, 0)
	if err := l.Restore(saved); err != nil {
		t.Fatal(err)
	}
	expectTruth(t, l)
	wide, _ := learner.New(learner.Config{Features: 3})
	later := slices.Concat([]byte("actc learner\n\x02"), saved[14:])
	for words, err := range map[string]error{
		"damaged": l.Restore(saved[:len(saved)-1]), "not a saved learner": l.Restore(nil), "upgrade actc": l.Restore(later), "2 features, not 3": wide.Restore(saved),
	} {
		if err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
	expectTruth(t, l)
}

func TestMistakesAreRefused(t *testing.T) {
	for _, c := range []learner.Config{{}, {Features: 1, ID: -1}, {Features: 1, Neighbours: []int{0}}, {Features: 1, Period: -1}} {
		if _, err := learner.New(c); err == nil {
			t.Errorf("%+v was accepted", c)
		}
	}
	l := newLearner(t, 0)
	if _, ok := l.Predict([]float64{1, 2}); ok || l.Learn([]float64{1}, 1) == nil || l.Learn([]float64{1, math.NaN()}, 1) == nil {
		t.Error("it predicted with no model, or took a sample that is none")
	}
}

func FuzzReceive(f *testing.F) {
	p := newPair(f)
	p.feed(400, nil)
	for _, packet := range p.packets {
		f.Add(packet)
	}
	f.Fuzz(func(t *testing.T, packet []byte) {
		p := newPair(t)
		p.feed(260, nil)
		_ = p.learners[1].Receive(packet)
		p.feed(600, nil)
		expectTruth(t, p.learners[1])
	})
}
