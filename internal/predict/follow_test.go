package predict

import (
	"bufio"
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"actc/internal/model"
	"actc/internal/table"
)

func line(slope float64, column string) *model.Model {
	layout := &table.Layout{Target: "y", Inputs: []table.Input{{Name: column}}, Features: []string{column}}
	return model.New(layout, model.Linear{Coefficients: []float64{slope}}, 2, 0)
}

// A session follows a file, and reads the answers as they are written.
type session struct {
	*testing.T
	modelPath, path string
	answers         *bufio.Scanner
	stop            func() (Summary, []string, error)
}

func follow(t *testing.T, m *model.Model, o Options) session {
	r, w := io.Pipe()
	s := session{T: t, modelPath: filepath.Join(t.TempDir(), "model.json"), path: save(t, ""), answers: bufio.NewScanner(r)}
	must(t, m.Save(s.modelPath))
	var summary Summary
	var warnings []string
	var err error
	o.Warn = func(warning string) { warnings = append(warnings, warning) }
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		defer w.Close()
		summary, err = Follow(ctx, s.modelPath, s.path, o, w)
	}()
	s.stop = func() (Summary, []string, error) {
		cancel()
		for s.answers.Scan() {
			t.Errorf("the answer %q is one too many", s.answers.Text())
		}
		return summary, warnings, err
	}
	return s
}

// ask adds rows, and waits for their answers.
func (s session) ask(rows string, answers ...string) {
	s.Helper()
	file, err := os.OpenFile(s.path, os.O_WRONLY|os.O_APPEND, 0)
	must(s, err)
	defer file.Close()
	_, err = file.WriteString(rows + "\n")
	must(s, err)
	for _, want := range answers {
		if s.answers.Scan(); s.answers.Text() != want {
			s.Fatalf("got %q, want %q", s.answers.Text(), want)
		}
	}
}

func TestFollowAnswersEachRowWithTheNewestModel(t *testing.T) {
	s := follow(t, line(2, "x"), Options{Missing: []string{"x=99"}})
	s.ask("x;z;y\n1,5;99;4", "x,z,y,prediction", `"1,5",99,4,3`)
	s.ask("99;1;", "99,1,,")
	must(t, line(3, "z").Save(s.modelPath))
	s.ask("1;5;", "1,5,,15")
	must(t, os.WriteFile(s.modelPath, []byte(`{"version":`), 0o600))
	s.ask("1;6;\n1;7;", "1,6,,18", "1,7,,21")
	must(t, os.Remove(s.modelPath))
	s.ask("z;y;x\n8;;1", "1,8,,24")
	must(t, line(4, "x").Save(s.modelPath))
	s.ask("8;;1", "1,8,,4")

	summary, warnings, err := s.stop()
	if err != nil || summary.Predicted != 6 || summary.Scored != 1 || summary.RMSE() != 1 ||
		!slices.EqualFunc(warnings, []string{"a missing value in x", "stays in use"}, strings.Contains) {
		t.Errorf("got %+v, %q, %v", summary, warnings, err)
	}
}

func TestFollowKeepsOneHeaderForMessages(t *testing.T) {
	m := line(2, "env.x")
	m.SetSites("site", map[string]model.Linear{"north": {Coefficients: []float64{10}}})
	s := follow(t, m, Options{})
	s.ask("online\n"+`{"battery":3}`+"\n"+`{"site":"North","env":{"x":1}}`+"\n"+`{"env":{"x":2},"new":0,"site":"=a"}`,
		"site,env.x,prediction", "North,1,10", "'=a,2,4")
	s.ask(`{"site":"north"}`, "north,,")
	if summary, _, err := s.stop(); err != nil || summary.Shared != 1 || summary.Tally.Read != 5 {
		t.Errorf("got %+v, %v", summary, err)
	}
}

func TestFollowRefusesATableThatLacksAnInput(t *testing.T) {
	s := follow(t, line(2, "wind"), Options{})
	s.ask("wnd,y\nm/s,kW\n1,2", "") // the output ends
	if _, _, err := s.stop(); err == nil || !strings.Contains(err.Error(), `the nearest is "wnd"`) {
		t.Errorf("got %v", err)
	}
}
