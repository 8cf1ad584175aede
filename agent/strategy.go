package agent

import (
	"cmp"
	"fmt"
	"slices"

	"actc/agent/compress"
	"actc/internal/replica"
	"actc/messages"
)

// A Strategy is a way for agents to cooperate. Its fields say what a scenario must know.
type Strategy struct {
	Name string
	// Paced says that zeta does not slow its learning. To keep the pace of the others,
	// its agents must be set up with the step times zeta.
	Paced bool
	// Whole says that it sends its estimate uncompressed, and Silent that it sends nothing.
	Whole, Silent bool
	// TakesBias says that it makes up for a codec's error later, so the codec may be biased.
	TakesBias bool

	method method
}

// Compresses reports whether the strategy has a use for a codec, rates and zeta.
func (s Strategy) Compresses() bool { return !s.Whole && !s.Silent }

// Strategies lists every strategy, the default first.
func Strategies() []Strategy { return []Strategy{actc(), atc(), alone(), errorFeedback(), choco()} }

// A method is the arithmetic of a strategy's round. Adapting, copies and repair are the
// same for all.
type method interface {
	// rule says how a decoded message moves q.
	rule(zeta float64) replica.Rule
	// offer sets x to what the agent compresses.
	offer(x []float64, e *estimates)
	// spoke tells what the codec made of the offer.
	spoke(decoded []float64, e *estimates)
	// combine sets w, once the copies are in.
	combine(e *estimates, zeta float64, scratch []float64)
}

// estimates are what a method works on.
type estimates struct {
	w       []float64 // psi, from adapting until combining
	vectors []float64 // q, then the copy of each agent that it hears
	weights []float64 // one for each vector; zero for a neighbour left out

	idle     bool      // it has taken no step in this iteration, and so does not speak
	residual []float64 // what the codec has left unsent, for a method that keeps it
	shrink   float64   // for a strategy that takes bias: what to multiply an offer by
}

// vector returns q for row 0, and otherwise a copy.
func (e *estimates) vector(row uint32) []float64 {
	return e.vectors[int(row)*len(e.w):][:len(e.w)]
}

func strategyOf(rules *messages.Rules) Strategy {
	if rules.Atc {
		return atc()
	}
	all := Strategies()
	i := slices.IndexFunc(all, func(s Strategy) bool { return s.Name == cmp.Or(rules.Strategy, all[0].Name) })
	if i < 0 {
		panic(fmt.Sprintf("agent: there is no strategy %q", rules.Strategy))
	}
	return all[i]
}

// shrinks caches, by codec and rate, the factor that makes a codec's error smaller than
// its input: 1/(1 + omega) if it is unbiased. The sender applies it before it compresses,
// so no listener needs it.
type shrinks map[codecRate]float64

type codecRate struct {
	codec string
	rate  int
}

func (s shrinks) of(codec compress.Codec, dimension, rate int) float64 {
	if compress.IsBiased(codec) {
		return 1
	}
	key := codecRate{codec.Name(), rate}
	if s[key] == 0 {
		// Rounded, since the last bits of omega differ between processors.
		s[key] = float64(float32(1 / (1 + codec.Cost(dimension, rate).Error)))
	}
	return s[key]
}
