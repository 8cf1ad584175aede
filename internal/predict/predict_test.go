package predict

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"actc/internal/model"
	"actc/internal/table"
)

const samplePath = "../model/testdata/model-v1.json"

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func save(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "t.csv")
	must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func predict(t *testing.T, m *model.Model, content string) (string, Summary, error) {
	t.Helper()
	path := save(t, content)
	var out strings.Builder
	summary, err := Table(m, path, Options{Missing: []string{"off"}}, &out)
	return out.String(), summary, err
}

func TestPredict(t *testing.T) {
	m, err := model.Load(samplePath)
	if err != nil {
		t.Fatal(err)
	}
	out, summary, err := predict(t, m, "ROOF;note;Wind;load\nTile;=1+1;1,5;13\nflat;007;-1;\nglass;;1;1\nflat;;-999;1\nflat;;off;1\n")
	want := "ROOF,note,Wind,load,prediction\nTile,'=1+1,\"1,5\",13,10\nflat,007,-1,,8\nglass,,1,1,\nflat,,-999,1,\nflat,,off,1,\n"
	if out != want || err != nil || summary.Predicted != 2 || summary.Scored != 1 || summary.RMSE() != 3 || summary.Tally.Read != 5 {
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

func TestPredictAsASite(t *testing.T) {
	slope := func(x float64) model.Linear { return model.Linear{Coefficients: []float64{x}} }
	files := map[string]model.Linear{"log.csv@a:1": slope(3), "log.csv@b:1": slope(4), "data/North.csv": slope(5)}
	for _, c := range []struct {
		column   string
		sites    map[string]model.Linear
		as, want string
	}{
		{"", files, "log.csv@b:1", "x,1,4"},
		{"", files, "north", "x,1,5"},
		{"", files, "log.csv", "sites are data/North.csv, log.csv@a:1 and log.csv@b:1"},
		{"site", map[string]model.Linear{"x": slope(6), "East": slope(7)}, "east", "x,1,7"},
		{"", map[string]model.Linear{"b.csv": slope(8)}, "-", "x,1,8"},
		{"", map[string]model.Linear{"b.csv": slope(8)}, "", "x,1,2"},
		{"", nil, "east", "--per-site"},
	} {
		m := &model.Model{Target: "y", Columns: []table.Input{{Name: "wind"}}, Equation: model.Equation{Coefficients: map[string]float64{"wind": 2}}}
		m.SetSites(c.column, c.sites)
		var out strings.Builder
		if _, err := Table(m, save(t, "site,wind\nx,1\n"), Options{As: c.as}, &out); !strings.Contains(fmt.Sprint(out.String(), err), c.want) {
			t.Errorf("as %s: got %q, %v; want %s", c.as, out.String(), err, c.want)
		}
	}
}

func TestPredictFromOneColumn(t *testing.T) {
	m := &model.Model{Target: "y", Columns: []table.Input{{Name: "wind speed"}}, Equation: model.Equation{Coefficients: map[string]float64{"wind speed": 2}}}
	if out, _, err := predict(t, m, "Wind speed\n1,5\n2,5\n"); out != "Wind speed,prediction\n\"1,5\",3\n\"2,5\",5\n" {
		t.Errorf("got %q, %v", out, err)
	}
}

func TestPredictGivesBackTheModelsRMSE(t *testing.T) {
	const path = "../../examples/sensors.csv"
	layout, moments, _ := pooled(t, []string{path}, table.Options{Target: "load", Features: []string{"site", "temperature", "humidity", "wind"}})
	fit := moments.LeastSquares()
	rmse, _ := moments.Score(fit)
	summary, err := Table(model.New(layout, fit, moments.Count(), rmse), path, Options{}, io.Discard)
	if err != nil || summary.Scored != moments.Count() || math.Abs(summary.RMSE()/rmse-1) > 1e-9 || math.Abs(rmse-3) > 0.3 {
		t.Errorf("got %+v, %v; the model's RMSE is %g and the noise 3", summary, err, rmse)
	}
}

func FuzzLoadAndPredict(f *testing.F) {
	sample, err := os.ReadFile(samplePath)
	must(f, err)
	f.Add(string(sample), "wind,roof\n1,flat\n")
	f.Fuzz(func(t *testing.T, saved, content string) {
		m, err := model.Load(save(t, saved))
		if err != nil {
			return
		}
		if _, summary, err := predict(t, m, content); err == nil && summary.Predicted != summary.Tally.Used() {
			t.Errorf("rows are unaccounted for: %+v", summary)
		}
	})
}

func TestAModelKeepsHowItsColumnsWereRead(t *testing.T) {
	layout, moments, _ := pooled(t, []string{save(t, "on,x (S/N 1),y\n1,1,12\n0,2,4\n1,3,16\n0,99,0\n")}, table.Options{Target: "y", Missing: []string{"x=99"}})
	path := filepath.Join(t.TempDir(), "model.json")
	must(t, model.New(layout, moments.LeastSquares(), 3, 0).Save(path))
	m, err := model.Load(path)
	must(t, err)
	var warned string
	summary, err := Table(m, save(t, `{"on":true,"x (S/N 2)":44.5,"y":99}`+"\n"+`{"on":false,"x (S/N 2)":99}`), Options{Warn: func(w string) { warned = w }}, io.Discard)
	if err != nil || m.Version != 2 || summary.Predicted != 1 || summary.Scored != 1 || summary.RMSE() > 1e-6 || !strings.Contains(warned, "is taken for") {
		t.Errorf("version %d gave %+v, %q, %v", m.Version, summary, warned, err)
	}
}

func TestAModelOfVersion1PredictsAsItDid(t *testing.T) {
	m, err := model.Load(save(t, `{"version": 1, "target": "y", "columns": [{"name": "x"}, {"name": "heater", "levels": ["False", "True"]}],
		"missing": ["x=99"], "intercept": 0, "coefficients": {"x": 1, "heater=True": 20}}`))
	must(t, err)
	out, _, err := predict(t, m, "x,heater\n99,TRUE\n1,False\n1,on\nx=99,True\n")
	if want := "x,heater,prediction\n99,TRUE,119\n1,False,1\n1,on,\nx=99,True,\n"; out != want || err != nil {
		t.Errorf("got %q, %v", out, err)
	}
}
