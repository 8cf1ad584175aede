//go:build unix

package files

import (
	"errors"
	"io/fs"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// lock takes file for this writer until it is closed, or returns errLocked.
func lock(file *os.File) error {
	err := unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB)
	if errors.Is(err, unix.EWOULDBLOCK) {
		return errLocked
	}
	return err
}

// renameOpen renames file while it still holds its lock.
func renameOpen(file *os.File, target string) error { return os.Rename(file.Name(), target) }

// syncDir flushes the names in dir, where its permissions and its file system allow that.
func syncDir(dir string) error {
	folder, err := os.Open(dir)
	if err == nil {
		defer folder.Close()
		err = folder.Sync()
	}
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, errors.ErrUnsupported) || errors.Is(err, unix.EINVAL) {
		return nil
	}
	return err
}

func copyOwner(path string, from fs.FileInfo) {
	if old, ok := from.Sys().(*syscall.Stat_t); ok && os.Chown(path, int(old.Uid), int(old.Gid)) != nil {
		_ = os.Chown(path, -1, int(old.Gid))
	}
}

func isFull(err error) bool { return errors.Is(err, unix.ENOSPC) || errors.Is(err, unix.EDQUOT) }
