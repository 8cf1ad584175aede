package online

import (
	"slices"
	"time"

	"actc/internal/model"
	"actc/internal/random"
	"actc/internal/replica"
	"actc/messages"
)

// Config describes one agent and its links.
type Config struct {
	ID       uint32
	Features int
	Peers    []Peer
	// Metropolis weighs each peer by the larger of the two agents' numbers of links, in
	// place of its Weight. All agents then count alike, though none knows the graph.
	Metropolis bool
	// Agents is about how many the network has.
	Agents int

	Gain   float64 // 2 mu
	Period int
	// Quiet is the least time without a row after which rows are taken to have stopped.
	Quiet time.Duration

	Voice Voice
	// Codec finds those of its peers.
	Codec func(name string) (replica.Codec, error)
	Seed  uint64

	// Incidents is where it counts what it rejects and repairs.
	Incidents *messages.Incidents
}

// A Peer is an agent that is linked to this one in either direction.
type Peer struct {
	ID      uint32
	Weight  float64 // 0 if it is not heard
	Listens bool
}

// A Voice is how an agent compresses.
type Voice struct {
	Name  string
	Codec replica.Codec
	Rate  uint32
	// Error is the codec's omega at that rate.
	Error float64
}

// gain shrinks each difference by what leaves the least error.
func (v Voice) gain() float32 { return float32(1 / (1 + v.Error)) }

// An Agent is a filter with neighbours.
type Agent struct {
	config Config
	filter *Filter // nil until it has a scaling
	warmup []Row

	protocol *replica.Protocol
	origin   replica.Origin
	q        []float64
	told     *Basis // the one that q is in
	peers    []peer
	// restoredAt is the number that its messages since a restart count from.
	restoredAt uint32

	pace
	in  messages.Message
	out []Sent
}

// A peer is what an agent knows of a neighbour.
type peer struct {
	Peer
	replica.Copy
	copied []float64
	gain   float64
	early  [][]byte // differences that overtook the one that the copy needs
	// heard counts its messages that this agent has yet to speak after, and news those since the
	// last call of Speak. ahead counts this agent's messages that followed none of them.
	heard, news, ahead int64
	misses             int // its messages in a row that were of no use

	scaling name // the latest that it is known to have
	// What it is owed: a repair of the copy that it has described, and the status of ours.
	repair     *messages.CopyStatus
	owesStatus bool
	repairedTo uint32
	repairedAt time.Duration
	// confirmed is set while it is known to hold q. Until then it is asked, ever more seldom.
	confirmed bool
	askedAt   time.Duration
	patience  time.Duration
}

// New returns an agent with no model. It takes the first that a neighbour offers, or makes
// its own from a warm-up, unless it is given one by Start or Restore.
func New(c Config) *Agent {
	a := &Agent{config: c, protocol: replica.NewProtocol(c.Features+1, replica.Rule{History: true}), q: make([]float64, c.Features+1)}
	for _, p := range c.Peers {
		a.peers = append(a.peers, peer{Peer: p, copied: make([]float64, c.Features+1)})
	}
	return a
}

// Start gives the agent a model to go on from, and a scaling that its neighbours are given too.
func (a *Agent) Start(b *Basis, start model.Linear) {
	for i := range a.peers {
		a.peers[i].scaling = b.name
	}
	a.start(b, start)
}

func (a *Agent) start(b *Basis, start model.Linear) {
	a.filter = newFilter(b, start, a.config.Gain, a.config.Agents, a.config.ID)
	waiting := a.warmup
	a.warmup = nil
	for _, r := range waiting {
		a.Learn(r.X, r.Y)
	}
}

// Learn takes one row.
func (a *Agent) Learn(x []float64, y float64) Outcome {
	a.rows, a.fed = a.rows+1, true
	if a.filter != nil {
		return a.filter.Learn(x, y)
	}
	if a.warmup = append(a.warmup, Row{slices.Clone(x), y}); len(a.warmup) >= WarmupRows(len(a.q)) {
		a.endWarmup()
	}
	return Outcome{}
}

func (a *Agent) endWarmup() {
	rows := a.warmup
	sums, aside := Warm(rows, a.config.Features)
	a.warmup = nil
	if b := NewBasis(sums); b != nil {
		for _, n := range aside {
			a.warmup = append(a.warmup, rows[n])
		}
		a.start(b, b.fit)
	}
}

// Model is the estimate in the user's units, if there is one yet.
func (a *Agent) Model() (model.Linear, bool) {
	if a.filter == nil {
		return model.Linear{}, false
	}
	return a.filter.Model(), true
}

// Basis is the scaling that the agent is in, once it has a model.
func (a *Agent) Basis() *Basis { return a.filter.basis }

// Noise is the deviation of its latest residuals, once it has a model.
func (a *Agent) Noise() float64 { return a.filter.noise }

// SetVoice changes the codec or the rate from the next message on.
func (a *Agent) SetVoice(v Voice) {
	if old := a.config.Voice; v.Name != old.Name || v.Rate != old.Rate {
		a.config.Voice, a.told = v, nil
	}
}

// scaling names the one that the agent is in. It is zero in the warm-up.
func (a *Agent) scaling() name {
	if a.filter == nil {
		return name{}
	}
	return a.filter.basis.name
}

// sender puts an agent's scaling under the checksum of its messages, at no cost in bits.
func (a *Agent) sender(id uint32, scaling name, codec replica.Codec) replica.Sender {
	key := random.Root(a.config.Seed, 0, random.ForCodecs).With(uint64(id))
	return replica.Sender{Codec: codec, Key: key, ID: uint32(key.With(uint64(scaling.epoch)<<32 | uint64(scaling.hash)))}
}

// follows reports whether the copy of a peer is in the agent's own scaling.
func (a *Agent) follows(p *peer) bool {
	return p.Position > 0 && p.Sender.ID == a.sender(p.ID, a.scaling(), nil).ID
}
