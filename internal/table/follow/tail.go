package follow

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"syscall"
	"time"

	"github.com/dustin/go-humanize"
)

// A tail reads a plain file as it grows, and then the files that take its path.
type tail struct {
	ctx     context.Context
	path    string
	options Options
	watch   *watch

	file     *os.File // nil until there has been one
	read     fingerprint
	longest  int64      // that the file has been seen to be
	next     []*os.File // to be read once file has been, the oldest first
	replaced bool
}

func (t *tail) Read(buffer []byte) (int, error) {
	for !t.replaced {
		if err := t.ctx.Err(); err != nil {
			return 0, err
		}
		n, err := t.file.ReadAt(buffer, t.read.size)
		// A network file system forgets a file that another host has replaced.
		if t.file != nil && err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, syscall.ESTALE) {
			return 0, err
		}
		// Text is compared, not sizes: a truncated file may have grown again since.
		intact := t.file != nil && t.read.compareEnd(t.file) == whole
		switch {
		case intact && n > 0:
			t.read.add(buffer[:n])
			return n, nil
		case len(t.next) > 0:
			t.replaced = true
		case !t.look(intact):
			t.wait()
		}
	}
	return 0, ErrReplaced
}

// wait returns when the file may have changed.
func (t *tail) wait() {
	if t.watch.follow(t.path) {
		return // it may have changed before the watch began
	}
	t.options.Waiting()
	select {
	case <-t.watch.changed:
	case <-time.After(t.options.Every):
	case <-t.ctx.Done():
	}
}

// look finds out what the path holds by now, and reports whether there may be more to read.
func (t *tail) look(intact bool) bool {
	info, err := os.Stat(t.path)
	// A file that is still empty does not count, as the writer may not have moved to it yet.
	if err != nil || !info.Mode().IsRegular() || info.Size() == 0 || intact && isFile(t.file, info) {
		return false
	}
	named, err := os.Open(t.path)
	if err != nil {
		return false
	}
	switch t.read.compare(named) {
	case prefix:
		named.Close()
		return false
	case whole:
		t.take(named)
		return true
	}
	if intact {
		t.longest = 0 // it is still open, so none of it is lost
	}
	own, later := rotated(t.path, true, func(file *os.File) bool { return t.read.compare(file) == whole })
	switch {
	case own != nil && !intact:
		t.take(own) // the copy that was made before it was truncated
	case own != nil:
		own.Close()
	case t.longest > t.read.size:
		t.options.Warn(fmt.Sprintf("%s was truncated with %s still unread, so those rows are lost; rotate it by renaming",
			t.path, humanize.Bytes(uint64(t.longest-t.read.size))))
	}
	t.next = slices.Concat(later, []*os.File{named})
	return true
}

func isFile(file *os.File, info fs.FileInfo) bool {
	own, err := file.Stat()
	return err == nil && os.SameFile(own, info)
}

// take reads on in another file, from the same byte.
func (t *tail) take(file *os.File) {
	t.file.Close()
	t.file = file
	t.watch.close() // its folder may be a new one
}

func (t *tail) Resume(known func(io.Reader) bool) bool {
	holds := func(file *os.File) bool { return known(t.fromStart(file)) }
	if t.file != nil && holds(t.file) {
		return true
	}
	own, later := rotated(t.path, false, holds)
	if own != nil {
		t.take(own)
		t.next = later
	} else if t.ctx.Err() == nil {
		t.options.Warn(fmt.Sprintf("%s was rotated or replaced during the stop, and the old file is not beside it, "+
			"so its unread rows are lost; keep rotated files in the same folder", t.path))
	}
	return own != nil
}

// fromStart reads all of a file, for a search through it.
func (t *tail) fromStart(file *os.File) io.Reader {
	return untilDone{t.ctx, io.NewSectionReader(file, 0, math.MaxInt64)}
}

// untilDone keeps a search through large files from holding up a stop.
type untilDone struct {
	ctx context.Context
	io.Reader
}

func (r untilDone) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.Reader.Read(p)
}

func (t *tail) Restart() (known int) {
	t.take(t.next[0])
	switch known = t.read.linesToEnd(t.fromStart(t.file)); {
	case known > 0:
		t.options.Warn(fmt.Sprintf("%s was edited; its rows up to line %d count as learnt, whatever changed in them", t.path, known))
	case t.read.sharesFirstRows(t.file):
		t.options.Warn(t.path + " was edited near its end, so all its rows are learnt again; only append to a followed file")
	}
	t.read, t.longest, t.next, t.replaced = fingerprint{}, 0, t.next[1:], false
	return known
}

func (t *tail) Lines() int {
	var size int64
	named, err := os.Stat(t.path)
	if err == nil {
		size = named.Size()
	}
	for i, file := range slices.Concat([]*os.File{t.file}, t.next) {
		info, failure := file.Stat()
		if failure != nil {
			continue
		}
		if i == 0 {
			t.longest = max(t.longest, info.Size())
		}
		if err != nil || !os.SameFile(info, named) && (i > 0 || !t.isCopiedToPath()) {
			size += info.Size()
		}
	}
	return int(min(float64(size)*float64(t.read.lines)/float64(max(t.read.size, 1)), math.MaxInt32))
}

// isCopiedToPath reports whether the path holds another file that starts as this one does.
func (t *tail) isCopiedToPath() bool {
	named, err := os.Open(t.path)
	if err != nil {
		return false
	}
	defer named.Close()
	return t.read.compareEnd(named) == whole
}

func (t *tail) Close() error {
	for _, file := range t.next {
		file.Close()
	}
	t.take(nil)
	return nil
}
