package files

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"time"
)

// A writer locks its temporary file for as long as it has it open, and the system drops the
// lock when the writer dies. Where no lock can tell, a file is left alone until it is this old.
const abandonedAfter = time.Hour

var (
	temporaryName = regexp.MustCompile(`^\.actc-[A-Z2-7]{26,}\.tmp$`)
	// The first release named its temporary files so, made them private, and locked none.
	unlockedName = regexp.MustCompile(`^\.(probe|report|.+\.checkpoint|(result|model(-\d+)?)\.json)\.\d+$`)

	errLocked = errors.New("another writer has the file")
)

// temporary clears dir of what crashes have left, and returns a new file or folder in it, locked.
func temporary(dir string, create func(path string) (*os.File, error)) (*os.File, error) {
	sweep(dir)
	for {
		file, err := create(filepath.Join(dir, ".actc-"+rand.Text()+".tmp"))
		if err != nil {
			return nil, err
		}
		// Until it is locked, another writer's sweep may take it for a leftover.
		if !errors.Is(lock(file), errLocked) {
			if _, err := os.Lstat(file.Name()); !errors.Is(err, fs.ErrNotExist) {
				return file, nil
			}
		}
		_ = file.Close()
	}
}

// sweep removes the temporary files in dir that have no writer. What it cannot remove does no harm.
func sweep(dir string) {
	folder, err := os.Open(dir)
	if err != nil {
		return
	}
	names, _ := folder.Readdirnames(0)
	_ = folder.Close()
	for _, name := range names {
		if name[0] != '.' {
			continue
		}
		if locks := temporaryName.MatchString(name); locks || unlockedName.MatchString(name) {
			removeAbandoned(filepath.Join(dir, name), locks)
		}
	}
}

func removeAbandoned(path string, locks bool) {
	info, err := os.Lstat(path)
	if err != nil || !info.Mode().IsRegular() && !info.IsDir() {
		return
	}
	abandoned := time.Since(info.ModTime()) > abandonedAfter
	if !locks {
		abandoned = abandoned && info.Mode().Perm()&0o077 == 0
	} else if file, err := os.Open(path); err == nil {
		defer file.Close() // the lock must last until the file is gone
		err = lock(file)
		if abandoned = err == nil || abandoned && !errors.Is(err, errLocked); err != nil {
			_ = file.Close() // Windows removes no open file
		}
	}
	if abandoned {
		_ = os.RemoveAll(path)
	}
}
