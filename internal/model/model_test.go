package model

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"actc/internal/table"
)

const samplePath = "testdata/model-v1.json"

func sampleText(t testing.TB) string {
	t.Helper()
	data, err := os.ReadFile(samplePath)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r", "")
}

func TestSaveWritesTheSample(t *testing.T) {
	inputs := []table.Input{{Name: "wind"}, {Name: "roof", Levels: []string{"flat", "tile"}}}
	layout := &table.Layout{Target: "load", Inputs: inputs, Features: table.FeatureNames(inputs), Missing: []string{"-999"}}
	path := filepath.Join(t.TempDir(), "model.json")
	if err := New(layout, Linear{10, []float64{2, -3}}, 40, 0.5).Save(path); err != nil {
		t.Fatal(err)
	}
	if got, _ := os.ReadFile(path); string(got) != sampleText(t) {
		t.Errorf("saved %s", got)
	}
}

func TestDamagedModels(t *testing.T) {
	for _, c := range []struct{ from, to, want string }{
		{`"version": 1`, `"version": 3, "rows": "many"`, "upgrade actc"},
		{`"version": 1,`, ``, `no "version"`},
		{`"intercept": 10`, `"intercept": null`, `no "intercept"`},
		{`"wind": 2`, `"wind": null`, `no coefficient for "wind"`},
		{`"wind": 2`, `"wind": 2, "rain": 1`, `"rain" belongs to no column`},
		{`"wind": 2`, `"wind": "2"`, "line 22"},
		{`"rows": 40,`, `"rows": 40`, "line 25"},
		{`"name": "roof"`, `"name": "wind"`, "repeated"},
	} {
		_, err := parse("m.json", []byte(strings.Replace(sampleText(t), c.from, c.to, 1)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s: got %v, want %s", c.to, err, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sampleText(f))
	f.Add(strings.Replace(sampleText(f), `"rows"`, `"sites": {"a": {"intercept": 1, "coefficients": {"wind": 1, "roof=tile": 2}}}, "rows"`, 1))
	f.Fuzz(func(t *testing.T, saved string) {
		if m, err := parse("m.json", []byte(saved)); err == nil && len(m.Layout().Features) != len(m.Coefficients) {
			t.Errorf("the features and coefficients of %+v differ", m)
		}
	})
}
