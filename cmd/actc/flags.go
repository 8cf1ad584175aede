package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"actc/internal/strictyaml"
	"actc/network"
)

// A checked flag refuses a value outside its range, and says what it expects.
type checked[T comparable] struct {
	value    *T
	name     string
	expected string
	parse    func(string) (value T, ok bool)
}

func (c checked[T]) Type() string { return c.name }

func (c checked[T]) String() string {
	var zero T
	if *c.value == zero {
		return ""
	}
	return fmt.Sprint(*c.value)
}

func (c checked[T]) Set(text string) error {
	value, ok := c.parse(text)
	if !ok {
		return errors.New("expected " + c.expected)
	}
	*c.value = value
	return nil
}

func countFlag(value *int) pflag.Value {
	return checked[int]{value, "N", "a whole number from 1 up", func(text string) (int, bool) {
		n, err := strconv.Atoi(strictyaml.Digits(text))
		return n, err == nil && n > 0
	}}
}

func seedFlag(value *uint64) pflag.Value {
	return checked[uint64]{value, "N", "a whole number from 0 up", func(text string) (uint64, bool) {
		n, err := strconv.ParseUint(strictyaml.Digits(text), 10, 64)
		return n, err == nil
	}}
}

// numberFlag takes a number between low and high, but neither of them.
func numberFlag(value *float64, low, high float64, expected string) pflag.Value {
	return checked[float64]{value, "NUMBER", expected, func(text string) (float64, bool) {
		x, err := strconv.ParseFloat(text, 64)
		return x, err == nil && low < x && x < high
	}}
}

func positiveFlag(value *float64) pflag.Value {
	return numberFlag(value, 0, math.Inf(1), "a number above 0")
}

func durationFlag(value *time.Duration) pflag.Value {
	return checked[time.Duration]{value, "TIME", "a time with its unit, such as 500ms, 10s or 2m", func(text string) (time.Duration, bool) {
		d, err := time.ParseDuration(text)
		return d, err == nil && d > 0
	}}
}

// textFlag refuses an empty value, which is what an unset shell variable gives.
func textFlag(value *string, name string) pflag.Value {
	return checked[string]{value, name, "a value that is not empty", func(text string) (string, bool) { return text, text != "" }}
}

func addDirFlag(command *cobra.Command, value *string, name, usage string) {
	command.Flags().Var(textFlag(value, "DIR"), name, usage)
	_ = command.MarkFlagDirname(name) // fails only for a flag that is not there
}

func addSecurityFlags(command *cobra.Command, endpoint *network.Endpoint) {
	addDirFlag(command, &endpoint.TLSDir, "tls", `use mutual TLS, with the files that "actc certs" made`)
	command.Flags().BoolVar(&endpoint.Insecure, "insecure", false, "allow plain text off loopback")
}

func addSetFlag(command *cobra.Command, changes *[]string) {
	command.Flags().StringArrayVar(changes, "set", nil, "replace a key of the scenario, by its dotted path: `KEY=VALUE`; may be repeated")
}

func addReadingFlags(command *cobra.Command, missing *[]string, sheet *string) {
	command.Flags().StringArrayVar(missing, "missing", nil, "a `VALUE` that stands for a missing one, such as -999, or COLUMN=VALUE for one column; may be repeated")
	command.Flags().Var(textFlag(sheet, "NAME"), "sheet", "the sheet to read in a workbook (default: the first with such a table)")
}
