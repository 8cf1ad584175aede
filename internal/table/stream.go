package table

import (
	"context"
	"errors"
	"io"
	"strings"
	"sync"
	"time"

	"actc/internal/table/cell"
	"actc/internal/table/follow"
	"actc/internal/table/format"
	"actc/internal/text"
)

// A stream stops reading while it holds BufferRows rows or bufferBytes.
const (
	BufferRows  = 4096
	bufferBytes = 16 << 20
)

const (
	lookEvery   = time.Second // at a followed file, whatever the system reports
	countEvery  = 128         // lines, between two estimates of the backlog
	maxWarnings = 16          // that wait to be taken
)

// A Mark is how far a stream has been taken, and the account of its rows up to there.
type Mark struct {
	format.Position
	Tally Tally `json:"tally"`
	// Columns are for a rotated file that has no header of its own.
	Columns []string `json:"columns,omitempty"`
}

// A Stream is a table that is still being written. It is safe for concurrent use.
type Stream struct {
	name       string
	options    Options
	classifier cell.Classifier
	ready      chan struct{}
	stop       context.CancelFunc
	caughtUp   chan struct{} // closed once the reader has had to wait, or has ended
	catchUp    func()

	mu       sync.Mutex
	room     sync.Cond // signalled when the buffer shrinks or the stream is closed
	buffer   []format.Record
	bytes    int
	done     bool // no more rows will be buffered
	err      error
	unread   int // about how many lines follow the buffer
	warnings []string

	// The decimal marks proved so far, in the file and by column.
	fileMarks   cell.Marks
	columnMarks map[string]cell.Marks

	tally   Tally
	offset  format.Position
	columns []string // of the last row taken
	bound   boundHeader
}

// Follow reads a growing file, a named pipe or standard input ("-"), and does not wait for
// the first row. It goes on from a mark, which may be zero: in the file at path, or in the one
// that has been rotated away from there. A pipe, or a file that is neither, is read from its start.
func Follow(path string, o Options, mark Mark) (*Stream, error) {
	ctx, stop := context.WithCancel(context.Background())
	s := &Stream{
		name: text.Name(path), options: o, classifier: marks(o.Missing).everywhere(),
		ready: make(chan struct{}, 1), stop: stop, columnMarks: map[string]cell.Marks{},
		offset: mark.Position, columns: mark.Columns, tally: mark.Tally.clone(), caughtUp: make(chan struct{}),
	}
	s.room.L, s.catchUp = &s.mu, sync.OnceFunc(func() { close(s.caughtUp) })
	source, err := follow.Open(ctx, path, mark.Line > 0, follow.Options{
		Every: lookEvery, Warn: s.warn, Waiting: func() { s.setUnread(0); s.catchUp() },
	})
	if err != nil {
		stop()
		return nil, err
	}
	go func() {
		defer source.Close()
		s.end(s.read(source, mark))
	}()
	return s, nil
}

// read buffers the rows after the mark, and those of every file that follows.
func (s *Stream) read(source follow.Source, from Mark) error {
	decoded := func(r io.Reader) io.Reader { return text.Named(s.name, text.Decode(r, s.options.names()...)) }
	skip := 0
	if from.Line > 0 && source.Resume(func(r io.Reader) bool { return from.In(decoded(r)) }) {
		skip = from.Line
	}
	scanner := format.NewScanner(s.name, decoded(source), format.Options{Names: s.options.names(), Classifier: s.classifier, Live: true, Earlier: from.Columns})
	for rows, unread := 0, 0; ; rows++ {
		r, err := scanner.Next()
		switch {
		case errors.Is(err, follow.ErrReplaced):
			skip = source.Restart()
			scanner.Continue(decoded(source))
			continue
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		if unread--; rows%countEvery == 0 {
			unread = source.Lines() - r.End.Line
		}
		if !s.push(r, r.End.Line > skip, unread-max(skip-r.End.Line, 0)) {
			return nil
		}
	}
}

// push notes r's decimal marks and, if it is wanted, waits for room and buffers
// it. It returns false once the stream is closed.
func (s *Stream) push(r format.Record, wanted bool, unread int) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, name := range r.Header.Names {
		if value := r.Cell(i); r.Flaw == "" && strings.ContainsAny(value, ".,") {
			n, ok := cell.ParseNumber(value)
			if ok {
				s.fileMarks |= n.Sure
			} else {
				measured, _ := s.classifier.Measure(value)
				n = measured.Numeral
			}
			if n.Sure&^s.columnMarks[name] != 0 && len(s.columnMarks) < format.MaxColumns {
				s.columnMarks[name] |= n.Sure
			}
		}
	}
	for !s.done && s.atLimit() {
		s.catchUp()
		s.room.Wait()
	}
	if wanted && !s.done {
		s.buffer, s.bytes, s.unread = append(s.buffer, r), s.bytes+r.Size(), max(unread, 0)
		s.signal()
	}
	return !s.done
}

func (s *Stream) setUnread(lines int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.unread = lines
}

func (s *Stream) warn(warning string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.warnings) < maxWarnings {
		s.warnings = append(s.warnings, warning)
	}
	s.signal()
}

// Warnings returns what the user should know and has not been told yet. Ready signals them too.
func (s *Stream) Warnings() (warnings []string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	warnings, s.warnings = s.warnings, nil
	return warnings
}

// Backlog estimates the rows that have been written and not taken: those buffered, and those
// that the rest of the file holds, judged by its size. It does not wait for the disk.
func (s *Stream) Backlog() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.buffer) + s.unread
}

func (s *Stream) atLimit() bool { return len(s.buffer) >= BufferRows || s.bytes >= bufferBytes }

func (s *Stream) signal() {
	select {
	case s.ready <- struct{}{}:
	default:
	}
}

// end records the first reason why no more rows will come.
func (s *Stream) end(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.done {
		s.done, s.err, s.unread = true, err, 0
	}
	s.catchUp()
	s.room.Signal()
	s.signal()
}

// Ready receives when rows have arrived or the source has ended since it last
// did. One signal may stand for many rows, or for rows already taken.
func (s *Stream) Ready() <-chan struct{} { return s.ready }

// Buffered is the number of rows waiting, some of which Take may drop.
func (s *Stream) Buffered() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.buffer)
}

// Full reports whether Buffered cannot grow until rows are taken, because the
// buffer is at its limit or the source has ended. A warm-up should wait no longer.
func (s *Stream) Full() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.done || s.atLimit()
}

// Ended reports whether the last row has been taken, and the error if reading
// failed. A plain file ends only by an error.
func (s *Stream) Ended() (bool, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.done || len(s.buffer) > 0 {
		return false, nil
	}
	return true, s.err
}

// Close stops reading. Rows already buffered can still be taken.
func (s *Stream) Close() error {
	s.end(nil)
	s.stop()
	return nil
}
