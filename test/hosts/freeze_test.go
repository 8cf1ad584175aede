//go:build unix

package hosts

import (
	"syscall"
	"testing"
)

func TestFrozenNodeRejoinsOnceThawed(t *testing.T) {
	t.Parallel()
	run := startTrio(t)
	run.victim.signal(syscall.SIGSTOP)
	run.creepUntilSaid("is left out")
	run.victim.signal(syscall.SIGCONT)
	run.creepUntilSaid("has rejoined")
	result := run.finish(0, "silent for 1s")
	wantEvents(t, result, run.relay.dialled(), "lost", "rejoined")
	wantError(t, result, "")
}
