package online

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"actc/internal/model"
	"actc/messages"
)

// TestSchedules runs ACTC_SCHEDULES seeds. The world checks every copy after every message.
func TestSchedules(t *testing.T) {
	schedules, err := strconv.Atoi(os.Getenv("ACTC_SCHEDULES"))
	if err != nil {
		schedules = 60
	}
	for seed := range schedules {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { runSchedule(t, uint64(seed)) })
	}
}

func runSchedule(t *testing.T, seed uint64) {
	const noise = 0.1
	w := newWorld(t, seed, 2+int(seed%7), 2)
	w.loss, w.repeat, w.damage, w.delay = 0.6*w.Float64(), 0.3*w.Float64(), 0.1*w.Float64(), time.Duration(w.Float64()*w.Float64()*float64(time.Minute))
	speeds, saved := make([]float64, len(w.agents)), make([]*messages.LearnerState, len(w.agents))
	for k := range speeds {
		speeds[k] = []float64{0, 0.05, 0.3, 1}[w.IntN(4)]
	}
	speeds[0] = 1
	truth, spread := model.Linear{Intercept: 1, Coefficients: []float64{2, -1}}, 1.0
	feed := func() {
		for k, speed := range speeds {
			if x, _ := w.row(truth, 0); w.Float64() < speed {
				x[0] *= spread
				w.learn(k, x, truth.At(x)+noise*w.NormFloat64())
			}
		}
		w.pass(time.Second)
	}
	for range 600 {
		switch k := w.IntN(len(w.agents)); w.IntN(150) {
		case 0, 1, 2:
			saved[k] = w.agents[k].Save()
		case 3: // a restart from an old state, or from none
			if w.agents[k] = New(w.agents[k].config); saved[k] != nil {
				if err := w.agents[k].Restore(saved[k]); err != nil {
					t.Fatal(err)
				}
			}
			w.speak(k)
		case 4:
			truth.Intercept, spread = w.NormFloat64(), min(2*spread, 8)
		}
		feed()
	}
	w.loss, w.damage, w.delay = 0, 0, w.delay/60
	// In half of the schedules the rows end with the faults, if anyone has a model by then.
	more := seed%2 == 0 || w.agents[0].filter == nil
	for i := 0; more && i < 2500; i++ {
		feed()
	}
	w.pass(2 * time.Hour)

	if len(w.flying) > 0 || slices.Min(w.wakes) != Never {
		t.Fatal("the agents have not fallen silent")
	}
	first := w.agents[0].filter
	for k, a := range w.agents {
		for i := range a.peers {
			if p := &a.peers[i]; !a.follows(p) || !slices.Equal(p.copied, w.agents[p.ID].q) {
				t.Fatalf("agent %d's copy of agent %d is stale", k, p.ID)
			}
		}
		level := 0.0
		for _, other := range w.agents {
			level = max(level, other.filter.noise/first.basis.TargetDeviation)
		}
		if gap := floats.Distance(a.filter.w, first.w, 2); gap > 0.25*level {
			t.Errorf("agents 0 and %d differ by %.2f of the noise", k, gap/level)
		}
	}
	if miss := math.Sqrt(disagreement(first.basis.moments, w.mean(), truth)); more && miss > noise {
		t.Errorf("the model %v is %.3f from the truth %v", w.mean(), miss, truth)
	}
}
