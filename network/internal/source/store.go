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
// process may share it.
type Store struct {
	resolve func(name string) (path string, err error)

	mu    sync.Mutex
	files map[fileKey]*file
}

type fileKey struct{ name, options string }

type file struct {
	table *table.Table

	layout string // the JSON of the layout that rows was made by
	rows   *table.Rows
	bySite map[string][]uint32
}

// NewStore returns a store that finds files through resolve.
func NewStore(resolve func(name string) (string, error)) *Store {
	return &Store{resolve: resolve, files: map[fileKey]*file{}}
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
		statuses[i].Found = true
		if statuses[i].Survey, err = json.Marshal(f.table.Survey()); err != nil {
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
	if f.table, err = table.Read(path, options); err != nil {
		return nil, err
	}
	s.files[key] = f
	return f, nil
}
