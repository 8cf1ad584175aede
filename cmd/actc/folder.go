package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"actc/cmd/actc/internal/brief"
	"actc/cmd/actc/internal/report"
	"actc/cmd/actc/internal/terminal"
	"actc/internal/files"
	"actc/internal/text"
	"actc/network"
)

// A folder is what --out names.
type folder struct {
	dir     string
	console *terminal.Console
	inputs  []string
	created bool
	earlier map[string]fs.FileInfo // what may be files of an earlier result, by name
}

// open proves that the folder takes files. The inputs are never written over.
func (f *folder) open(console *terminal.Console, inputs []string) error {
	_, err := os.Stat(f.dir)
	f.console, f.inputs, f.created = console, inputs, errors.Is(err, fs.ErrNotExist)
	if _, err := os.Stat(filepath.Join(f.dir, "result.json")); err == nil {
		f.earlier = f.results()
	}
	return files.MakeDir(f.dir)
}

// results finds the files that look like those of a result.
func (f *folder) results() map[string]fs.FileInfo {
	found := map[string]fs.FileInfo{}
	for _, pattern := range []string{"model*.json", "*.svg", "ledger-*.csv", "events.csv", "sweep.csv", "variants.csv", "differences.csv", "variants/*/learning-curve.svg"} {
		names, _ := fs.Glob(os.DirFS(f.dir), pattern) // the patterns are sound
		for _, name := range names {
			if info, err := os.Stat(filepath.Join(f.dir, name)); err == nil {
				found[name] = info
			}
		}
	}
	return found
}

// warnOfLeftovers names what this result did not replace. It may be precious, so it stays.
func (f *folder) warnOfLeftovers() {
	var left []string
	for name, now := range f.results() {
		if before := f.earlier[name]; before != nil && os.SameFile(before, now) && before.ModTime().Equal(now.ModTime()) {
			left = append(left, name)
		}
	}
	if slices.Sort(left); len(left) > 0 {
		f.console.Warn(fmt.Sprintf("%s holds older files that are not part of this result: %s", f.dir, text.List(left, 6)))
	}
}

// close leaves nothing behind a command that was refused.
func (f *folder) close() {
	if f.created {
		_ = os.Remove(files.Resolve(f.dir)) // fails, as it should, once there are results
	}
}

// holdsMoreThan reports, with a warning, that the folder has a result and the new one has learnt
// nothing: it was stopped before its first iteration, or is a stream with no live agent.
func (f *folder) holdsMoreThan(result *network.Result) bool {
	empty := result.Diverged == nil && (result.Iterations == 0 || brief.IsStream(result) && result.Fit == nil)
	if !empty || f.earlier == nil {
		return false
	}
	f.console.Warn("this result is empty, so the earlier one in " + f.dir + " stays as it is")
	return true
}

// save writes as much as it can, the most precious first.
func (f *folder) save(result *network.Result) error {
	defer f.warnOfLeftovers()
	return errors.Join(f.saveModels(result), f.saveJSON("result.json", result), f.saveReport(result))
}

// saveReport drafts the report aside and then moves it in, since any of its many names,
// such as graph.csv, may be that of an input.
func (f *folder) saveReport(result *network.Result) error {
	return files.Draft(f.dir, func(draft string) error {
		return errors.Join(files.Write(filepath.Join(draft, "scenario.yaml"), []byte(result.Scenario)), report.Write(draft, result))
	}, f.spares)
}

// spares reports, with a warning, that path is an input or a link to one.
func (f *folder) spares(path string) bool {
	input := isOneOf(path, f.inputs)
	if input {
		f.console.Warn(path + " is an input, so it is left as it is; name another --out for the file of that name")
	}
	return input
}

func (f *folder) saveJSON(name string, value any) error {
	encoded, err := encodeJSON(value)
	if err != nil || f.spares(filepath.Join(f.dir, name)) {
		return err
	}
	return files.Write(filepath.Join(f.dir, name), encoded)
}

// hasModel is false before the first iteration and after a divergence, when saving would
// replace a sound model with a useless one.
func hasModel(result *network.Result) bool {
	return result.Fit != nil && result.Iterations > 0 && result.Diverged == nil
}

func (f *folder) saveModels(result *network.Result) error {
	var err error
	for i, each := range append([]*network.Result{result}, result.Variants...) {
		name := "model.json"
		if i > 0 {
			name = fmt.Sprintf("model-%d.json", i)
		}
		if hasModel(each) && !f.spares(filepath.Join(f.dir, name)) {
			err = errors.Join(err, each.SaveModel(filepath.Join(f.dir, name)))
		}
	}
	return err
}

// isOneOf reports whether path is the same file as one of the others, under any name.
func isOneOf(path string, others []string) bool {
	info, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(others, func(other string) bool {
		otherInfo, err := os.Stat(other)
		return err == nil && os.SameFile(info, otherInfo)
	})
}
