package table

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"syscall"

	"actc/internal/text"
)

// errReplaced ends a followed file that was truncated or rotated.
var errReplaced = errors.New("the file was replaced")

// A source is the bytes of a stream. Its Read waits for more, until the context ends.
type source interface {
	io.ReadCloser
	// restart moves on to the new file, after errReplaced.
	restart()
}

func openSource(ctx context.Context, path string) (source, error) {
	if path == text.Stdin {
		return &pipe{file: os.Stdin}, nil
	}
	info, err := text.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return &pipe{ctx: ctx, path: path}, nil
	}
	t := &tail{ctx: ctx, path: path, watch: newWatch()}
	if err = t.watch.add(path); err == nil {
		t.file, err = os.Open(path)
	}
	if err != nil {
		t.watch.close()
		return nil, text.CannotRead(path, err)
	}
	return t, nil
}

// A pipe is opened by its first Read, since opening waits for a writer.
type pipe struct {
	ctx  context.Context
	path string // "" for standard input, which stays open
	file *os.File
}

func (p *pipe) Read(buffer []byte) (int, error) {
	if p.file == nil {
		if err := p.open(); err != nil {
			return 0, err
		}
	}
	return p.file.Read(buffer)
}

func (p *pipe) open() error {
	opened := make(chan struct{})
	defer close(opened)
	stop := context.AfterFunc(p.ctx, func() {
		// Only a writer can end the wait in Open.
		if writer, err := os.OpenFile(p.path, os.O_RDWR|syscall.O_NONBLOCK, 0); err == nil {
			<-opened
			writer.Close()
		}
	})
	file, err := os.Open(p.path)
	stop()
	if err != nil {
		return err
	}
	p.file = file
	context.AfterFunc(p.ctx, func() { file.Close() })
	return nil
}

func (p *pipe) restart() {}

func (p *pipe) Close() error {
	if p.path == "" || p.file == nil {
		return nil
	}
	return p.file.Close()
}

// recentBytes is how much of what was read is compared with the file again.
const recentBytes = 256

// A tail reads a plain file as it grows.
type tail struct {
	ctx   context.Context
	path  string
	watch *watch
	// waiting is called whenever all that the file holds has been read.
	waiting func()

	file      *os.File
	offset    int64
	recent    []byte   // what stood before offset; if it is gone, the file was truncated
	successor *os.File // the file now at path, once rotation has been seen
	replaced  bool
}

func (t *tail) Read(buffer []byte) (int, error) {
	for !t.replaced {
		n, err := t.file.ReadAt(buffer, t.offset)
		switch {
		case err != nil && !errors.Is(err, io.EOF):
			return 0, err
		case t.truncated():
			t.replaced = true
		case n > 0:
			t.offset += int64(n)
			t.recent = append(t.recent, buffer[max(0, n-recentBytes):n]...)
			t.recent = t.recent[max(0, len(t.recent)-recentBytes):]
			return n, nil
		case t.successor != nil:
			t.replaced = true // and the old file has been read to its end once more
		case !t.findSuccessor():
			t.waiting()
			select {
			case <-t.watch.changed:
			case <-t.ctx.Done():
				return 0, t.ctx.Err()
			}
		}
	}
	return 0, errReplaced
}

// truncated compares text, not sizes: the file may have grown again since.
func (t *tail) truncated() bool {
	var now [recentBytes]byte
	n, _ := t.file.ReadAt(now[:len(t.recent)], t.offset-int64(len(t.recent))) // a short read is a difference
	return !bytes.Equal(now[:n], t.recent)
}

// findSuccessor opens another file that has taken the path. One that is still
// empty does not count, as the writer may not have moved to it yet.
func (t *tail) findSuccessor() bool {
	current, err := t.file.Stat()
	if err != nil {
		return false
	}
	// The path may be a link that now leads to another folder. If it cannot be
	// watched it leads nowhere yet, and its own folder is still watched.
	_ = t.watch.add(t.path)
	named, err := os.Stat(t.path)
	if err != nil || os.SameFile(current, named) || !named.Mode().IsRegular() || named.Size() == 0 {
		return false
	}
	t.successor, err = os.Open(t.path)
	return err == nil
}

func (t *tail) restart() {
	if t.successor != nil {
		t.file.Close()
		t.file, t.successor = t.successor, nil
	}
	t.offset, t.recent, t.replaced = 0, nil, false
}

func (t *tail) Close() error {
	t.restart()
	t.watch.close()
	return t.file.Close()
}
