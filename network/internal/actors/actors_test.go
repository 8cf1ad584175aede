package actors

import (
	"errors"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"
)

func TestASystemOfOneBucketDeliversAndKeepsDeadLetters(t *testing.T) {
	const patience = time.Minute // only turns a hang into a failure
	system := NewSystem()
	finishWithOneBucket(system)
	echo := actor.PropsFromFunc(func(c actor.Context) {
		if n, ok := c.Message().(int); ok {
			c.Respond(n)
		}
	})
	for n := range 20 {
		pid := system.Root.Spawn(echo)
		if got, err := system.Root.RequestFuture(pid, n, patience).Result(); got != n {
			t.Fatalf("actor %s answered %v, %v", pid, got, err)
		}
		if err := system.Root.StopFuture(pid).Wait(); err != nil {
			t.Fatal(err)
		}
		if _, err := system.Root.RequestFuture(pid, n, patience).Result(); !errors.Is(err, actor.ErrDeadLetter) {
			t.Fatalf("a stopped actor gave %v", err)
		}
	}
}
