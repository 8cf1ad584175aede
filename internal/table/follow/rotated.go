package follow

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// maxCandidates is the most files that are searched for one that was rotated away.
const maxCandidates = 64

// A sibling is a plain file beside a followed one.
type sibling struct {
	fs.FileInfo
	folder string
	akin   bool // its name holds the followed file's, as log.csv.1 and log-0501.csv hold log
}

func (s sibling) open() (*os.File, error) { return os.Open(filepath.Join(s.folder, s.Name())) }

// rotated opens the file beside path that holds says was once there, or returns nil. With it
// come those that were rotated away after it, the oldest first.
func rotated(path string, onlyAkin bool, holds func(*os.File) bool) (own *os.File, later []*os.File) {
	stem := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	named, _ := os.Stat(path) // nil if there is no new file yet
	all := siblings(path, stem, named)
	for i, s := range all[:min(len(all), maxCandidates)] {
		if onlyAkin && !s.akin {
			break
		}
		file, err := s.open()
		if err != nil {
			continue
		}
		if !holds(file) {
			file.Close()
			continue
		}
		for _, newer := range slices.Backward(all[:i]) {
			// One that seems newer than the path's own file is from before the clock was set back.
			if s.akin && series(newer.Name(), stem) == series(s.Name(), stem) && (named == nil || !newer.ModTime().After(named.ModTime())) {
				if next, err := newer.open(); err == nil {
					later = append(later, next)
				}
			}
		}
		return file, later
	}
	return nil, nil
}

// siblings lists the folder of path, and of what it links to: the akin files first, and then the newest first.
func siblings(path, stem string, named fs.FileInfo) (all []sibling) {
	folder, _ := filepath.EvalSymlinks(filepath.Dir(path)) // a folder that is gone lists nothing
	folders := []string{folder}
	if target, err := filepath.EvalSymlinks(path); err == nil && filepath.Dir(target) != folder {
		folders = append(folders, filepath.Dir(target))
	}
	for _, folder := range folders {
		entries, _ := os.ReadDir(folder)
		for _, entry := range entries {
			if info, err := entry.Info(); err == nil && info.Mode().IsRegular() && info.Size() > 0 && !os.SameFile(info, named) {
				all = append(all, sibling{info, folder, strings.Contains(info.Name(), stem)})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b sibling) int { // among equals, log.1 stays before log.2
		switch {
		case a.akin == b.akin:
			return b.ModTime().Compare(a.ModTime())
		case a.akin:
			return -1
		}
		return 1
	})
	return all
}

var digits = regexp.MustCompile(`\d+`)

// series is equal for names that differ only in the counter or date that rotation added to stem.
func series(name, stem string) string {
	before, after, _ := strings.Cut(strings.TrimSuffix(name, ".gz"), stem)
	return digits.ReplaceAllString(before+"/"+after, "0")
}
