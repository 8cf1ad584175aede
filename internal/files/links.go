package files

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// maxLinks is how many symbolic links Linux follows in one path.
const maxLinks = 40

// Resolve returns where path leads through symbolic links, whether or not anything is there yet.
// A path that the system refuses to follow comes back as it is, to fail when it is used.
func Resolve(path string) string {
	if _, err := os.Stat(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return path
	}
	links := 0
	var follow func(path string) string
	follow = func(path string) string {
		if found, err := filepath.EvalSymlinks(path); err == nil {
			return found
		}
		// Nothing is cleaned before it is followed, since "link/.." is not ".".
		dir, name := filepath.Split(strings.TrimRight(filepath.FromSlash(path), string(filepath.Separator)))
		if name == "" {
			return path
		}
		if dir != "" {
			dir = follow(dir) + string(filepath.Separator)
		}
		target, err := os.Readlink(dir + name)
		if err != nil || links == maxLinks {
			return filepath.Clean(dir + name)
		}
		if links++; !filepath.IsAbs(target) {
			target = dir + target
		}
		return follow(target)
	}
	return follow(path)
}

// destination returns the name that writing to path must replace, and the file that has it, if any.
func destination(path string) (target string, old fs.FileInfo, err error) {
	switch old, err = os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist):
		return Resolve(path), nil, nil
	case err != nil:
		return "", nil, cannotWrite(path, err)
	case !old.Mode().IsRegular():
		return "", nil, fmt.Errorf("cannot write %s: it is not a plain file; name another path", path)
	}
	return Resolve(path), old, nil
}
