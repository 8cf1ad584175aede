// Package follow reads the bytes of a file or a pipe as they are written.
//
// A file is known by its content, not by its name or its inode. So a copy that takes its
// place is read on from the same byte, and the file itself is found again after a rotation.
package follow

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"time"

	"actc/internal/text"
)

// ErrReplaced ends a file that was truncated or rotated.
var ErrReplaced = errors.New("the file was replaced")

// A Source is the bytes of a stream. Its Read waits for more, until the context ends.
// It is for one goroutine.
type Source interface {
	io.ReadCloser
	// Resume, before the first Read, moves to the start of the file that an earlier run was
	// reading, which known tells from its bytes. It reports whether there is such a file.
	Resume(known func(io.Reader) bool) bool
	// Restart moves on to the next file, after ErrReplaced. If that is an edited or trimmed copy
	// of the last, it returns how many of its lines have been read already.
	Restart() (known int)
	// Lines estimates how many lines there are by now, from the start of the file being read.
	Lines() int
}

// Options say how a source is to wait, and whom it tells.
type Options struct {
	// Every is the longest that a change goes unseen where the system reports none,
	// as on a bind mount or in a folder that was made anew.
	Every time.Duration
	// Waiting is called whenever all that is known to be there has been read.
	Waiting func()
	// Warn is told of text that may have been lost.
	Warn func(string)
}

// Open follows a growing file, a named pipe or standard input. A file may be absent
// for now if it has been read before, as just after a rotation.
func Open(ctx context.Context, path string, readBefore bool, o Options) (Source, error) {
	if path == text.Stdin {
		return &pipe{file: os.Stdin, waiting: o.Waiting}, nil
	}
	t := &tail{ctx: ctx, path: path, options: o, watch: newWatch()}
	info, err := text.Stat(path)
	switch {
	case readBefore && errors.Is(err, fs.ErrNotExist):
		return t, nil
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return &pipe{ctx: ctx, path: path, waiting: o.Waiting}, nil
	}
	if t.file, err = os.Open(path); err != nil {
		return nil, text.CannotRead(path, err)
	}
	return t, nil
}
