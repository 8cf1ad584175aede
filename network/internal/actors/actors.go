// Package actors starts Proto.Actor's actor systems.
package actors

import (
	"log/slog"
	"math/bits"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/asynkron/protoactor-go/eventstream"
	"github.com/asynkron/protoactor-go/extensions"
)

// NewSystem returns an actor system that logs nothing: failures travel as replies. It ends with its
// actors. Do not call its Shutdown, which only signals the library's cluster package, and would
// panic on a 32-bit machine.
func NewSystem() (system *actor.ActorSystem) {
	if bits.UintSize == 32 {
		defer func() {
			_ = recover() // see finishWithOneBucket
			finishWithOneBucket(system)
		}()
	}
	return actor.NewActorSystem(actor.WithLoggerFactory(func(begun *actor.ActorSystem) *slog.Logger {
		system = begun
		return slog.New(slog.DiscardHandler)
	}))
}

// finishWithOneBucket does what the library's constructor cannot on a 32-bit machine. Its registry picks a
// bucket by int(hash) % buckets, which is then negative for half of all names, and panics when it
// registers its own processes. With one bucket the remainder is always 0.
func finishWithOneBucket(system *actor.ActorSystem) {
	registry := actor.NewProcessRegistry(system)
	registry.LocalPIDs.LocalPIDs = registry.LocalPIDs.LocalPIDs[:1]
	system.ProcessRegistry = registry
	system.EventStream = eventstream.NewEventStream()
	system.DeadLetter = actor.NewDeadLetter(system)
	system.Extensions = extensions.NewExtensions()
	actor.SubscribeSupervision(system)
	system.Extensions.Register(actor.NewMetrics(system, nil))
	registry.Add(actor.NewEventStreamProcess(system), "eventstream")
}
