package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"

	"actc/internal/files"
)

// A trace streams to a file, a pipe or standard output. A file keeps its old content
// until the first new line, so that a refused command costs nothing.
type trace struct {
	path    string
	file    *os.File // nil for standard output
	created bool
	replace bool // the old content is to go

	mu      sync.Mutex // a stream is flushed while the agents write
	buffer  *bufio.Writer
	started bool
}

const traceBufferBytes = 256 << 10

// openTrace waits for a reader if path is a named pipe. A resumed run adds to its trace.
func openTrace(path string, resume bool, stdout io.Writer, inputs []string) (*trace, error) {
	t := &trace{path: path}
	// Opened again by name, a redirected standard output would be written over.
	if path == "-" || isOneOf(path, []string{"/dev/stdout"}) {
		t.buffer = bufio.NewWriterSize(stdout, traceBufferBytes)
		return t, nil
	}
	if isOneOf(path, inputs) {
		return nil, fmt.Errorf("--trace %s would write over an input; name another file", path)
	}
	info, err := os.Stat(path)
	t.created, t.replace = err != nil, err == nil && info.Mode().IsRegular() && !resume
	if t.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, files.Public); err != nil {
		return nil, fmt.Errorf("%w; name a file in a folder that you may write to", t.explain(err))
	}
	t.buffer = bufio.NewWriterSize(t.file, traceBufferBytes)
	return t, nil
}

func (t *trace) Write(lines []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.started && t.replace {
		if err := os.Truncate(t.path, 0); err != nil {
			return 0, err
		}
	}
	t.started = true
	return t.buffer.Write(lines)
}

func (t *trace) flush() error {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.explain(t.buffer.Flush())
}

// close removes a file that was made for nothing.
func (t *trace) close() {
	if t.file == nil {
		return
	}
	_ = t.file.Close()
	if t.created && !t.started {
		_ = os.Remove(files.Resolve(t.path))
	}
}

func (t *trace) explain(err error) error {
	if err == nil {
		return nil
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("cannot write the trace to %s: %w", t.path, err)
}
