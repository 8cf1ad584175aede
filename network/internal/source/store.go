package source

import (
	"encoding/json"
	"errors"
	"fmt"
	"sync"

	"actc/internal/table"
	"actc/messages"
)

// ErrElsewhere is what a Store's resolver returns for a file that this host lacks.
var ErrElsewhere = errors.New("no such file on this host")

// A Store holds the tables of one session, so that each is read once. Hosts of one
// process may share it, unless they follow files.
type Store struct {
	resolve func(name string) (path string, err error)

	mu     sync.Mutex
	files  map[fileKey]*file
	news   chan struct{}
	closed chan struct{}
}

type fileKey struct{ name, options string }

type file struct {
	table *table.Table
	tap   *tap // nil unless followed

	layout string // the JSON of the layout that rows was made by
	rows   *table.Rows
	bySite map[string][]uint32
}

// NewStore returns a store that finds files through resolve.
func NewStore(resolve func(name string) (string, error)) *Store {
	return &Store{resolve: resolve, files: map[fileKey]*file{}, news: make(chan struct{}, 1), closed: make(chan struct{})}
}

// Watch calls notify, from another goroutine, whenever a followed file has news,
// until the store is closed.
func (s *Store) Watch(notify func()) { go s.relay(s.news, notify) }

func (s *Store) relay(from <-chan struct{}, notify func()) {
	for {
		select {
		case <-from:
			notify()
		case <-s.closed:
			return
		}
	}
}

// Close stops following files.
func (s *Store) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	close(s.closed)
	for _, f := range s.files {
		if f.tap != nil {
			_ = f.tap.stream.Close() // it was only read
		}
	}
}

// Survey describes those of the files that this host has. A file with no name is
// meant for another host.
func (s *Store) Survey(tables *messages.Tables) ([]*messages.FileStatus, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	statuses := make([]*messages.FileStatus, len(tables.Files))
	for i := range tables.Files {
		statuses[i] = new(messages.FileStatus)
		f, err := s.open(tables, i)
		if errors.Is(err, ErrElsewhere) {
			continue
		} else if err != nil {
			return nil, err
		}
		if f.tap != nil {
			stream := f.tap.stream
			full := stream.Full() // before the rows, so that they are all there if it is
			if f.table, err = stream.Peek(); err != nil {
				return nil, err
			}
			statuses[i].Full = full
		}
		survey := f.table.Survey()
		if statuses[i].Found = true; f.tap != nil {
			statuses[i].Buffered, f.table = uint32(survey.Rows), nil
		}
		if statuses[i].Survey, err = json.Marshal(survey); err != nil {
			return nil, err
		}
	}
	return statuses, nil
}

func (s *Store) open(tables *messages.Tables, i int) (*file, error) {
	key := fileKey{tables.Files[i], string(tables.Options)}
	if key.name == "" {
		return nil, ErrElsewhere
	}
	if f := s.files[key]; f != nil {
		return f, nil
	}
	path, err := s.resolve(key.name)
	if err != nil {
		return nil, err
	}
	var options table.Options
	if err := json.Unmarshal(tables.Options, &options); err != nil {
		return nil, fmt.Errorf("the order names no columns: %w", err)
	}
	f := new(file)
	if tables.Follow {
		f.tap, err = s.follow(path, options, tables.Positions, i)
	} else {
		f.table, err = table.Read(path, options)
	}
	if err != nil {
		return nil, err
	}
	s.files[key] = f
	return f, nil
}

func (s *Store) follow(path string, options table.Options, positions [][]byte, i int) (*tap, error) {
	var from table.Mark
	if i < len(positions) && len(positions[i]) > 0 {
		if err := json.Unmarshal(positions[i], &from); err != nil {
			return nil, fmt.Errorf("the place to take up %s is damaged: %w", path, err)
		}
	}
	stream, err := table.Follow(path, options, from)
	if err != nil {
		return nil, err
	}
	go s.relay(stream.Ready(), func() {
		select {
		case s.news <- struct{}{}:
		default:
		}
	})
	return &tap{stream: stream, learnt: from}, nil
}
