// Package agent is one learner of the network: a pure state machine, and the thin
// actor that carries its messages. Programs use it through package network.
//
// At every iteration an agent adapts to a sample. Once in a period, an iteration is also
// a round, which has three steps. The agent speaks: it compresses, and returns what it
// wants sent. It hears whatever its peers said in the same round. Then it settles: it
// combines its copies of their states into its estimate. Its strategy says what it
// compresses and how it combines.
//
// Round r is iteration r times the period. States, patience and repair count in rounds.
package agent

import (
	"math"

	"golang.org/x/sys/cpu"

	"actc/agent/compress"
	"actc/agent/data"
	"actc/internal/lists"
	"actc/internal/random"
	"actc/internal/replica"
	"actc/internal/vec"
	"actc/messages"
)

// An Agent learns from its own samples and its neighbours' messages. It has no
// clock, goroutine or randomness of its own.
type Agent struct {
	*group
	setup  *messages.AgentSetup
	source data.Source
	origin replica.Origin
	peers  []peer
	estimates

	// Copied from the setup, which a round then never has to fetch from memory.
	step, smoothing float64

	now, round uint32 // the iteration under way, and the last round to have begun
	rate       uint32
	stepScale  float64
	distortion float64 // the smoothed |psi - w|^2 of one step
	surprise   float64 // the squared error on this iteration's sample, or -1 with none

	sum    []float64 // of the iterates that are averaged
	summed uint32

	divergedAt   uint32
	joiningUntil uint32
	joining      bool // it has no state, and waits to take up its neighbours'
	down         bool
	owing        bool // some peer is due a request or an answer
	consensus    *consensus
}

// A group is what the agents of one host share. They never run at the same time.
type group struct {
	rules     *messages.Rules
	strategy  Strategy
	period    uint32
	protocol  *replica.Protocol
	truth     func(iteration int) []float64
	incidents *messages.Incidents
	recent    recent
	shrinks   shrinks

	// Scratch space, which holds nothing between two calls.
	scratch []float64
	in      messages.Message
	wire    []byte
	sent    []Sent
	_       cpu.CacheLinePad
}

// A Sent message is valid until an agent of the same host next speaks.
type Sent struct {
	Peer         int // or Broadcast
	Kind         messages.Kind
	Rate         uint32
	PayloadBytes int
	Bytes        []byte
}

// MessageBytes is the size of an ordinary difference or estimate in lockstep: 7 or 8 bytes
// more than its payload, and up to 10 while that is under 16 kB.
func MessageBytes(payloadBytes, rate int) int { return replica.BriefBytes(payloadBytes, rate) }

// Broadcast stands for all the peers that hear an agent. A broadcast is the last of
// the messages of a round; the others are in the order of their peers.
const Broadcast = -1

// A Condition is what a fault makes of an agent for one iteration.
type Condition int

// Conditions are flags, since faults can overlap.
const (
	Up     Condition = 0
	Idle   Condition = 1 // listens and repairs, but takes no step
	Reborn Condition = 2 // forgets its state
	Down   Condition = 4
)

// An Environment is what the agents of a host need besides their setup.
type Environment struct {
	// Codecs are those that the rules name, and Sources has one for each agent.
	Codecs  []compress.Codec
	Sources []data.Source
	// Truth gives w_o, only to measure the error. Without it, the error is that on each sample.
	Truth func(iteration int) []float64
	// Incidents is where the agents count what they reject and repair.
	Incidents *messages.Incidents
}

// New makes the agents of one host. They must not be run at the same time. It panics if
// the rules name a strategy that is not among the Strategies.
func New(setup *messages.Setup, env Environment) []Agent {
	m, shared := int(setup.Rules.Dimension), newGroup(setup.Rules, env)
	root := random.Root(setup.Seed, setup.Run, random.ForCodecs)
	sender := func(id, codec uint32) replica.Sender {
		return replica.Sender{ID: id, Key: root.With(uint64(id)), Codec: env.Codecs[codec]}
	}
	// The agents' memory lies side by side, in the order in which a large host visits them.
	agents, peerCount, rowCount := make([]Agent, len(setup.Agents)), 0, 0
	for _, own := range setup.Agents {
		peerCount, rowCount = peerCount+len(own.Peers), rowCount+rowsOf(own)
	}
	peers, numbers := make([]peer, peerCount), make([]float64, rowCount*(m+1)+len(agents)*m)
	for i, own := range setup.Agents {
		a, rows := &agents[i], rowsOf(own)
		*a = Agent{
			group: shared, setup: own, source: env.Sources[i], origin: replica.Origin{Sender: sender(own.Id, own.Codec)},
			step: own.Step, smoothing: own.Smoothing, stepScale: 1,
		}
		a.peers, a.weights, a.w, a.vectors = cut(&peers, len(own.Peers)), cut(&numbers, rows), cut(&numbers, m), cut(&numbers, rows*m)
		row := uint32(0)
		for j, id := range own.Peers {
			a.peers[j].Sender = sender(id, own.PeerCodecs[j])
			if own.Weights[j] > 0 {
				row++
				a.peers[j].row = row
			}
		}
		a.SetRate(own.Rate)
		a.reset(setup.Joining)
	}
	return agents
}

func newGroup(rules *messages.Rules, env Environment) *group {
	m, strategy := int(rules.Dimension), strategyOf(rules)
	rule := strategy.method.rule(rules.Zeta)
	rule.History = rules.History
	g := &group{
		rules: rules, strategy: strategy, period: max(rules.Period, 1), protocol: replica.NewProtocol(m, rule),
		truth: env.Truth, incidents: env.Incidents, recent: newRecent(int(rules.Agents), m), shrinks: shrinks{},
		scratch: lists.Padded[float64](m), wire: lists.Padded[byte](256), sent: lists.Padded[Sent](4),
	}
	if strategy.Silent {
		g.period = math.MaxUint32
	}
	return g
}

// rowsOf counts an agent's q and its copies.
func rowsOf(own *messages.AgentSetup) int {
	rows := 1
	for _, weight := range own.Weights {
		if weight > 0 {
			rows++
		}
	}
	return rows
}

// cut takes n values off the front of a block.
func cut[T any](block *[]T, n int) []T {
	front := (*block)[:n:n]
	*block = (*block)[n:]
	return front
}

// reset gives the agent the state that it starts from. One that joins a run under way
// trusts none of its copies until they have caught up.
func (a *Agent) reset(joining bool) {
	a.begin(a.w, a.origin.ID)
	copy(a.vector(0), a.w)
	a.joining, a.joiningUntil = joining && !a.rules.Bare && !a.strategy.Silent, 0
	for i := range a.peers {
		p := &a.peers[i]
		*p = peer{Copy: replica.Copy{Sender: p.Sender}, row: p.row, leftOut: a.joining && p.heard()}
		if p.heard() {
			a.begin(a.vector(p.row), p.ID)
		}
		if p.leftOut {
			a.incidents.LeftOut++
		}
	}
	a.origin.Restart(0)
	a.distortion, a.sum, a.summed, a.residual = 0, nil, 0, nil
	a.reweigh()
	if len(a.rules.Initial) > len(a.w) && !a.strategy.Silent {
		a.strategy.method.combine(&a.estimates, a.rules.Zeta, a.scratch)
	}
}

// begin sets dst to an agent's q_0.
func (g *group) begin(dst []float64, id uint32) {
	initial := g.rules.Initial
	if len(initial) > len(dst) {
		initial = initial[int(id)*len(dst):]
	}
	clear(dst[copy(dst, initial):])
}

// SetRate changes the rate from the next message on. Messages tell their own rate.
func (a *Agent) SetRate(rate uint32) {
	if a.rate = rate; a.strategy.TakesBias {
		a.shrink = a.shrinks.of(a.origin.Codec.(compress.Codec), len(a.w), int(rate))
	}
}

// SetStepScale multiplies the step of the setup by scale.
func (a *Agent) SetStepScale(scale float64) { a.stepScale = scale }

// Status is what the agent tells the coordinator, with or without its estimate.
func (a *Agent) Status(estimate bool) *messages.AgentStatus {
	status := &messages.AgentStatus{
		Down: a.down && a.divergedAt == 0, LeftOut: a.missing(), DivergedAt: a.divergedAt, Distortion: a.distortion,
	}
	if a.consensus != nil {
		status.Perron = a.consensus.perron
	}
	if estimate {
		status.Estimate = append(status.Estimate, a.w...)
		if a.summed > 0 {
			vec.Scale(status.Estimate, 1/float64(a.summed), a.sum)
		}
	}
	return status
}
