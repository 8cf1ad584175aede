package host

import (
	"math"

	"github.com/asynkron/protoactor-go/actor"

	"actc/agent"
	"actc/agent/compress"
	"actc/messages"
	"actc/network/internal/fault"
	"actc/network/internal/source"
)

// fetchLinks is about how many frames are fetched at once.
const fetchLinks = 128

// A worker runs a stretch of a shard's agents on one core. In a round it writes only to
// its own memory and its agents'.
type worker struct {
	shard    *shard
	first    int // of its members, among the shard's
	members  []member
	truth    *source.Walk // nil if nobody knows it
	learning bool         // in the last grant
	finished bool         // its agents have used up the grant

	fetched  agent.Frames // for the next few agents
	heard    agent.Frames // for one of them
	codecs   []compress.Codec
	formulas map[[2]uint32]uint64 // bits, by codec and rate
	meter

	_ [64]byte // keeps the next worker off this one's cache lines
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
	s := w.shard
	w.finished = len(w.members) == 0
	for i := range w.members {
		m := &w.members[i]
		if w.learning != s.grant.learning { // the frames will be of another size
			for _, outboxes := range s.outboxes {
				outboxes[m.index].bytes = outboxes[m.index].room[:0]
			}
		}
		m.box.PostUserMessage(grant)
	}
	w.learning = s.grant.learning
}

// deliver hands every agent its frames of a round. Each goes on until it has spoken in the
// next. They go in order, so that a large network walks its memory once a round.
func (w *worker) deliver(round uint32) {
	for rest := w.members; len(rest) > 0; {
		served := w.fetch(rest, w.shard.outboxes[round%2])
		frames := w.fetched
		for i := range served {
			m := &rest[i]
			w.heard, frames = frames[:len(m.links)], frames[len(m.links):]
			m.box.PostUserMessage(&w.heard)
		}
		rest = rest[served:]
	}
}

// fetch finds the frames of the first few members. In a large network each waits on
// memory, and in a loop as short as this the waits overlap.
func (w *worker) fetch(members []member, outboxes []outbox) (served int) {
	frames := w.fetched[:0]
	for ; served < len(members) && len(frames) < fetchLinks; served++ {
		links := members[served].links
		for j := range links {
			frames = append(frames, links[j].in.frame(outboxes))
		}
	}
	w.fetched = frames
	return served
}

func (w *worker) formulaBits(codec, rate uint32) uint64 {
	bits, known := w.formulas[[2]uint32{codec, rate}]
	if !known {
		bits = uint64(math.Round(w.codecs[codec].Cost(int(w.shard.rules.Dimension), int(rate)).FormulaBits))
		w.formulas[[2]uint32{codec, rate}] = bits
	}
	return bits
}
