// Package files writes files so that a reader, or a crash, never sees half of one.
package files

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// A Pending file takes its name only on Commit.
type Pending struct {
	*os.File
	path string
	mode fs.FileMode
}

// Create starts a file that will replace path.
func Create(path string, mode fs.FileMode) (*Pending, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("cannot write %s: it is not a plain file; name another path", path)
	}
	file, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*")
	if err != nil {
		return nil, cannotWrite(path, err)
	}
	return &Pending{File: file, path: path, mode: mode}, nil
}

// Commit flushes the file to disk and gives it its name.
func (p *Pending) Commit() error {
	err := errors.Join(p.Sync(), p.Close(), os.Chmod(p.Name(), p.mode))
	if err == nil {
		err = os.Rename(p.Name(), p.path)
	}
	if err != nil {
		p.Discard()
		return cannotWrite(p.path, err)
	}
	return nil
}

// Discard drops the file. After Commit it does nothing.
func (p *Pending) Discard() {
	_ = p.Close()
	_ = os.Remove(p.Name())
}

// Write replaces path with data that anyone may read.
func Write(path string, data []byte) error { return WriteMode(path, data, 0o644) }

// WriteMode replaces path with data under the given permissions.
func WriteMode(path string, data []byte, mode fs.FileMode) error {
	file, err := Create(path, mode)
	if err != nil {
		return err
	}
	if _, err := file.Write(data); err != nil {
		file.Discard()
		return cannotWrite(path, err)
	}
	return file.Commit()
}

// MakeDir creates dir if need be and proves that it takes files.
func MakeDir(dir string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return cannotWrite(dir, err)
	}
	probe, err := os.CreateTemp(dir, ".probe.*")
	if err != nil {
		return cannotWrite(dir, err)
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

// cannotWrite names the user's path, not the temporary one.
func cannotWrite(path string, err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("cannot write %s: %w; name a path in a folder that you may write to", path, err)
}
