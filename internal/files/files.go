// Package files writes files so that a reader, or a crash, never sees half of one.
//
// A file is written under a temporary name, flushed, and renamed. In all else it is as if
// written in place: a new file gets its permissions less the umask, one that is replaced
// keeps its own, and a symbolic link is written through.
package files

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Permissions to ask for. The umask takes its part from either.
const (
	Public  fs.FileMode = 0o666
	Private fs.FileMode = 0o600 // also where the file that is replaced was not
)

// A Pending file takes its name only on Commit.
type Pending struct {
	*os.File
	path   string // as the user knows it
	target string // with links followed
}

// Create starts a file that will replace path.
func Create(path string, mode fs.FileMode) (*Pending, error) {
	target, old, err := destination(path)
	if err != nil {
		return nil, err
	}
	initial := mode
	if old != nil {
		initial = Private // nobody else may open it before it has the old permissions
	}
	file, err := temporary(filepath.Dir(target), func(name string) (*os.File, error) {
		return os.OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_EXCL, initial)
	})
	if err != nil {
		return nil, cannotWrite(path, err)
	}
	inherit(file.Name(), old, mode)
	return &Pending{File: file, path: path, target: target}, nil
}

// Commit flushes the file to disk and gives it its name.
func (p *Pending) Commit() error {
	defer p.Discard()
	err := p.Sync()
	if err == nil {
		err = renameOpen(p.File, p.target)
	}
	if err == nil {
		err = syncDir(filepath.Dir(p.target))
	}
	return cannotWrite(p.path, err)
}

// Discard drops the file. After Commit it does nothing.
func (p *Pending) Discard() {
	_ = p.Close()
	_ = os.Remove(p.Name())
}

// Write replaces path with data that is no secret.
func Write(path string, data []byte) error { return WriteMode(path, data, Public) }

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

// Rename gives a file another name on the same disk, so that a power cut does not undo it.
func Rename(from, to string) error {
	err := os.Rename(from, to)
	if err == nil {
		err = errors.Join(syncDir(filepath.Dir(to)), syncDir(filepath.Dir(from)))
	}
	return cannotWrite(to, err)
}

// MakeDir creates dir if need be and proves that it takes files.
func MakeDir(dir string) error {
	target := Resolve(dir)
	if err := makeAll(target); err != nil {
		return cannotWrite(dir, err)
	}
	probe, err := temporary(target, os.Create)
	if err != nil {
		return cannotWrite(dir, err)
	}
	(&Pending{File: probe}).Discard()
	return nil
}

// makeAll is os.MkdirAll, with each new folder's name flushed to disk.
func makeAll(dir string) error {
	parent := filepath.Dir(dir)
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) || parent == dir {
		return os.MkdirAll(dir, fs.ModePerm) // only to say what is in the way
	}
	if err := makeAll(parent); err != nil {
		return err
	}
	if err := os.MkdirAll(dir, fs.ModePerm); err != nil {
		return err
	}
	return syncDir(parent)
}

// inherit gives the file at path the owner and permissions of the one that it replaces, if
// any. It may fail: only root gives files away, and FAT has no permissions.
func inherit(path string, old fs.FileInfo, asked fs.FileMode) {
	if old == nil {
		return
	}
	mode := old.Mode().Perm()
	if asked == Private {
		mode &= Private
	}
	copyOwner(path, old)
	_ = os.Chmod(path, mode)
}

// cannotWrite names the user's path, not the temporary one. It keeps a nil error nil.
func cannotWrite(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	} else if cause, ok := errors.AsType[*os.LinkError](err); ok {
		err = cause.Err
	}
	remedy := "name a path in a folder that you may write to"
	if isFull(err) {
		remedy = "free some space, or name a path on another disk"
	}
	return fmt.Errorf("cannot write %s: %w; %s", path, err, remedy)
}
