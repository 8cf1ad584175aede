package agent

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"actc/agent/compress"
	"actc/agent/data"
	"actc/internal/random"
	"actc/messages"
)

const (
	seed      = 7
	dimension = 30
)

// A pair is agent A, who sends, and agent B, who hears it.
type pair struct {
	a, b      *Agent
	now       uint32
	incidents messages.Incidents
}

func newPair(t testing.TB, codec compress.Codec, rate uint32) *pair {
	t.Helper()
	t.Logf("seed %d", seed)
	source := data.Func(func(iteration int, u []float64) (float64, bool) {
		random.Key(seed).With(uint64(iteration)).Normals(u)
		return u[0], true
	})
	p := new(pair)
	agents := New(&messages.Setup{
		Seed:  seed,
		Rules: &messages.Rules{Agents: 2, Dimension: dimension, Zeta: 0.1, Patience: 6, History: true, ErrorLimit: 1e9},
		Agents: []*messages.AgentSetup{
			{Id: 0, Step: 0.01, Rate: rate, SelfWeight: 1, Peers: []uint32{1}, PeerCodecs: []uint32{0}, Weights: []float64{0}, Listens: []bool{true}},
			{Id: 1, Step: 0.01, Rate: rate, SelfWeight: 0.5, Peers: []uint32{0}, PeerCodecs: []uint32{0}, Weights: []float64{0.5}, Listens: []bool{false}},
		},
	}, Environment{Codecs: []compress.Codec{codec}, Sources: []data.Source{source, source}, Incidents: &p.incidents})
	p.a, p.b = &agents[0], &agents[1]
	return p
}

// said returns a copy of what an agent sends to its one peer.
func said(a *Agent, now uint32, condition Condition) (encoded [][]byte) {
	a.learn(now, condition)
	for _, sent := range a.speak() {
		if sent.Peer != Broadcast || a.setup.Listens[0] {
			encoded = append(encoded, slices.Clone(sent.Bytes))
		}
	}
	return encoded
}

// round plays one iteration, in which something may befall the link or A, and tells it.
func (p *pair) round(event string) string {
	p.now++
	forth := said(p.a, p.now, map[string]Condition{"crash": Down, "idle": Idle}[event])
	back := said(p.b, p.now, map[string]Condition{"reborn": Reborn}[event])
	var told []string
	for _, encoded := range slices.Concat(forth, back) {
		var m messages.Message
		p.a.protocol.Parse(&m, encoded, 0, p.now)
		told = append(told, fmt.Sprintf("%s %d", kindWord(m.Kind), m.Iteration))
	}
	if event == "flip" {
		forth[0][len(forth[0])/2] ^= 4
	}
	if event != "lose" {
		for _, encoded := range forth {
			p.b.hear(0, encoded)
		}
		for _, encoded := range back {
			p.a.hear(0, encoded)
		}
	}
	p.a.settle()
	p.b.settle()
	state := fmt.Sprintf("copy at %d", p.b.peers[0].Position)
	if p.b.weights[1] == 0 {
		state += ", left out"
	}
	return fmt.Sprintf("%s: %s => %s", event, strings.Join(told, ", "), state)
}

func kindWord(kind messages.Kind) string {
	return strings.ToLower(strings.TrimPrefix(kind.String(), "KIND_"))
}

func TestTranscripts(t *testing.T) {
	for name, transcript := range map[string]string{
		"a lost difference is replayed": `
			pass: difference 1 => copy at 1
			lose: difference 2 => copy at 1
			pass: difference 3 => copy at 1
			pass: difference 4, request 1 => copy at 1
			pass: catch_up 4, difference 5 => copy at 5
			pass: difference 6 => copy at 6`,
		"a lost request is made again": `
			lose: difference 1 => copy at 0
			pass: difference 2 => copy at 0
			lose: difference 3, request 0 => copy at 0
			pass: difference 4 => copy at 0
			pass: difference 5, request 0 => copy at 0
			pass: catch_up 5, difference 6 => copy at 6`,
		"a flipped bit is rejected": `
			pass: difference 1 => copy at 1
			flip: difference 2 => copy at 1
			pass: difference 3, request 1 => copy at 1
			pass: catch_up 3, difference 4 => copy at 4`,
		"a slow sender leaves no gap": `
			pass: difference 1 => copy at 1
			idle:  => copy at 1
			pass: difference 3 => copy at 3`,
		"a silent neighbour is left out, and taken back by its whole state": `
			lose: difference 1 => copy at 0
			lose: difference 2 => copy at 0
			lose: difference 3 => copy at 0
			lose: difference 4 => copy at 0
			lose: difference 5 => copy at 0
			lose: difference 6 => copy at 0
			lose: difference 7 => copy at 0, left out
			crash:  => copy at 0, left out
			lose: difference 9 => copy at 0, left out
			lose: difference 10 => copy at 0, left out
			pass: difference 11 => copy at 0, left out
			pass: difference 12, request 0 => copy at 0, left out
			pass: state 12, difference 13 => copy at 13`,
		"an agent that lost its state asks for its neighbour's": `
			pass: difference 1 => copy at 1
			reborn: difference 2 => copy at 0, left out
			pass: difference 3, request 0 => copy at 0, left out
			pass: catch_up 3, difference 4 => copy at 4`,
	} {
		t.Run(name, func(t *testing.T) {
			p := newPair(t, compress.Quantizer{}, 2)
			for line := range strings.Lines(strings.TrimSpace(transcript)) {
				want := strings.TrimSpace(line)
				event, _, _ := strings.Cut(want, ":")
				if got := p.round(event); got != want {
					t.Fatalf("got  %s\nwant %s", got, want)
				}
			}
			if !slices.Equal(p.b.vector(1), p.a.vector(0)) {
				t.Error("the copy is not exact")
			}
		})
	}
}

func TestADriftedCopyIsReplacedWhole(t *testing.T) {
	p := newPair(t, compress.Quantizer{}, 2)
	p.round("pass")
	p.b.vector(1)[3] = math.Nextafter(p.b.vector(1)[3], 9) + 1e-12
	p.b.group = newGroup(p.b.rules, Environment{Incidents: &p.incidents}) // as on another host, where it must decode for itself
	for range 6 {
		p.round("pass")
	}
	if !slices.Equal(p.b.vector(1), p.a.vector(0)) || p.incidents.Rejected == 0 {
		t.Errorf("the drift was not caught and mended: %v", &p.incidents)
	}
}

func TestAStepIsTheLMSRecursion(t *testing.T) {
	p := newPair(t, compress.None{}, 32)
	q, u := make([]float64, dimension), make([]float64, dimension)
	for i := 1; i <= 50; i++ {
		p.round("pass")
		residual, _ := p.a.source.Sample(i, u)
		for m := range q {
			residual -= u[m] * q[m]
		}
		for m := range q {
			q[m] += 0.1 * 2 * 0.01 * residual * u[m]
		}
	}
	for m, want := range q {
		if got := p.a.w[m]; math.Abs(got-want) > 1e-8 {
			t.Errorf("w[%d] is %g, want %g", m, got, want)
		}
	}
}

func TestADifferenceTakesAtMostTenBytesBesideItsPayload(t *testing.T) {
	for codec, rates := range map[compress.Codec][]uint32{compress.None{}: {32}, compress.Quantizer{}: {1, 24}, compress.Dithered{}: {44, 736}} {
		for _, rate := range rates {
			p := newPair(t, codec, rate)
			p.a.origin.ID, p.a.origin.Number = 999_999, 999_999_999
			p.a.learn(1_000_000_000, Up)
			if sent := p.a.speak()[0]; len(sent.Bytes) > sent.PayloadBytes+8 || len(sent.Bytes) != MessageBytes(sent.PayloadBytes, int(rate)) {
				t.Errorf("%s at %d: a payload of %d bytes takes %d", codec.Name(), rate, sent.PayloadBytes, len(sent.Bytes))
			}
		}
	}
}

// FuzzHear checks that no bytes make an agent panic, or make a copy differ from the
// sender's state at the iteration that it claims.
func FuzzHear(f *testing.F) {
	start := func(t testing.TB) (*pair, [][]float64, [][]byte) {
		p := newPair(t, compress.Quantizer{}, 2)
		states := [][]float64{make([]float64, dimension)}
		for _, event := range []string{"pass", "lose", "pass", "pass"} {
			p.round(event)
			states = append(states, slices.Clone(p.a.vector(0)))
		}
		honest := said(p.a, 5, Up)
		said(p.b, 5, Up)
		return p, append(states, p.a.vector(0)), honest
	}
	_, _, honest := start(f)
	for _, encoded := range honest {
		f.Add(encoded)
	}
	f.Fuzz(func(t *testing.T, encoded []byte) {
		p, states, _ := start(t)
		p.a.hear(0, encoded)
		p.b.hear(0, encoded)
		if !slices.Equal(p.b.vector(1), states[p.b.peers[0].Position]) {
			t.Error("the copy is not exact")
		}
		said(p.a, 6, Up)
	})
}

// For some weights x, such as 0.09, x * (1/x) is just below 1.
func TestARebornAgentWaitsForItsNeighbourWhateverItsWeight(t *testing.T) {
	for percent := 1; percent < 100; percent++ {
		p := newPair(t, compress.Quantizer{}, 2)
		p.b.setup.SelfWeight, p.b.setup.Weights[0] = float64(percent)/100, 1-float64(percent)/100
		p.round("pass")
		if p.round("reborn"); !p.b.joining {
			t.Errorf("with a weight of %d%% for itself, it joined before it had heard anyone", percent)
		}
	}
}
