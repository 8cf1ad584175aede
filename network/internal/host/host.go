// Package host runs a share of a network's agents. A node has one host for each
// coordinator; a large network in one process has many.
package host

import (
	"errors"
	"fmt"
	"math"

	"github.com/asynkron/protoactor-go/actor"

	"actc/agent/compress"
	"actc/agent/data"
	"actc/messages"
	"actc/network/internal/source"
)

// Coordinator is the coordinator's place in packets.
const Coordinator = math.MaxUint32

// Config is what a host needs from the process that it lives in.
type Config struct {
	// Send takes a packet, whose To is set, to another host or to the coordinator.
	Send func(*messages.Packet)
	// Codec finds a codec by name.
	Codec func(name string) (compress.Codec, error)
	// Source, if set, replaces the synthetic sources.
	Source func(run, agent int) data.Source
	Store  *source.Store
	// StateDir, if set, keeps the host's part of checkpoints.
	StateDir string
	// Cores is the most that the host may use at once; 0 means 1. They change no result.
	Cores int

	// The rest is for hosts whose orders come over a network, and may be nil.

	// Vet sees each order before it is obeyed, and may refuse it.
	Vet func(*messages.Order) error
	// Runs answers an order for whole runs, without waiting for them.
	Runs func(*messages.Assignment) (*messages.Progress, error)
	// Replying sees each reply once, and may add to it.
	Replying func(*messages.Reply)
	// Log hears of a checkpoint that StateDir could not take. It must be set if StateDir is.
	Log func(string)
}

// proceed is a host's note to itself that its agents have more to do.
type proceed struct{}

// A userError is the user's to mend.
type userError struct{ error }

type host struct {
	Config
	index uint32
	shard *shard // nil before the first setup

	order      uint64 // the newest that it has taken up
	early      map[uint32]*messages.Batch
	writing    chan struct{} // closed once the disk has done the last job; nil before the first
	proceeding bool
	pinged     uint64
}

// Props makes the host with this place in its session. It receives *messages.Packet.
func Props(index uint32, config Config) *actor.Props {
	return actor.PropsFromProducer(func() actor.Actor {
		return &host{Config: config, index: index, early: map[uint32]*messages.Batch{}}
	})
}

// Receive turns a panic, in a program's own codec for instance, into a failed run.
// Proto.Actor would restart the actor with no state, and the run would hang.
func (h *host) Receive(ctx actor.Context) {
	defer func() {
		if cause := recover(); cause != nil {
			h.dismiss()
			h.answer(nil, fmt.Errorf("panic: %v", cause))
		}
	}()
	switch m := ctx.Message().(type) {
	case *messages.Packet:
		h.handle(ctx, m)
	case proceed:
		h.proceeding = false
	case *actor.Stopping:
		h.dismiss()
	}
	if h.shard == nil || !h.shard.busy() {
		return
	}
	if more := h.shard.work(); !h.shard.busy() {
		h.answer(h.shard.report(false))
	} else if more && !h.proceeding {
		h.proceeding = true
		ctx.Send(ctx.Self(), proceed{})
	}
}

func (h *host) handle(ctx actor.Context, p *messages.Packet) {
	switch body := p.Body.(type) {
	case *messages.Packet_Order:
		if body.Order.GetNumber() > h.order {
			h.order = body.Order.Number
			if reply, err := h.obey(ctx, body.Order); reply != nil || err != nil {
				h.answer(reply, err)
			}
		}
	case *messages.Packet_Batch:
		if body.Batch.GetOrder() > h.order {
			h.early[p.From] = body.Batch // the sender got its order first
		} else if h.shard != nil {
			h.shard.receive(p.From, body.Batch)
		}
	case *messages.Packet_Resend:
		if h.shard != nil {
			h.shard.resend(p.From, body.Resend)
		}
	case *messages.Packet_Ping:
		h.nudge(body.Ping)
	}
}

// obey carries out an order. It returns no reply for one that the agents must work on.
func (h *host) obey(ctx actor.Context, order *messages.Order) (*messages.Reply, error) {
	if h.Vet != nil {
		if err := h.Vet(order); err != nil {
			h.dismiss()
			return nil, blameUser(err)
		}
	}
	if h.shard != nil && h.shard.busy() {
		h.dismiss() // it was left out in mid-grant, and must not answer this order with that report
	}
	switch task := order.Task.(type) {
	case *messages.Order_Survey:
		files, err := h.Store.Survey(task.Survey)
		return &messages.Reply{Report: &messages.Report{Files: files}}, blameUser(err)
	case *messages.Order_Measure:
		report, err := h.Store.Measure(task.Measure)
		return &messages.Reply{Report: report}, blameUser(err)
	case *messages.Order_Setup:
		return h.setUp(ctx, task.Setup, order.Restore)
	case *messages.Order_Runs:
		progress, err := h.Runs(task.Runs)
		return &messages.Reply{Runs: progress}, err
	case *messages.Order_Forget:
		return new(messages.Reply), h.forget(task.Forget)
	}
	if h.shard == nil {
		return nil, errors.New("it got an order out of turn")
	}
	switch task := order.Task.(type) {
	case *messages.Order_Collect:
		return h.shard.report(true)
	case *messages.Order_Save:
		saved, err := h.save(task.Save)
		return &messages.Reply{Saved: saved}, err
	}
	if err := h.shard.begin(order); err != nil {
		return nil, err
	}
	for from, batch := range h.early {
		h.shard.receive(from, batch)
	}
	clear(h.early)
	if !h.shard.busy() { // it has no agents, or the window no round
		return h.shard.report(false)
	}
	return nil, nil
}

func (h *host) setUp(ctx actor.Context, setup *messages.Setup, saved *messages.Saved) (*messages.Reply, error) {
	h.dismiss()
	var err error
	if h.shard, err = newShard(ctx.ActorSystem().Root, h.index, setup, h.Config); err != nil {
		return nil, err
	}
	if saved != nil {
		if err := h.restore(saved); err != nil {
			return nil, blameUser(err)
		}
	}
	return h.shard.report(false)
}

func blameUser(err error) error {
	if err == nil {
		return nil
	}
	return userError{err}
}

// answer finishes the current order.
func (h *host) answer(reply *messages.Reply, err error) {
	if err != nil {
		_, users := errors.AsType[userError](err)
		reply = &messages.Reply{Failure: err.Error(), BadInput: users}
	}
	reply.Order = h.order
	if h.Replying != nil {
		h.Replying(reply)
	}
	h.tell(&messages.Packet{Body: &messages.Packet_Reply{Reply: reply}})
}

// nudge stops waiting for the hosts that are left out, and asks again for the batches that it lacks
// if it has made no progress since the last ping.
func (h *host) nudge(ping *messages.Ping) {
	if h.shard == nil || ping.GetOrder() != h.order {
		return
	}
	h.shard.exclude(ping.GetAbsent())
	if h.shard.delivered == h.pinged {
		h.shard.chase()
	}
	h.pinged = h.shard.delivered
}

func (h *host) tell(p *messages.Packet) {
	p.From, p.To = h.index, Coordinator
	h.Send(p)
}

func (h *host) dismiss() {
	if h.shard != nil {
		h.shard.stop()
		h.shard = nil
	}
}
