package table

import (
	"context"
	"errors"
	"io"
	"strings"
	"sync"

	"actc/internal/text"
)

// A stream stops reading while it holds BufferRows rows or bufferBytes.
const (
	BufferRows  = 4096
	bufferBytes = 16 << 20
)

// A Position is the end of a line in a followed file.
type Position struct {
	Line     int    `json:"line"`
	Checksum uint32 `json:"checksum"` // of all text up to there: it tells the file from its successor
}

// A Mark is how far a stream has been taken, and the account of its rows up to there.
type Mark struct {
	Position
	Tally Tally `json:"tally"`
}

// A Stream is a table that is still being written. It is safe for concurrent use.
type Stream struct {
	name       string
	options    Options
	classifier classifier
	ready      chan struct{}
	stop       context.CancelFunc
	caughtUp   chan struct{} // closed once the reader has had to wait, or has ended
	catchUp    func()

	mu     sync.Mutex
	room   sync.Cond // signalled when the buffer shrinks or the stream is closed
	buffer []record
	bytes  int
	done   bool // no more rows will be buffered
	err    error

	// The decimal marks proved so far, in the file and by column.
	fileMarks   marks
	columnMarks map[string]marks

	tally   Tally
	offset  Position
	header  *header // the one that binding is for
	binding *binding
	lacking string
	guard   guard
}

// Follow reads a growing file, a named pipe or standard input ("-"), and does not wait for
// the first row. It goes on from a mark, which may be zero. A pipe, or a file that no longer
// starts with the rows up to the mark, is read from its start.
func Follow(path string, o Options, mark Mark) (*Stream, error) {
	ctx, stop := context.WithCancel(context.Background())
	source, err := openSource(ctx, path)
	if err != nil {
		stop()
		return nil, err
	}
	s := &Stream{
		name: text.Name(path), options: o, classifier: newClassifier(o.Missing),
		ready: make(chan struct{}, 1), stop: stop, columnMarks: map[string]marks{},
	}
	s.room.L, s.tally, s.caughtUp = &s.mu, mark.Tally.clone(), make(chan struct{})
	s.catchUp = sync.OnceFunc(func() { close(s.caughtUp) })
	var from Position
	if growing, ok := source.(*tail); ok {
		from, s.offset, growing.waiting = mark.Position, mark.Position, s.catchUp
	} else {
		s.catchUp() // there is no telling what a pipe has in store
	}
	go func() {
		defer source.Close()
		if !startsWith(ctx, path, o, from) {
			from = Position{}
		}
		s.end(s.read(source, from.Line))
	}()
	return s, nil
}

// startsWith reports whether the file still holds the text that led to from.
func startsWith(ctx context.Context, path string, o Options, from Position) bool {
	if from.Line == 0 {
		return true
	}
	file, err := text.Open(path, o.names()...)
	if err != nil {
		return false
	}
	defer file.Close()
	lines := newLineReader(file)
	for err == nil && ctx.Err() == nil && lines.at.Line < from.Line {
		_, err = lines.next()
	}
	return lines.at == from
}

// read buffers the rows below line skip, and those of every file that follows.
func (s *Stream) read(source source, skip int) error {
	decoded := func() io.Reader { return text.Named(s.name, text.Decode(source, s.options.names()...)) }
	scanner := newScanner(s.name, s.options, decoded())
	scanner.live = true
	for {
		r, err := scanner.next()
		switch {
		case errors.Is(err, errReplaced):
			// The old header holds until a new one comes: many loggers write theirs once.
			source.restart()
			scanner.lines, skip = newLineReader(decoded()), 0
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case !s.push(r, r.end.Line > skip):
			return nil
		}
	}
}

func (r record) size() int { return len(r.text) + 16*cap(r.cells) }

// push notes r's decimal marks and, if it is wanted, waits for room and buffers
// it. It returns false once the stream is closed.
func (s *Stream) push(r record, wanted bool) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, name := range r.header.names {
		if value := r.cell(i); r.flaw == "" && strings.ContainsAny(value, ".,") {
			n, ok := parseNumber(value)
			if ok {
				s.fileMarks |= n.sure
			} else {
				measured, _ := s.classifier.measure(value)
				n = measured.number
			}
			if n.sure&^s.columnMarks[name] != 0 {
				s.columnMarks[name] |= n.sure
			}
		}
	}
	for !s.done && s.atLimit() {
		s.catchUp()
		s.room.Wait()
	}
	if wanted && !s.done {
		s.buffer, s.bytes = append(s.buffer, r), s.bytes+r.size()
		s.signal()
	}
	return !s.done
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
		s.done, s.err = true, err
	}
	s.catchUp()
	s.room.Signal()
	s.signal()
}

// Ready receives when rows have arrived or the source has ended since it last
// did. One signal may stand for many rows, or for rows already taken.
func (s *Stream) Ready() <-chan struct{} { return s.ready }

// Buffered is the number of rows waiting, some of which Next may drop.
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
