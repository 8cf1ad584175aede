package model

import (
	"io"
	"math"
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

func predict(t *testing.T, m *Model, content string) (string, Summary, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "t.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	summary, err := m.Predict(path, []string{"off"}, &out)
	return out.String(), summary, err
}

func TestPredict(t *testing.T) {
	m, err := Load(samplePath)
	if err != nil {
		t.Fatal(err)
	}
	out, summary, err := predict(t, m, "ROOF;note;Wind;load\nTile;=1+1;1,5;13\nflat;007;-1;\nglass;;1;1\nflat;;-999;1\nflat;;off;1\n")
	want := "ROOF,note,Wind,load,prediction\nTile,'=1+1,\"1,5\",13,10\nflat,007,-1,,8\nglass,,1,1,\nflat,,-999,1,\nflat,,off,1,\n"
	if out != want || err != nil || summary.Predicted != 2 || summary.Scored != 1 || summary.RMSE != 3 || summary.Tally.Read != 5 {
		t.Errorf("got %q, %+v, %v", out, summary, err)
	}
	out, summary, err = predict(t, m, "wind,roof,prediction\n1,flat,0\n")
	if out != "wind,roof,prediction,prediction_2\n1,flat,0,12\n" || err != nil || summary.Scored != 0 {
		t.Errorf("with no target: %q, %+v, %v", out, summary, err)
	}
	for content, want := range map[string]string{"wnd,roof\n1,flat\n": `nearest is "wnd"`, "wind,roof\n1,flat\ncalm,flat\n": "line 3"} {
		if out, _, err := predict(t, m, content); out != "" || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %q, %v; want %s", out, err, want)
		}
	}
}

func TestPredictFromOneColumn(t *testing.T) {
	m := &Model{Target: "y", Columns: []table.Input{{Name: "wind speed"}}, Equation: Equation{Coefficients: map[string]float64{"wind speed": 2}}}
	if out, _, err := predict(t, m, "Wind speed\n1,5\n2,5\n"); out != "Wind speed,prediction\n\"1,5\",3\n\"2,5\",5\n" {
		t.Errorf("got %q, %v", out, err)
	}
}

func TestPredictGivesBackTheModelsRMSE(t *testing.T) {
	const path = "../../examples/sensors.csv"
	layout, moments, _ := pooled(t, []string{path}, table.Options{Target: "load", Features: []string{"site", "temperature", "humidity", "wind"}})
	fit := moments.LeastSquares()
	rmse, _ := moments.Score(fit)
	summary, err := New(layout, fit, moments.Count(), rmse).Predict(path, nil, io.Discard)
	if err != nil || summary.Scored != moments.Count() || math.Abs(summary.RMSE/rmse-1) > 1e-9 || math.Abs(rmse-3) > 0.3 {
		t.Errorf("got %+v, %v; the model's RMSE is %g and the noise 3", summary, err, rmse)
	}
}

func FuzzLoadAndPredict(f *testing.F) {
	f.Add(sampleText(f), "wind,roof\n1,flat\n")
	f.Fuzz(func(t *testing.T, saved, content string) {
		m, err := parse("m.json", []byte(saved))
		if err != nil {
			return
		}
		if _, summary, err := predict(t, m, content); err == nil && summary.Predicted != summary.Tally.Used() {
			t.Errorf("rows are unaccounted for: %+v", summary)
		}
	})
}
