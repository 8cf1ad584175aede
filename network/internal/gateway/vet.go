package gateway

import (
	"errors"
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"slices"

	"github.com/dustin/go-humanize"

	"actc/agent/compress"
	"actc/messages"
	"actc/network/internal/host"
)

// These are far above what a coordinator asks for.
const (
	maxGrantRounds = 1 << 20
	maxTraceLines  = 1 << 20
)

// A vetter refuses the orders of one session that would exhaust the node, or that
// disagree with themselves. A few bytes can ask for gigabytes, and running out of memory,
// unlike a panic, cannot be recovered from.
type vetter struct {
	codec       func(name string) (compress.Codec, error)
	memoryBytes float64

	// Of the last setup that passed.
	setup  *messages.Setup
	codecs []compress.Codec
	links  int
}

// memoryBytes is GOMEMLIMIT, or the machine's memory if that is known and less.
func memoryBytes() float64 {
	limit, totalKiB := float64(debug.SetMemoryLimit(-1)), math.Inf(1)
	if info, err := os.ReadFile("/proc/meminfo"); err == nil {
		_, _ = fmt.Sscanf(string(info), "MemTotal: %g", &totalKiB)
	}
	return min(limit, 1024*totalKiB)
}

func (v *vetter) vet(order *messages.Order) error {
	if setup := order.GetSetup(); setup != nil {
		return v.vetSetup(setup)
	}
	window, consensus, agents := order.GetWindow(), order.GetConsensus(), v.setup.GetAgents()
	rounds := max(window.GetRounds(), consensus.GetRounds())
	switch rates, scales := len(window.GetRates()), len(window.GetStepScales()); {
	case rounds > maxGrantRounds || order.Trace && rounds > 1 && float64(rounds)*float64(v.links) > maxTraceLines:
		return fmt.Errorf("%d rounds on %d links are too many for one order", rounds, v.links)
	case rates != 0 && rates != len(agents) || scales != 0 && scales != len(agents):
		return fmt.Errorf("the window has %d rates and %d step scales for %d agents", rates, scales, len(agents))
	case consensus.GetVector():
		// Each link keeps a vector, and its encoding in two frames.
		return v.fits(float64(len(agents)+3*v.links) * float64(v.setup.GetRules().GetAgents()))
	}
	for i, rate := range window.GetRates() {
		if err := v.vetRate(agents[i], rate); err != nil {
			return err
		}
	}
	return nil
}

func (v *vetter) vetSetup(setup *messages.Setup) error {
	*v = vetter{codec: v.codec, memoryBytes: v.memoryBytes}
	rules := setup.GetRules()
	m := int(rules.GetDimension())
	switch {
	case m == 0 || m > host.MaxDimension:
		return fmt.Errorf("the setup's dimension is %d; it must be from 1 to %d", m, host.MaxDimension)
	case len(rules.Initial) != 0 && len(rules.Initial) != m && int64(len(rules.Initial)) != int64(rules.Agents)*int64(m),
		setup.Tables == nil && len(setup.Truth.GetModel()) != m:
		return fmt.Errorf("the setup's model or first estimate is not of its dimension, %d", m)
	case setup.Tables != nil && (setup.Truth != nil || len(setup.Tables.Shares) != len(setup.Agents)):
		return errors.New("the setup's tables do not fit its agents")
	}
	passed := *v
	passed.setup = setup
	for _, name := range rules.Codecs {
		codec, err := v.codec(name)
		if err != nil {
			return err
		}
		passed.codecs = append(passed.codecs, codec)
	}
	vectors := 0 // each agent's estimate and state, and its copies
	for i, own := range setup.Agents {
		if i > 0 && own.Id <= setup.Agents[i-1].Id {
			return errors.New("the setup's agents are out of order")
		}
		if err := passed.vetAgent(own); err != nil {
			return err
		}
		vectors, passed.links = vectors+2, passed.links+len(own.Peers)
		for _, weight := range own.Weights {
			if weight > 0 {
				vectors++
			}
		}
	}
	if err := v.fits(float64(vectors) * float64(m)); err != nil {
		return err
	}
	*v = passed
	return nil
}

func (v *vetter) vetAgent(own *messages.AgentSetup) error {
	n, m, spread := len(own.Peers), int(v.setup.Rules.Dimension), len(own.Spread)
	switch {
	case own.Id >= v.setup.Rules.Agents:
		return fmt.Errorf("the setup has agent %d in a network of %d", own.Id, v.setup.Rules.Agents)
	case len(own.PeerHosts) != n || len(own.Weights) != n || len(own.Listens) != n || len(own.PeerCodecs) != n:
		return fmt.Errorf("the setup's lists of agent %d's peers differ in length", own.Id)
	case int(slices.Max(append([]uint32{own.Codec}, own.PeerCodecs...))) >= len(v.codecs):
		return fmt.Errorf("the setup gives agent %d a codec that it does not list", own.Id)
	case v.setup.Tables == nil && (own.Full && spread != m*m || !own.Full && spread != 1 && spread != m):
		return fmt.Errorf("the setup gives agent %d a spread of %d numbers at dimension %d", own.Id, spread, m)
	}
	return v.vetRate(own, own.Rate)
}

func (v *vetter) vetRate(own *messages.AgentSetup, rate uint32) error {
	codec := v.codecs[own.Codec]
	if lowest, highest := codec.Rates(int(v.setup.Rules.Dimension)); int(rate) < lowest || int(rate) > highest {
		return fmt.Errorf("agent %d's rate is %d, and its codec %s takes %d to %d", own.Id, rate, codec.Name(), lowest, highest)
	}
	return nil
}

func (v *vetter) fits(numbers float64) error {
	if limit := min(v.memoryBytes, 8*host.MaxNumbers); 8*numbers > limit {
		return fmt.Errorf("its share of the run needs %s, and its limit is %s; use more hosts, or a placement that gives it fewer agents",
			humanize.IBytes(uint64(8*numbers)), humanize.IBytes(uint64(limit)))
	}
	return nil
}
