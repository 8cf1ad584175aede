package network

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"actc/network/internal/session"
)

// An inputError reads as its cause does, and is also ErrBadInput.
type inputError struct{ error }

func (e inputError) Unwrap() []error { return []error{e.error, ErrBadInput} }

func badInput(err error) error {
	if err == nil || errors.Is(err, ErrBadInput) {
		return err
	}
	return inputError{err}
}

// classify marks a host's failure as bad input if the host said that it was.
func classify(err error) error {
	if failure, ok := errors.AsType[*session.Failure](err); ok && failure.BadInput {
		return badInput(err)
	}
	return err
}

var keyPath = regexp.MustCompile(`^[a-z_]+(\[\d+\])?(\.[a-z_]+(\[\d+\])?)*`)

// locate marks err as bad input. If its text starts with a key, it adds the file and
// line of that key, or of the nearest enclosing one that was written.
func (o origin) locate(err error) error {
	if err == nil || o.file == "" || errors.Is(err, ErrBadInput) {
		return badInput(err)
	}
	for key := keyPath.FindString(err.Error()); key != ""; key = key[:max(strings.LastIndexAny(key, ".["), 0)] {
		if written, ok := o.keys[key]; ok {
			return badInput(fmt.Errorf("%s:%d: %w", o.file, written.Line, err))
		}
	}
	return badInput(fmt.Errorf("%s: %w", o.file, err))
}
