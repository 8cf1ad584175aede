package online

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"actc/internal/model"
	"actc/internal/replica"
	"actc/internal/vec"
	"actc/messages"
)

// rounded is a codec that sends each entry as a byte, with a float32 for their scale.
type rounded struct{}

func (rounded) Encode(dst []byte, x []float64, _ int, _ uint64) []byte {
	top := float32(max(slices.Max(x), -slices.Min(x), 1e-30))
	bits := math.Float32bits(top)
	dst = append(dst, byte(bits), byte(bits>>8), byte(bits>>16), byte(bits>>24))
	for _, v := range x {
		dst = append(dst, byte(int8(math.Round(7*v/float64(top)))))
	}
	return dst
}

func (rounded) Decode(dst []float64, payload []byte, _ int, _ uint64) error {
	if len(payload) != 4+len(dst) {
		return ErrDamaged
	}
	top := float64(math.Float32frombits(uint32(payload[0]) | uint32(payload[1])<<8 | uint32(payload[2])<<16 | uint32(payload[3])<<24))
	for i := range dst {
		dst[i] = float64(int8(payload[4+i])) * top / 7
	}
	if !finite(dst...) {
		return ErrDamaged
	}
	return nil
}

// A world is agents on a ring with chords, joined by a link that misbehaves on simulated time.
type world struct {
	testing.TB
	*rand.Rand
	agents []*Agent
	wakes  []time.Duration
	now    time.Duration

	loss, repeat, damage float64
	delay                time.Duration
	bursts               bool // an agent hears all that is due before it speaks
	flying               []flight
	bytes                int
	// held has a checksum of every q that each agent has had.
	held map[heldState]bool
}

type flight struct {
	due  time.Duration
	to   int
	data []byte
}

type heldState struct{ agent, number, checksum uint32 }

func newWorld(t testing.TB, seed uint64, agents, features int) *world {
	w := &world{TB: t, Rand: rand.New(rand.NewPCG(seed, 0)), wakes: make([]time.Duration, agents), held: map[heldState]bool{}}
	for k := range agents {
		c := Config{
			ID: uint32(k), Features: features, Metropolis: true, Agents: agents, Gain: Gain(agents, features+1), Period: Period(features + 1),
			Quiet: 2 * time.Second, Voice: Voice{Name: "rounded", Codec: rounded{}, Error: 0.01}, Incidents: new(messages.Incidents),
			Codec: func(string) (replica.Codec, error) { return rounded{}, nil },
		}
		for l := range agents {
			if gap := (l - k + agents) % agents; l != k && slices.Contains([]int{1, 3, agents - 1, agents - 3}, gap) {
				c.Peers = append(c.Peers, Peer{ID: uint32(l), Weight: 1, Listens: true})
			}
		}
		w.agents = append(w.agents, New(c))
	}
	return w
}

// learn gives an agent a row, and delivers whatever is due.
func (w *world) learn(k int, x []float64, y float64) Outcome {
	out := w.agents[k].Learn(x, y)
	w.speak(k)
	w.pass(0)
	return out
}

func (w *world) speak(k int) {
	a := w.agents[k]
	passed := slices.Clone(a.q)
	sent, wait := a.Speak(time.Unix(1, 0).Add(w.now))
	if wait <= 0 {
		w.Fatalf("agent %d would be woken at once, again and again", k)
	}
	if w.wakes[k] = Never; wait != Never {
		w.wakes[k] = w.now + wait
	}
	if w.hold(a, passed, sent); len(w.flying) > 100_000 {
		w.Fatal("messages breed messages")
	}
	for _, s := range sent {
		for i, p := range a.config.Peers {
			if s.Peer == i || s.Peer == Broadcast {
				w.post(int(p.ID), s.Bytes)
			}
		}
	}
}

// hold notes each q that an agent has passed through in one call, from q, and checks that they lead to the last.
func (w *world) hold(a *Agent, q []float64, sent []Sent) {
	decoded, spoke := make([]float64, len(q)), false
	for _, s := range sent {
		var g messages.Gossip
		var m messages.Message
		if s.Peer != Broadcast || g.UnmarshalVT(s.Bytes) != nil || !a.protocol.Parse(&m, g.Message, a.origin.ID, 0) {
			continue
		}
		if err := (rounded{}).Decode(decoded, m.Payload, 0, 0); err != nil {
			w.Fatal(err)
		}
		vec.AddScaled(q, q, float64(a.config.Voice.gain()), decoded)
		w.held[heldState{a.config.ID, m.Iteration, vec.Checksum(0, q)}], spoke = true, true
	}
	if spoke && !slices.Equal(q, a.q) {
		w.Fatalf("agent %d holds %v, and its messages add up to %v", a.config.ID, a.q, q)
	}
	w.held[heldState{a.config.ID, a.origin.Number, vec.Checksum(0, a.q)}] = true
}

func (w *world) post(to int, data []byte) {
	w.bytes += len(data)
	for again := w.Float64() >= w.loss; again; again = w.Float64() < w.repeat {
		f := flight{due: w.now + time.Duration(w.Float64()*float64(w.delay)), to: to, data: slices.Clone(data)}
		if w.Float64() < w.damage {
			f.data[w.IntN(len(data))] ^= 1 << w.IntN(8)
		}
		place, _ := slices.BinarySearchFunc(w.flying, f.due+1, func(f flight, due time.Duration) int { return cmp.Compare(f.due, due) })
		w.flying = slices.Insert(w.flying, place, f)
	}
}

// pass lets time go by.
func (w *world) pass(span time.Duration) {
	for end := w.now + span; ; {
		k := slices.Index(w.wakes, slices.Min(w.wakes))
		switch {
		case len(w.flying) > 0 && w.flying[0].due <= min(end, w.wakes[k]):
			f := w.flying[0]
			w.flying, w.now = w.flying[1:], max(w.now, f.due)
			_ = w.agents[f.to].Hear(f.data) // damage is expected
			if !w.bursts {                  // the world does not see the states that an agent passes through in one call
				w.checkCopies(w.agents[f.to])
			}
			if !w.bursts || !slices.ContainsFunc(w.flying, func(next flight) bool { return next.to == f.to && next.due <= w.now }) {
				w.speak(f.to)
			}
		case w.wakes[k] <= end:
			w.now = max(w.now, w.wakes[k])
			w.speak(k)
		default:
			w.now = end
			return
		}
	}
}

func (w *world) checkCopies(a *Agent) {
	for i := range a.peers {
		if p := &a.peers[i]; a.follows(p) && !w.held[heldState{p.ID, p.Position, vec.Checksum(0, p.copied)}] {
			w.Fatalf("agent %d has a copy that agent %d never held as number %d", a.config.ID, p.ID, p.Position)
		}
	}
}

// mean is the agents' mean model.
func (w *world) mean() model.Linear {
	mean := model.Linear{Coefficients: make([]float64, w.agents[0].config.Features)}
	for k, a := range w.agents {
		own, ok := a.Model()
		if !ok {
			w.Fatalf("agent %d has no model", k)
		}
		mean.Intercept += own.Intercept / float64(len(w.agents))
		vec.AddScaled(mean.Coefficients, mean.Coefficients, 1/float64(len(w.agents)), own.Coefficients)
	}
	return mean
}

// row draws white features, and a target with noise.
func (w *world) row(truth model.Linear, noise float64) ([]float64, float64) {
	x := make([]float64, len(truth.Coefficients))
	for i := range x {
		x[i] = w.NormFloat64()
	}
	return x, truth.At(x) + noise*w.NormFloat64()
}
