package files

import (
	"errors"
	"io/fs"
	"os"

	"golang.org/x/sys/windows"
)

// lock is not needed for safety, since Windows removes no file that is open.
func lock(*os.File) error { return errors.ErrUnsupported }

// renameOpen closes file first, as Windows demands.
func renameOpen(file *os.File, target string) error {
	if err := file.Close(); err != nil {
		return err
	}
	return os.Rename(file.Name(), target)
}

// syncDir does nothing, since Windows cannot flush a folder.
func syncDir(string) error { return nil }

func copyOwner(string, fs.FileInfo) {}

func isFull(err error) bool { return errors.Is(err, windows.ERROR_DISK_FULL) }
