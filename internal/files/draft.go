package files

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Draft has write fill a temporary folder, and then moves its files to their places under dir,
// but for those whose place is to be kept. It moves what there is even if write fails.
func Draft(dir string, write func(draft string) error, keep func(path string) bool) error {
	draft, err := temporary(dir, func(path string) (*os.File, error) {
		for {
			if err := os.Mkdir(path, 0o700); err != nil {
				return nil, err
			}
			if folder, err := os.Open(path); !errors.Is(err, fs.ErrNotExist) { // else swept already
				return folder, err
			}
		}
	})
	if err != nil {
		return cannotWrite(dir, err)
	}
	defer os.RemoveAll(draft.Name())
	defer draft.Close()

	failures := []error{write(draft.Name())}
	changed := map[string]bool{} // folders, each flushed once
	err = fs.WalkDir(os.DirFS(draft.Name()), ".", func(name string, entry fs.DirEntry, err error) error {
		switch path := filepath.Join(dir, name); {
		case err != nil:
			return err
		case entry.IsDir():
			return MakeDir(path)
		case !keep(path):
			failures = append(failures, move(filepath.Join(draft.Name(), name), path, changed))
		}
		return nil
	})
	for folder := range changed {
		failures = append(failures, cannotWrite(folder, syncDir(folder)))
	}
	return errors.Join(append(failures, err)...)
}

// move puts a finished file at path, and notes the folder that is still to be flushed.
func move(from, path string, changed map[string]bool) error {
	target, old, err := destination(path)
	if err != nil {
		return err
	}
	if inherit(from, old, Public); os.Rename(from, target) == nil {
		changed[filepath.Dir(target)] = true
		return nil
	}
	// A link may lead to another disk.
	source, err := os.Open(from)
	if err != nil {
		return cannotWrite(path, err)
	}
	defer source.Close()
	file, err := Create(path, Public)
	if err != nil {
		return err
	}
	defer file.Discard()
	if _, err := io.Copy(file.File, source); err != nil {
		return cannotWrite(path, err)
	}
	return file.Commit()
}
