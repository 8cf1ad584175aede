// Package clocked runs as an actor a state machine that takes its time from the caller.
package clocked

import (
	"time"

	"github.com/asynkron/protoactor-go/actor"
)

// A Machine takes one message at a time, and sets an alarm for its next turn. That turn's
// message is a [Wake].
type Machine interface {
	Step(message any, clock *Alarm)
}

// Wake is the message of a turn that only time has brought.
type Wake struct{}

// An Alarm tells the time of a turn, and keeps the earliest of the times that it is set to.
type Alarm struct {
	Now time.Time
	At  time.Time // zero if it is not set
}

// Set asks for a turn at a time, unless that is zero.
func (a *Alarm) Set(at time.Time) {
	if !at.IsZero() && (a.At.IsZero() || at.Before(a.At)) {
		a.At = at
	}
}

// Due reports whether a time has come, and otherwise asks for a turn then.
func (a *Alarm) Due(at time.Time) bool {
	if a.Now.Before(at) {
		a.Set(at)
		return false
	}
	return true
}

// Props makes the actor. The machine is given a function that wakes it, from any goroutine.
func Props(produce func(wake func()) Machine) *actor.Props {
	var machine Machine
	var timer *time.Timer
	pending := make(chan struct{}, 1) // so that wakes never pile up in the mailbox
	return actor.PropsFromFunc(func(ctx actor.Context) {
		switch ctx.Message().(type) {
		case *actor.Started:
			root, self := ctx.ActorSystem().Root, ctx.Self()
			wake := func() {
				select {
				case pending <- struct{}{}:
					root.Send(self, Wake{})
				default:
				}
			}
			machine, timer = produce(wake), time.AfterFunc(time.Hour, wake)
		case Wake:
			<-pending
		case *actor.Stopped:
			timer.Stop()
			return
		}
		next := Alarm{Now: time.Now()}
		if machine.Step(ctx.Message(), &next); next.At.IsZero() {
			timer.Stop()
		} else {
			timer.Reset(time.Until(next.At))
		}
	})
}

// A Backoff spaces out attempts that fail.
type Backoff struct {
	Until time.Time
	wait  time.Duration
}

// Fail doubles the wait, from a quarter of a second up to a limit.
func (b *Backoff) Fail(now time.Time, limit time.Duration) {
	if !now.Before(b.Until) {
		b.wait = min(max(2*b.wait, time.Second/4), limit)
		b.Until = now.Add(b.wait)
	}
}
