package follow

import (
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/fsnotify/fsnotify"
)

// All streams share one watcher, because Linux allows a user only 128.
var watches struct {
	// setup is never held by dispatch, which fsnotify's Add and Close may wait for.
	setup   sync.Mutex
	watcher *fsnotify.Watcher
	folders map[string]int // how many watched paths each holds

	mu    sync.Mutex
	paths map[*watch][]string // written under both locks
}

// A watch signals when a file, or a rotated copy such as "log.csv.1", may have changed.
type watch struct{ changed chan struct{} }

func newWatch() *watch { return &watch{changed: make(chan struct{}, 1)} }

// follow watches path and what it links to, and reports whether that is news. It watches their
// folders, since a watch on a file would follow it when it is renamed. Events only spare
// a reader the wait for its next look, so a folder that cannot be watched is no error.
func (w *watch) follow(path string) bool {
	path, _ = filepath.Abs(path)
	folder, err := filepath.EvalSymlinks(filepath.Dir(path))
	if err != nil {
		return false
	}
	paths := []string{filepath.Join(folder, filepath.Base(path))}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		paths = append(paths, target)
	}
	return w.set(paths...)
}

func (w *watch) close() { w.set() }

// set replaces the paths that w watches, and reports whether it did.
func (w *watch) set(paths ...string) bool {
	watches.setup.Lock()
	defer watches.setup.Unlock()
	old := watches.paths[w]
	if slices.Equal(old, paths) {
		return false
	}
	for i, path := range paths {
		if err := holdFolder(filepath.Dir(path)); err != nil {
			releaseFolders(paths[:i])
			return false
		}
	}
	watches.mu.Lock()
	if watches.paths == nil {
		watches.paths = map[*watch][]string{}
	}
	if watches.paths[w] = paths; len(paths) == 0 {
		delete(watches.paths, w)
	}
	watches.mu.Unlock()
	releaseFolders(old)
	return true
}

func holdFolder(folder string) error {
	if watches.watcher == nil {
		watcher, err := fsnotify.NewWatcher()
		if err != nil {
			return err
		}
		watches.watcher, watches.folders = watcher, map[string]int{}
		go dispatch(watcher)
	}
	if err := watches.watcher.Add(folder); err != nil {
		return err
	}
	watches.folders[folder]++
	return nil
}

func releaseFolders(paths []string) {
	for _, path := range paths {
		folder := filepath.Dir(path)
		if watches.folders[folder]--; watches.folders[folder] == 0 {
			delete(watches.folders, folder)
			_ = watches.watcher.Remove(folder) // it fails if the folder is gone
		}
	}
	if watches.watcher != nil && len(watches.folders) == 0 {
		watches.watcher.Close()
		watches.watcher = nil
	}
}

// dispatch wakes the watches that each event concerns, and all if events were lost.
func dispatch(watcher *fsnotify.Watcher) {
	for {
		var event fsnotify.Event
		var open bool
		select {
		case event, open = <-watcher.Events:
		case _, open = <-watcher.Errors:
		}
		if !open {
			return
		}
		concerned := func(path string) bool { return event.Name == "" || strings.HasPrefix(event.Name, path) }
		watches.mu.Lock()
		for w, paths := range watches.paths {
			if slices.ContainsFunc(paths, concerned) {
				select {
				case w.changed <- struct{}{}:
				default:
				}
			}
		}
		watches.mu.Unlock()
	}
}
