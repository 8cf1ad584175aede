// Package agent is one learner of the network: a pure state machine, and the thin
// actor that carries its messages. Programs use it through package network.
//
// A round has three steps. The agent speaks: it adapts to a sample, compresses, and
// returns what it wants sent. It hears whatever its peers said in the same round.
// Then it settles: it combines its copies of their states into its estimate.
package agent

import (
	"math"

	"actc/agent/compress"
	"actc/agent/data"
	"actc/internal/random"
	"actc/internal/vec"
	"actc/messages"
)

// An Agent learns from its own samples and its neighbours' messages. It has no
// clock, goroutine or randomness of its own.
type Agent struct {
	*group
	setup  *messages.AgentSetup
	source data.Source
	codec  compress.Codec
	key    random.Key // seeds its codec

	// Copied from the setup, which a round then never has to fetch from memory.
	id              uint32
	step, smoothing float64

	w       []float64
	vectors []float64 // q, then the copy of each agent that it hears
	weights []float64 // one for each vector; zero for a neighbour left out
	peers   []peer

	now        uint32 // the iteration under way
	iteration  uint32 // the last one that changed q
	rate       uint32
	stepScale  float64
	distortion float64 // the smoothed |psi - w|^2
	surprise   float64 // the squared error on this round's sample, or -1 with none

	sum    []float64 // of the iterates that are averaged
	summed uint32

	down         bool
	divergedAt   uint32
	joining      bool // it has no state, and waits to take up its neighbours'
	joiningUntil uint32
	owing        bool // some peer is due a request or an answer
	history      history
	consensus    *consensus
}

// A group is what the agents of one host share. They never run at the same time.
type group struct {
	rules     *messages.Rules
	dimension int
	truth     func(iteration int) []float64
	incidents *messages.Incidents

	// Scratch space, which holds nothing between two calls.
	u, psi, decoded []float64
	in, out         messages.Message
	payload, wire   []byte
	sent            []Sent
}

// A Sent message is valid until an agent of the same host next speaks.
type Sent struct {
	Peer         int // or Broadcast
	Kind         messages.Kind
	Rate         uint32
	PayloadBytes int
	Bytes        []byte
}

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

// New makes the agents of one host. They must not be run at the same time.
func New(setup *messages.Setup, env Environment) []Agent {
	m := int(setup.Rules.Dimension)
	shared := &group{
		rules: setup.Rules, dimension: m, truth: env.Truth, incidents: env.Incidents,
		u: make([]float64, m), psi: make([]float64, m), decoded: make([]float64, m),
	}
	root := random.Root(setup.Seed, setup.Run, random.ForCodecs)
	// The agents' memory lies side by side, in the order in which a large host visits them.
	agents, peerCount, rowCount := make([]Agent, len(setup.Agents)), 0, 0
	for _, own := range setup.Agents {
		peerCount, rowCount = peerCount+len(own.Peers), rowCount+rowsOf(own)
	}
	peers, numbers := make([]peer, peerCount), make([]float64, rowCount*(m+1)+len(agents)*m)
	for i, own := range setup.Agents {
		a, rows := &agents[i], rowsOf(own)
		*a = Agent{
			group: shared, setup: own, source: env.Sources[i], codec: env.Codecs[own.Codec], key: root.With(uint64(own.Id)),
			id: own.Id, step: own.Step, smoothing: own.Smoothing, rate: own.Rate, stepScale: 1,
		}
		a.peers, a.weights, a.w, a.vectors = cut(&peers, len(own.Peers)), cut(&numbers, rows), cut(&numbers, m), cut(&numbers, rows*m)
		row := uint32(0)
		for j, id := range own.Peers {
			a.peers[j] = peer{key: root.With(uint64(id)), codec: env.Codecs[own.PeerCodecs[j]]}
			if own.Weights[j] > 0 {
				row++
				a.peers[j].row = row
			}
		}
		a.reset(setup.Joining)
	}
	return agents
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

// reset gives the agent the state that everyone starts from. One that joins a run
// under way trusts none of its copies until they have caught up.
func (a *Agent) reset(joining bool) {
	clear(a.w)
	copy(a.w, a.rules.Initial)
	for row := range a.weights {
		copy(a.vector(uint32(row)), a.w)
	}
	a.joining, a.joiningUntil = joining && !a.rules.Bare, 0
	for i := range a.peers {
		p := &a.peers[i]
		*p = peer{key: p.key, codec: p.codec, row: p.row, leftOut: a.joining && p.heard()}
		if p.leftOut {
			a.incidents.LeftOut++
		}
	}
	a.iteration, a.distortion, a.sum, a.summed, a.history = 0, 0, nil, 0, history{}
	a.reweigh()
}

// vector returns q for row 0, and otherwise a copy.
func (a *Agent) vector(row uint32) []float64 {
	return a.vectors[int(row)*a.dimension:][:a.dimension]
}

// SetRate changes the rate from the next message on. Messages tell their own rate.
func (a *Agent) SetRate(rate uint32) { a.rate = rate }

// SetStepScale multiplies the step of the setup by scale.
func (a *Agent) SetStepScale(scale float64) { a.stepScale = scale }

// speak opens an iteration and returns what to send.
func (a *Agent) speak(iteration uint32, condition Condition) []Sent {
	a.now, a.surprise = iteration, -1
	a.sent, a.wire = a.sent[:0], a.wire[:0]
	if condition&Reborn != 0 {
		a.reset(true)
	}
	if a.down = condition&Down != 0 || a.divergedAt > 0; a.down {
		return nil
	}
	if a.owing {
		a.repair()
	}
	if condition&Idle == 0 && !a.joining {
		a.adapt()
		a.compress()
	}
	return a.sent
}

// adapt takes the LMS step psi = w + 2 mu u (d - u·w).
func (a *Agent) adapt() {
	d, ok := a.source.Sample(int(a.now), a.u)
	if !ok {
		copy(a.psi, a.w)
		a.distortion *= 1 - a.smoothing
		return
	}
	gain := 2 * a.step * a.stepScale
	if a.rules.Decay != 0 {
		gain *= math.Exp(-a.rules.Decay * float64(a.now))
	}
	power := vec.Dot(a.u, a.u)
	if a.rules.Normalised {
		gain /= 1 + gain*power
	}
	residual := d - vec.Dot(a.u, a.w)
	gain *= residual
	vec.AddScaled(a.psi, a.w, gain, a.u)
	a.surprise = residual * residual
	a.distortion += a.smoothing * (gain*gain*power - a.distortion)
}

// compress broadcasts Q(psi - q), and updates q from the bytes that it sends.
func (a *Agent) compress() {
	q, kind := a.vector(0), messages.Kind_KIND_ESTIMATE
	if !a.rules.Atc {
		kind = messages.Kind_KIND_DIFFERENCE
		vec.Sub(a.psi, a.psi, q)
	}
	seed := a.key.With(uint64(a.now))
	a.payload = a.codec.Encode(a.payload[:0], a.psi, int(a.rate), uint64(seed))
	if !a.apply(q, q, a.codec, a.payload, a.rate, seed) {
		a.divergedAt = a.now // only a vector beyond float32 fails to decode
		return
	}
	m := a.draft(kind, a.now)
	m.Rate, m.Payload, m.Skipped = a.rate, a.payload, a.now-1-a.iteration
	a.send(Broadcast, q)
	if a.rules.History {
		a.history.add(a.now, a.rate, a.payload, 8*a.dimension)
	}
	a.iteration = a.now
}

// apply sets dst to the state that follows q under a payload. Sender and receivers
// all use it, which is what keeps the copies exact.
func (a *Agent) apply(dst, q []float64, codec compress.Codec, payload []byte, rate uint32, seed random.Key) bool {
	if codec.Decode(a.decoded, payload, int(rate), uint64(seed)) != nil {
		return false
	}
	if a.rules.Atc {
		copy(dst, a.decoded)
	} else {
		vec.AddScaled(dst, q, a.rules.Zeta, a.decoded)
	}
	return true
}

// settle closes the iteration with w = sum of a_lk q_l, and returns the squared error.
// It is negative if there is none to report.
func (a *Agent) settle() float64 {
	if a.down || a.divergedAt > 0 {
		return -1
	}
	a.review()
	if a.joining && !a.join() {
		return -1
	}
	vec.Combine(a.w, a.weights, a.vectors)
	if from := a.rules.AverageFrom; from > 0 && a.now >= from {
		if a.sum == nil {
			a.sum = make([]float64, a.dimension)
		}
		vec.AddScaled(a.sum, a.sum, 1, a.w)
		a.summed++
	}
	squaredError := a.surprise
	if a.truth != nil {
		squaredError = vec.Distance2(a.w, a.truth(int(a.now)))
	}
	if !(squaredError <= a.rules.ErrorLimit) { // so that NaN is caught too
		a.divergedAt = a.now
		return -1
	}
	return squaredError
}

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
