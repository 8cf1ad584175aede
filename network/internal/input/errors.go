// Package input checks the values that users give, and words what is wrong with them.
package input

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"actc/internal/strictyaml"
)

// ErrBad is wrapped by every error that the user can mend.
var ErrBad = errors.New("bad input")

// An inputError reads as its cause does, and is also ErrBad.
type inputError struct{ error }

func (e inputError) Unwrap() []error { return []error{e.error, ErrBad} }

// Bad marks an error, if there is one, as the user's to mend.
func Bad(err error) error {
	if err == nil || errors.Is(err, ErrBad) {
		return err
	}
	return inputError{err}
}

// An Origin says where a scenario was written, for messages. It is zero for one built in Go.
type Origin struct {
	File string
	Keys map[string]strictyaml.Key
}

var keyPath = regexp.MustCompile(`^[a-z_]+(\[\d+\])?(\.[a-z_]+(\[\d+\])?)*`)

// Locate marks err as bad input. If its text starts with a key, it adds the file and
// line of that key, or of the nearest enclosing one that was written.
func (o Origin) Locate(err error) error {
	if err == nil || o.File == "" || errors.Is(err, ErrBad) {
		return Bad(err)
	}
	for key := keyPath.FindString(err.Error()); key != ""; key = key[:max(strings.LastIndexAny(key, ".["), 0)] {
		if written, ok := o.Keys[key]; ok {
			return Bad(o.At(written.Line, err))
		}
	}
	return Bad(fmt.Errorf("%s: %w", o.File, err))
}

// At puts the file and a line before err. Line 0 is that of a key that was set from outside the file.
func (o Origin) At(line int, err error) error {
	if line == 0 {
		return err
	}
	return fmt.Errorf("%s:%d: %w", o.File, line, err)
}

// gave reports whether the file has this very number for the key. That tells a written
// zero from none, and a value that a flag or a program has since replaced.
func (o Origin) gave(key string, value float64) bool {
	number := o.Keys[key].Number
	return number != nil && *number == value
}
