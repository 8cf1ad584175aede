package model

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"actc/internal/files"
	"actc/internal/table"
	"actc/internal/text"
)

const (
	version      = 1
	maxFileBytes = 16 << 20
)

// A Model is the content of model.json.
type Model struct {
	Version      int                `json:"version"`
	Target       string             `json:"target"`
	Columns      []table.Input      `json:"columns"`
	Missing      []string           `json:"missing,omitempty"`
	Intercept    float64            `json:"intercept"`
	Coefficients map[string]float64 `json:"coefficients"`
	Rows         int                `json:"rows"`
	RMSE         float64            `json:"rmse"`
}

// New describes fit, whose coefficients are in the order of l.Features.
func New(l *table.Layout, fit Linear, rows int, rmse float64) *Model {
	m := &Model{
		Version: version, Target: l.Target, Columns: l.Inputs, Missing: l.Missing,
		Intercept: fit.Intercept, Coefficients: map[string]float64{}, Rows: rows, RMSE: rmse,
	}
	for i, name := range l.Features {
		m.Coefficients[name] = fit.Coefficients[i]
	}
	return m
}

// Save replaces the file at path, atomically.
func (m *Model) Save(path string) error {
	data, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return fmt.Errorf("cannot save the model as %s: %w", path, err)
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
	// Pointers tell an absent or null number from zero.
	var file struct {
		Model
		Intercept    *float64            `json:"intercept"`
		Coefficients map[string]*float64 `json:"coefficients"`
	}
	if err := json.Unmarshal(data, &file); err != nil {
		return nil, damaged(locate(data, err))
	}
	m := &file.Model
	m.Coefficients = map[string]float64{}
	for feature, value := range file.Coefficients {
		if value != nil {
			m.Coefficients[feature] = *value
		}
	}
	if err := m.validate(); err != nil {
		return nil, damaged(err)
	}
	if file.Intercept == nil {
		return nil, damaged(errors.New(`it has no "intercept"`))
	}
	m.Intercept = *file.Intercept
	return m, nil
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
	unused := maps.Clone(m.Coefficients)
	for _, feature := range table.FeatureNames(m.Columns) {
		if _, ok := unused[feature]; !ok {
			return fmt.Errorf("it has no coefficient for %q", feature)
		}
		delete(unused, feature)
	}
	if len(unused) > 0 {
		return fmt.Errorf("the coefficient %q belongs to no column", slices.Min(slices.Collect(maps.Keys(unused))))
	}
	return nil
}
