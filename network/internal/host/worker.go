package host

import (
	"math"
	"sync"

	"github.com/asynkron/protoactor-go/actor"

	"actc/agent"
	"actc/agent/compress"
	"actc/messages"
	"actc/network/internal/fault"
	"actc/network/internal/source"
)

// CoreWork is the agents times dimension, with 30 for each agent's own overhead, that are
// worth a core of their own, given that cores must meet after every round.
const CoreWork = 15_000

// A worker runs a stretch of a shard's agents on one core. In a round it writes only to
// its own memory, and to the slots of its agents' links.
type worker struct {
	shard    *shard
	members  []member
	truth    *source.Walk // nil if nobody knows it
	finished bool         // its agents have used up the grant

	heard    agent.Frames
	arenas   [2][]byte // hold the frames of the even round and the odd
	codecs   []compress.Codec
	formulas map[[2]uint32]uint64 // bits, by codec and rate
	meter
}

// hire makes the agents of a part of the setup, and spawns their actors.
func (w *worker) hire(part *messages.Setup, env agent.Environment, faults fault.Schedule) {
	if env.Incidents = &w.incidents; part.Truth != nil {
		w.truth = source.NewWalk(part.Truth, part.Seed, part.Run)
		env.Truth = w.truth.At
	}
	if env.Sources == nil {
		env.Sources = source.Synthetic(part, w.truth)
	}
	w.codecs, w.formulas = env.Codecs, map[[2]uint32]uint64{}
	var m *member
	props := actor.PropsFromProducer(
		func() actor.Actor { return &m.actor },
		actor.WithMailbox(func() actor.Mailbox { return &m.box }),
	)
	agents := agent.New(part, env)
	for i, own := range part.Agents {
		m = &w.members[i]
		m.worker, m.codec, m.rate, m.faults = w, own.Codec, math.MaxUint32, faults.Of(own.Id)
		m.actor = agent.Actor{Agent: &agents[i], Carrier: m}
		m.pid = w.shard.root.Spawn(props)
	}
}

// begin hands every agent a grant. Each goes on until it has spoken in round 0.
func (w *worker) begin(grant any) {
	w.finished, w.arenas[0] = len(w.members) == 0, w.arenas[0][:0]
	for i := range w.members {
		w.shard.root.Send(w.members[i].pid, grant)
	}
}

// deliver hands every agent its frames of a round. Each goes on until it has spoken in the
// next. They go in order, so that a large network walks its memory once a round.
func (w *worker) deliver(round uint32) {
	frames, next := w.shard.frames[round%2], &w.arenas[(round+1)%2]
	*next = (*next)[:0]
	for i := range w.members {
		m := &w.members[i]
		w.heard = frames[m.firstLink:][:len(m.links)]
		w.shard.root.Send(m.pid, &w.heard)
	}
}

func (w *worker) formulaBits(codec, rate uint32) uint64 {
	bits, known := w.formulas[[2]uint32{codec, rate}]
	if !known {
		bits = uint64(math.Round(w.codecs[codec].Cost(int(w.shard.rules.Dimension), int(rate)).FormulaBits))
		w.formulas[[2]uint32{codec, rate}] = bits
	}
	return bits
}

// together has all workers do something at once. A panic in any goes on in the caller.
func together(workers []*worker, do func(*worker)) {
	var wg sync.WaitGroup
	causes := make([]any, len(workers))
	for i, w := range workers {
		work := func() {
			defer func() { causes[i] = recover() }()
			do(w)
		}
		if i < len(workers)-1 {
			wg.Go(work)
		} else {
			work()
		}
	}
	wg.Wait()
	for _, cause := range causes {
		if cause != nil {
			panic(cause)
		}
	}
}
