package online

import (
	"hash/crc32"
	"testing"
	"time"

	"actc/internal/model"
	"actc/messages"
)

var fuzzTruth = model.Linear{Coefficients: []float64{2, -1}}

func trained(t testing.TB) *world {
	w := newWorld(t, 1, 2, 2)
	for i := range 260 {
		x, y := w.row(fuzzTruth, 0.1)
		w.learn(i%2, x, y)
	}
	return w
}

// goOn checks that an agent still learns and speaks, whatever it was given.
func goOn(w *world, a *Agent) {
	for i := range 150 {
		x, y := w.row(fuzzTruth, 0.1)
		a.Learn(x, y)
		a.Speak(time.Unix(int64(i), 0))
	}
	if l, ok := a.Model(); !ok || !finite(l.Coefficients...) {
		w.Errorf("its model is %v", l)
	}
}

func FuzzRestore(f *testing.F) {
	f.Add(encode(trained(f).agents[0].Save()))
	f.Add(encode(&messages.LearnerState{Features: 2, Warmup: []float64{1, 2, 3}}))
	f.Fuzz(func(t *testing.T, encoded []byte) {
		w, state := newWorld(t, 1, 2, 2), new(messages.LearnerState)
		if state.UnmarshalVT(encoded) == nil && w.agents[0].Restore(state) == nil {
			goOn(w, w.agents[0])
		}
	})
}

// FuzzHear mends the outer checksum, which would otherwise stop nearly every input.
func FuzzHear(f *testing.F) {
	fresh := newWorld(f, 2, 2, 2)
	for range 200 {
		x, y := fresh.row(fuzzTruth, 0.1)
		fresh.agents[1].Learn(x, y)
		sent, _ := fresh.agents[1].Speak(time.Unix(1, 0))
		for _, s := range sent {
			f.Add(s.Bytes)
		}
	}
	f.Fuzz(func(t *testing.T, encoded []byte) {
		var g messages.Gossip
		if g.UnmarshalVT(encoded) != nil {
			return
		}
		g.Checksum = 0
		g.Checksum = crc32.Checksum(encode(&g), castagnoli)
		w := trained(t)
		_ = w.agents[0].Hear(encode(&g))
		goOn(w, w.agents[0])
	})
}
