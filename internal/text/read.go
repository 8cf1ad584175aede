// Package text reads files as people save them, and words the messages and
// cells that carry a user's own text.
package text

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/dustin/go-humanize"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// Name is what a message calls path.
func Name(path string) string {
	if path == Stdin {
		return "standard input"
	}
	return path
}

// ReadFile returns the text of path as Decode gives it. It refuses a text of
// more than limitBytes, however small the file that it is packed in.
func ReadFile(path string, limitBytes int64) ([]byte, error) {
	file, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, limitBytes+1))
	if err != nil {
		return nil, err
	}
	if int64(len(data)) > limitBytes {
		return nil, fmt.Errorf("%s is larger than the limit of %s; check that it is the file you meant",
			Name(path), humanize.IBytes(uint64(limitBytes)))
	}
	data = bytes.TrimRight(data, Gap)
	if before, _, damaged := bytes.Cut(data, []byte(Gap)); damaged {
		return nil, fmt.Errorf("%s line %d holds a block of zero bytes, as a power cut leaves; mend the line, or copy the file again",
			Name(path), 1+bytes.Count(before, []byte("\n")))
	}
	return data, nil
}

// Open streams the text of path as Decode gives it. Its errors name the file.
func Open(path string, hints ...string) (io.ReadCloser, error) {
	raw, err := OpenRaw(path)
	if err != nil {
		return nil, err
	}
	return struct {
		io.Reader
		io.Closer
	}{Named(path, Decode(raw, hints...)), raw}, nil
}

// OpenRaw streams the bytes of path, or of standard input.
func OpenRaw(path string) (io.ReadCloser, error) {
	if path == Stdin {
		return io.NopCloser(os.Stdin), nil
	}
	if _, err := Stat(path); err != nil {
		return nil, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, CannotRead(path, err)
	}
	return file, nil
}

// Named returns a reader of r whose errors name path.
func Named(path string, r io.Reader) io.Reader { return &namedReader{text: r, path: path} }

// Stat describes path, and refuses one that is missing or a folder.
func Stat(path string) (fs.FileInfo, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, CannotRead(path, err)
	}
	if info.IsDir() {
		return nil, fmt.Errorf("%s is a folder; name a file in it", path)
	}
	return info, nil
}

// CannotRead words a failure to open or decode path.
func CannotRead(path string, err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	remedy := ""
	switch {
	case errors.Is(err, fs.ErrNotExist):
		remedy = "; check the path"
	case errors.Is(err, io.ErrUnexpectedEOF):
		remedy = "; the file is cut short, so copy it again"
	}
	return fmt.Errorf("cannot read %s: %w%s", Name(path), err, remedy)
}

type namedReader struct {
	text io.Reader
	path string
}

func (r *namedReader) Read(p []byte) (int, error) {
	n, err := r.text.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = CannotRead(r.path, err)
	}
	return n, err
}
