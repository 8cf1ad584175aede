//go:build unix

package table

import (
	"context"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"

	"actc/internal/table/follow"
	"actc/internal/table/format"
)

func newFIFO(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "fifo")
	must(t, unix.Mkfifo(path, 0o600))
	return path
}

func TestPipeEndsAfterItsLastRow(t *testing.T) {
	path := newFIFO(t)
	s := followed(t, path, Mark{Position: format.Position{Line: 2}})
	extend(t, path, "x,y\n1,2\n3,4")
	await(t, s, s.Full)
	if ended, _ := s.Ended(); ended {
		t.Error("ended with rows waiting")
	}
	expect(t, s, "1 2", "3 4")
	if ended, err := s.Ended(); !ended || err != nil {
		t.Errorf("got %v, %v", ended, err)
	}
}

func TestPipeWithNoWriterCanBeStopped(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	source, err := follow.Open(ctx, newFIFO(t), false, follow.Options{Waiting: func() {}})
	must(t, err)
	go stop()
	if _, err := source.Read(make([]byte, 1)); err == nil {
		t.Error("read from a pipe that nobody wrote to")
	}
}
