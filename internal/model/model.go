package model

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"actc/internal/files"
	"actc/internal/table"
	"actc/internal/text"
)

const (
	version      = 2
	maxFileBytes = 256 << 20
)

// A Model is the content of model.json.
type Model struct {
	Version int    `json:"version"`
	Target  string `json:"target"`
	// TargetBoolean is as a column's Boolean.
	TargetBoolean bool          `json:"target_boolean,omitempty"`
	Columns       []table.Input `json:"columns"`
	Missing       []string      `json:"missing,omitempty"`
	Equation                    // the shared model
	Rows          int           `json:"rows"`
	RMSE          float64       `json:"rmse"`
	// Sites have models of their own. They are values of the column Site or, without one, files.
	Site  string              `json:"site,omitempty"`
	Sites map[string]Equation `json:"sites,omitempty"`
}

// An Equation is a [Linear] that names its features.
type Equation struct {
	Intercept    float64            `json:"intercept"`
	Coefficients map[string]float64 `json:"coefficients"`
}

func newEquation(features []string, fit Linear) Equation {
	e := Equation{Intercept: fit.Intercept, Coefficients: map[string]float64{}}
	for i, name := range features {
		e.Coefficients[name] = fit.Coefficients[i]
	}
	return e
}

// New describes fit, whose coefficients are in the order of l.Features.
func New(l *table.Layout, fit Linear, rows int, rmse float64) *Model {
	m := &Model{Target: l.Target, TargetBoolean: l.TargetBoolean, Columns: l.Inputs, Missing: l.Missing, Equation: newEquation(l.Features, fit), Rows: rows, RMSE: rmse}
	m.Version = m.leastVersion()
	return m
}

// leastVersion is the oldest whose readers would take m as it is meant. Those of version 1 pass over
// fields that they do not know, and refuse a later version.
func (m *Model) leastVersion() int {
	if len(m.Sites) > 0 || slices.ContainsFunc(m.Missing, namesColumn) {
		return 2
	}
	return 1
}

func namesColumn(mark string) bool { return strings.Contains(mark, "=") }

// Layout says how a row becomes the features of m.
func (m *Model) Layout() *table.Layout {
	l := &table.Layout{
		Target: m.Target, TargetBoolean: m.TargetBoolean, Inputs: m.Columns, Features: table.FeatureNames(m.Columns),
		Site: m.Site, Sites: m.SiteNames(), Missing: slices.Clone(m.Missing),
	}
	for i, mark := range l.Missing {
		if m.Version == 1 && namesColumn(mark) { // it was all value then
			l.Missing[i] = table.EveryColumn + mark
		}
	}
	return l
}

// Save replaces the file at path, atomically.
func (m *Model) Save(path string) error {
	data, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return fmt.Errorf("cannot save the model as %s: %w", path, err)
	}
	if len(data) >= maxFileBytes {
		return fmt.Errorf("cannot save the model as %s: it is past the limit of %d MiB; use fewer sites or features", path, maxFileBytes>>20)
	}
	return files.Write(path, append(data, '\n'))
}

// Load reads a model that Save wrote.
func Load(path string) (*Model, error) {
	data, err := text.ReadFile(path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	return parse(text.Name(path), data)
}

func parse(name string, data []byte) (*Model, error) {
	damaged := func(err error) error {
		return fmt.Errorf("%s is not a sound model: %w; name the model.json that actc fit --out writes", name, err)
	}
	var head struct{ Version int }
	if err := json.Unmarshal(data, &head); err != nil {
		return nil, damaged(locate(data, err))
	}
	if head.Version > version {
		return nil, fmt.Errorf("%s is a model of version %d, and this actc reads version %d; upgrade actc, or fit the model again", name, head.Version, version)
	}
	var file struct {
		Model
		storedEquation
		Sites map[string]storedEquation `json:"sites"`
	}
	if err := json.Unmarshal(data, &file); err != nil {
		return nil, damaged(locate(data, err))
	}
	m := &file.Model
	m.Equation = file.equation()
	if file.Sites != nil {
		m.Sites = map[string]Equation{}
	}
	for name, site := range file.Sites {
		m.Sites[name] = site.equation()
	}
	if err := m.validate(); err != nil {
		return nil, damaged(err)
	}
	return m, nil
}

// A storedEquation has pointers, to tell an absent or null number from zero.
type storedEquation struct {
	Intercept    *float64            `json:"intercept"`
	Coefficients map[string]*float64 `json:"coefficients"`
}

// equation has NaN, which JSON cannot hold, for an absent intercept.
func (s storedEquation) equation() Equation {
	e := Equation{Intercept: math.NaN(), Coefficients: map[string]float64{}}
	if s.Intercept != nil {
		e.Intercept = *s.Intercept
	}
	for feature, value := range s.Coefficients {
		if value != nil {
			e.Coefficients[feature] = *value
		}
	}
	return e
}

// locate words a JSON error with its line.
func locate(data []byte, err error) error {
	line := func(offset int64) int { return 1 + bytes.Count(data[:min(int(offset), len(data))], []byte("\n")) }
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("line %d: %w", line(syntax.Offset), err)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("line %d: a JSON %s does not belong there", line(mismatch.Offset), mismatch.Value)
	}
	return err
}

func (m *Model) validate() error {
	switch {
	case m.Version < 1:
		return errors.New(`it has no "version"`)
	case m.Target == "":
		return errors.New(`it has no "target"`)
	case len(m.Columns) == 0:
		return errors.New(`it has no "columns"`)
	}
	seen := map[string]bool{m.Target: true}
	for _, column := range m.Columns {
		if column.Name == "" || seen[column.Name] {
			return fmt.Errorf("the column name %q is empty or repeated", column.Name)
		}
		seen[column.Name] = true
	}
	features := table.FeatureNames(m.Columns)
	return cmp.Or(m.Equation.validate(features), m.validateSites(features))
}

func (e Equation) validate(features []string) error {
	unused := maps.Clone(e.Coefficients)
	for _, feature := range features {
		if _, ok := unused[feature]; !ok {
			return fmt.Errorf("it has no coefficient for %q", feature)
		}
		delete(unused, feature)
	}
	if len(unused) > 0 {
		return fmt.Errorf("the coefficient %q belongs to no column", slices.Min(slices.Collect(maps.Keys(unused))))
	}
	if math.IsNaN(e.Intercept) {
		return errors.New(`it has no "intercept"`)
	}
	return nil
}
