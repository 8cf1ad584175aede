package host

import (
	"math"
	"slices"

	"github.com/asynkron/protoactor-go/actor"
	"golang.org/x/sys/cpu"

	"actc/agent"
	"actc/agent/compress"
	"actc/messages"
	"actc/network/internal/fault"
	"actc/network/internal/source"
)

// fetchLinks is about how many frames are fetched at once.
const fetchLinks = 128

// A worker runs some of a shard's agents on one core. In a round it writes only to
// its own memory and its agents'.
type worker struct {
	shard       *shard
	firstOutbox int // its members have those from here on
	members     []member
	truth       *source.Walk // nil if nobody knows it
	learning    bool         // in the last grant
	finished    bool         // its agents have used up the grant

	foreign  []uint32     // the outboxes that it reads and does not write, ascending; nil if they would not stay in its cache
	claimed  int          // only so that claim's reads are not optimised away
	fetched  agent.Frames // for the next few agents
	heard    agent.Frames // for one of them
	codecs   []compress.Codec
	formulas map[[2]uint32]uint64 // bits, by codec and rate
	meter

	_ cpu.CacheLinePad
}

// spawn makes its members' agents, and spawns their actors.
func (w *worker) spawn(setup *messages.Setup, env agent.Environment, faults fault.Schedule) {
	part := &messages.Setup{Seed: setup.Seed, Run: setup.Run, Rules: setup.Rules, Truth: setup.Truth, Joining: setup.Joining}
	part.Agents = ofMembers(w, setup.Agents)
	if env.Incidents = &w.incidents; part.Truth != nil {
		w.truth = source.NewWalk(part.Truth, part.Seed, part.Run)
		env.Truth = w.truth.At
	}
	if env.Sources == nil {
		env.Sources = source.Synthetic(part, w.truth)
	} else {
		env.Sources = ofMembers(w, env.Sources)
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
		m.id, m.codec, m.rate, m.faults = own.Id, own.Codec, math.MaxUint32, faults.Of(own.Id)
		for _, l := range m.links {
			if m.faulty = m.faulty || l.line != nil; l.listens {
				m.listeners++
			}
		}
		m.actor = agent.Actor{Agent: &agents[i], Carrier: m}
		m.pid = w.shard.root.Spawn(props)
	}
}

// ofMembers picks a worker's entries from a list with one for each of the shard's members.
func ofMembers[T any](w *worker, all []T) []T {
	own := make([]T, len(w.members))
	for i := range own {
		own[i] = all[w.members[i].place]
	}
	return own
}

// begin hands every agent a grant. Each goes on until it has spoken in round 0.
func (w *worker) begin(grant any) {
	s := w.shard
	w.finished = len(w.members) == 0
	for i := range w.members {
		m := &w.members[i]
		if w.learning != s.grant.learning { // the frames will be of another size
			for _, outboxes := range s.outboxes {
				outboxes[m.outbox].bytes = outboxes[m.outbox].room[:0]
			}
		}
		m.box.PostUserMessage(grant)
	}
	w.learning = s.grant.learning
}

// deliver hands every agent its frames of a round. Each goes on until it has spoken in the
// next. They go in order, so that a large network walks its memory once a round.
func (w *worker) deliver(round uint32) {
	w.claim(round)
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

func (w *worker) listForeign() {
	for i := range w.members {
		for _, l := range w.members[i].links {
			if own := int(l.in.outbox) - w.firstOutbox; own < 0 || own >= len(w.members) {
				w.foreign = append(w.foreign, l.in.outbox)
			}
		}
	}
	slices.Sort(w.foreign)
	w.foreign = slices.Compact(w.foreign)
}

// claim brings into this core's cache the outboxes that it will read from other cores, and takes
// back its own that they have read. Done all at once and in order, that is several times as quick.
func (w *worker) claim(round uint32) {
	if w.foreign == nil {
		return
	}
	heard, next := w.shard.outboxes[round%2], w.shard.outboxes[(round+1)%2][w.firstOutbox:][:len(w.members)]
	for _, i := range w.foreign {
		w.claimed += len(heard[i].bytes)
	}
	for i := range next {
		next[i].apart = false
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
