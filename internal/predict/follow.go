package predict

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"actc/internal/model"
	"actc/internal/table"
	"actc/internal/table/label"
	"actc/internal/text"
)

// Follow answers each row of a growing file or a pipe as it comes, with the model that is
// in the file at modelPath by then, until the pipe closes or the context ends.
func Follow(ctx context.Context, modelPath, path string, o Options, out io.Writer) (Summary, error) {
	f := &follower{writer: newWriter(path, o, out), modelPath: modelPath, missing: o.Missing}
	if err := f.load(); err != nil {
		return Summary{}, err
	}
	stream, err := table.Follow(path, f.layout.Options(), table.Mark{})
	if err != nil {
		return Summary{}, err
	}
	defer stream.Close()
	for ended := false; !ended && err == nil && ctx.Err() == nil; {
		if err = f.flush(f.answerWaiting(ctx, stream)); err != nil {
			break
		}
		if ended, err = stream.Ended(); !ended {
			select {
			case <-stream.Ready():
			case <-ctx.Done():
			}
		}
	}
	f.summary.Tally = stream.Mark().Tally
	return f.summary, err
}

// A follower writes the answers to a stream.
type follower struct {
	*writer
	modelPath string
	missing   []string

	loaded  fs.FileInfo // the model's file when it was last read
	layout  *table.Layout
	columns *label.Directory // of the output; nil until its header has been written
	reasons int              // for which rows have had no prediction
}

// changed reports whether the model's file is another than when it was last read. One that is gone is not.
func (f *follower) changed() bool {
	now, _ := os.Stat(f.modelPath)
	was := f.loaded
	return now != nil && was != nil && now.Mode().IsRegular() && (!os.SameFile(was, now) || !was.ModTime().Equal(now.ModTime()) || was.Size() != now.Size())
}

func (f *follower) load() error {
	if now, err := os.Stat(f.modelPath); err == nil {
		f.loaded = now
	}
	m, err := model.Load(f.modelPath)
	if err == nil {
		err = f.use(m)
	}
	if err != nil {
		return err
	}
	f.layout = m.Layout()
	f.layout.Missing = slices.Concat(f.layout.Missing, f.missing)
	return nil
}

func (f *follower) answerWaiting(ctx context.Context, stream *table.Stream) error {
	for _, warning := range stream.Warnings() {
		f.warn(warning)
	}
	for stream.Buffered() > 0 && ctx.Err() == nil {
		if f.changed() {
			if err := f.load(); err != nil {
				f.warn(fmt.Sprintf("%v; the model before it stays in use", err))
			}
		}
		e, err := stream.NextEntry(f.layout)
		if err != nil {
			return err
		}
		shared := f.summary.Shared
		if err := f.answerInColumns(e); err != nil {
			return err
		}
		if shared == 0 && f.summary.Shared > 0 {
			f.warn("rows of a site that the model does not know get the shared model; if they are of one that it does, name it with --as")
		}
		if e.X == nil {
			drops := stream.Mark().Tally.Dropped
			for _, drop := range drops[f.reasons:] {
				f.warn("rows begin to have no prediction: " + drop.String())
			}
			f.reasons = len(drops)
		}
	}
	return nil
}

// answerInColumns writes a row under the one header that the output has: that of
// the first row to hold one of the model's inputs, and the inputs that it lacks.
func (f *follower) answerInColumns(e table.Entry) error {
	if f.columns == nil {
		columns := label.NewDirectory(e.Names)
		lacking := slices.DeleteFunc(f.layout.Options().Features, func(name string) bool { _, ok := columns.Find(name); return ok })
		if len(lacking) == len(f.layout.Inputs) {
			return nil // a message about something else
		}
		columns.Add(lacking)
		if err := table.CheckMarks(f.missing, text.Name(f.path), columns); err != nil {
			return err
		}
		f.columns = columns
		if err := f.header(columns.Names); err != nil {
			return err
		}
	}
	if !slices.Equal(e.Names, f.columns.Names) {
		cells := make([]string, len(f.columns.Names))
		for i, place := range f.columns.Match(e.Names) {
			if place >= 0 {
				cells[place] = e.Cells[i]
			}
		}
		e.Cells = cells
	}
	return f.answer(e)
}
