//go:build unix

package files

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

func check(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func wantMode(t *testing.T, path string, want fs.FileMode) {
	t.Helper()
	info, err := os.Stat(path)
	if check(t, err); info.Mode().Perm() != want {
		t.Errorf("%s has mode %o, want %o", path, info.Mode().Perm(), want)
	}
}

func wantText(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func wantNames(t *testing.T, dir string, want ...string) {
	t.Helper()
	got, err := fs.Glob(os.DirFS(dir), "*")
	if slices.Sort(want); !slices.Equal(got, want) {
		t.Errorf("%s holds %q (%v), want %q", dir, got, err, want)
	}
}

// writers are the two ways in which a file reaches its place.
var writers = map[string]func(path string, data []byte) error{
	"Write": Write,
	"Draft": func(path string, data []byte) error {
		write := func(draft string) error { return Write(filepath.Join(draft, filepath.Base(path)), data) }
		return Draft(filepath.Dir(path), write, func(string) bool { return false })
	},
}

func TestNewFilesRespectTheUmask(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0))
	for _, umask := range []fs.FileMode{0, 0o002, 0o027, 0o077} {
		t.Chdir(t.TempDir())
		syscall.Umask(int(umask))
		check(t, MakeDir("a/b"), WriteMode("key", nil, Private))
		wantMode(t, "a", 0o777&^umask)
		wantMode(t, "a/b", 0o777&^umask)
		wantMode(t, "key", 0o600)
		for name, write := range writers {
			check(t, write(name, nil))
			wantMode(t, name, 0o666&^umask)
		}
	}
}

func TestAReplacedFileKeepsItsModeUnlessItIsASecret(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, mode := range []fs.FileMode{0o600, 0o666, 0o440} {
		for name, write := range writers {
			check(t, write(name, nil), os.Chmod(name, mode), write(name, []byte("new")))
			wantMode(t, name, mode)
			wantText(t, name, "new")
		}
	}
	check(t, Write("key", nil), os.Chmod("key", 0o644), WriteMode("key", nil, Private))
	wantMode(t, "key", 0o600)
}

func TestLinksAreWrittenThrough(t *testing.T) {
	for name, write := range writers {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			t.Chdir(dir)
			check(t, MakeDir("disk/deep"), Write("disk/old", nil),
				os.Symlink("disk/old", "present"), os.Symlink(filepath.Join(dir, "disk/absolute"), "dangling"),
				os.Symlink("disk/deep", "folder"), os.Symlink("../up", "disk/deep/link"), os.Symlink("folder/link", "chain"),
				os.Symlink("folder/../beside", "dots"), os.Symlink("loop", "loop"))
			for link, target := range map[string]string{"present": "old", "dangling": "absolute", "chain": "up", "dots": "beside"} {
				check(t, write(link, []byte(link)))
				wantText(t, "disk/"+target, link)
				_, err := os.Readlink(link)
				check(t, err)
			}
			if err := write("loop", nil); !errors.Is(err, syscall.ELOOP) {
				t.Errorf("a loop of links gives %v", err)
			}
			wantNames(t, "disk", "deep", "old", "absolute", "up", "beside")
		})
	}
}

func TestAFolderIsMadeThroughADanglingLink(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.Symlink("disk/results", "out"), MakeDir("out/first/"), Write("out/first/file", []byte("text")))
	wantText(t, "disk/results/first/file", "text")
}

func TestADraftReachesAnotherDisk(t *testing.T) {
	other, err := os.MkdirTemp("/dev/shm", "")
	if err != nil {
		t.Skip("there is no second file system:", err)
	}
	defer os.RemoveAll(other)
	t.Chdir(t.TempDir())
	check(t, os.Symlink(filepath.Join(other, "file"), "link"), writers["Draft"]("link", []byte("text")))
	wantText(t, filepath.Join(other, "file"), "text")
	wantNames(t, ".", "link")
}

func TestADraftSparesWhatIsKeptAndSavesWhatItCan(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, Write("input", []byte("precious")), MakeDir("blocked"))
	err := Draft(".", func(draft string) error {
		check(t, MakeDir(draft+"/sub"), Write(draft+"/sub/file", []byte("new")), Write(draft+"/input", nil), Write(draft+"/blocked", nil))
		return fs.ErrInvalid
	}, func(path string) bool { return path == "input" })
	if !errors.Is(err, fs.ErrInvalid) || !strings.Contains(err.Error(), "cannot write blocked") {
		t.Errorf("got %v", err)
	}
	wantText(t, "input", "precious")
	wantText(t, "sub/file", "new")
	wantNames(t, ".", "blocked", "input", "sub")
}

func TestLeftoversGoAndLiveWritersStay(t *testing.T) {
	t.Chdir(t.TempDir())
	long := time.Now().Add(-2 * abandonedAfter)
	plant := func(name string, mode fs.FileMode, written time.Time) {
		check(t, os.WriteFile(name, nil, mode), os.Chmod(name, mode), os.Chtimes(name, written, written))
	}
	live, err := Create("live", Public)
	check(t, err)
	check(t, os.Chtimes(live.Name(), long, long))
	crashed, err := Create("crashed", Public)
	check(t, err)
	check(t, crashed.Close(), os.MkdirAll(".actc-"+strings.Repeat("A", 26)+".tmp/variants", 0o700))
	plant(".run-7.checkpoint.3141592653", 0o600, long)
	plant(".model.json.2718281828", 0o600, time.Now()) // the first release may be writing it
	plant(".model.json.20240101", 0o644, long)         // a user's copy
	plant(".notes.1", 0o600, long)

	check(t, MakeDir("."), live.Commit())
	wantNames(t, ".", "live", ".model.json.2718281828", ".model.json.20240101", ".notes.1")
}

func TestWritersShareAFolder(t *testing.T) {
	dir := t.TempDir()
	var group sync.WaitGroup
	for range 2 {
		for _, write := range writers {
			group.Go(func() {
				for range 15 {
					if err := write(filepath.Join(dir, "file"), []byte("whole")); err != nil {
						t.Error(err)
					}
				}
			})
		}
	}
	group.Wait()
	wantText(t, filepath.Join(dir, "file"), "whole")
	wantNames(t, dir, "file")
}
