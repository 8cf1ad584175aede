package network

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"actc/agent/compress"
	"actc/internal/model"
)

// streamOf is a scenario that follows rows of four sites, with more keys.
func streamOf(t *testing.T, rows int, row fitRow, keys string) *Scenario {
	return scenarioOf(t, fmt.Sprintf("data: {files: [%q], target: y, site: site, follow: true}\n%s", fitSave(t, "rows.csv", streamText(0, rows, row)), keys))
}

func TestStreamCostsATenthOfItsRows(t *testing.T) {
	const sites, features, rows, noise = 10, 10, 10_000, 0.1
	r := fitRun(t, streamOf(t, sites*rows, func(r *rand.Rand, i int) ([]float64, float64, int) {
		x, y := fitNormals(r, features), noise*r.NormFloat64()
		for j := range x {
			x[j] = math.Round(100*x[j]) / 100
			y += x[j] * float64(1-2*(2*i/(sites*rows)))
		}
		return x, y, i % sites
	}, fmt.Sprint("iterations: ", rows)), Options{})
	sum, points := 0.0, 0.0
	for i, mse := range r.Curve.MSE {
		if r.Curve.Iteration[i] > rows/2+500+rows/len(r.Curve.MSE) {
			sum, points = sum+mse, points+1
		}
	}
	if cost, excess := (r.Bits.Message+r.Bits.Control)/r.Bits.Rows, math.Sqrt(sum/points)/noise; cost > 0.1 || excess > 1.03 {
		t.Errorf("it cost %.3f of its rows, and its RMSE after the jump is %.3f of the noise", cost, excess)
	}
}

func TestStreamCountsIterationsInEachAgentsOwnRows(t *testing.T) {
	var trace bytes.Buffer
	r := fitRun(t, streamOf(t, 6000, fitPlainRow, `
iterations: 1200
allocation: {budget: 12, at: 300}
faults:
  - {kind: loss, probability: 0.2}
  - {kind: delay, probability: 0.3}
  - {kind: corrupt, probability: 0.05}
  - {kind: crash, agent: s1, from: 400, until: 500, state: lose}
  - {kind: crash, agent: s2, from: 1000}
`), Options{Trace: &trace})
	streamExpect(t, r, 2, -3)
	if r.Rows != 4800 || r.Iterations != 1200 || fmt.Sprint(r.Allocation.At) != "[300]" || r.Agents[1].Down || !r.Agents[2].Down {
		t.Errorf("%d rows in %d iterations, with the allocation %+v and the agents %+v", r.Rows, r.Iterations, r.Allocation, r.Agents)
	}
	if f := r.Faults; f.Lost == 0 || f.Delayed == 0 || f.Rejected == 0 || f.Repaired == 0 {
		t.Errorf("the faults did %+v", f)
	}
	var messages, links float64
	for _, link := range r.Ledger.Links {
		messages, links = messages+link.Messages, links+link.Message
	}
	if traced := strings.Count(trace.String(), "\n") - strings.Count(trace.String(), `"coordinator"`); float64(traced) != messages || links != r.Bits.Message {
		t.Errorf("%d messages are traced and %v counted; the links have %v bits of %v", traced, messages, links, r.Bits.Message)
	}
}

func TestStreamGivesSitesThatDifferTheirOwnModels(t *testing.T) {
	row := func(r *rand.Rand, i int) ([]float64, float64, int) {
		x, y, site := fitPlainRow(r, i)
		return x, y + float64(site)*(10+x[0]), site
	}
	s := streamOf(t, 2000, row, "iterations: 500")
	if r := fitRun(t, s, Options{}); !fitWarned(r, "--per-site") || *r.Agents[0].OwnAloneRMSE > 0.12 || *r.Agents[0].OwnRMSE < 1 {
		t.Errorf("site s0 has %v together and %v alone, and the warnings are %q", *r.Agents[0].OwnRMSE, *r.Agents[0].OwnAloneRMSE, r.Warnings)
	}
	s.Data.PerSite = true
	r, path := fitRun(t, s, Options{}), filepath.Join(t.TempDir(), "model.json")
	if err := r.SaveModel(path); err != nil {
		t.Fatal(err)
	}
	saved, err := model.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	if own, _ := saved.For("s3"); r.RMSE > 0.12 || math.Abs(own.Intercept-35) > 0.1 || math.Abs(own.Coefficients[0]-5) > 0.1 {
		t.Errorf("the RMSE is %v, and site s3 has the model %v", r.RMSE, own)
	}
}

func TestStreamWeighsABacklogAsItsRowsWereWritten(t *testing.T) {
	level := func(intercept float64) fitRow {
		return func(r *rand.Rand, i int) ([]float64, float64, int) {
			x, y, site := fitPlainRow(r, i)
			return x, y - 5 + intercept, site
		}
	}
	files := []string{fitSave(t, "fast.csv", streamText(0, 8000, level(0))), fitSave(t, "slow.csv", streamText(0, 2000, level(1)))}
	run := streamStart(t, &Scenario{Data: Data{Files: files, Target: "y"}}, Options{})
	run.await(10_000)
	if r := run.stop(); math.Abs(r.Intercept-0.2) > 0.05 {
		t.Errorf("the intercept is %v, and that of the pooled rows 0.2", r.Intercept)
	}
}

// inflating decodes a thousand times what it was given.
type inflating struct{ compress.None }

func (inflating) Name() string { return "inflating" }

func (c inflating) Decode(dst []float64, payload []byte, rate int, seed uint64) error {
	err := c.None.Decode(dst, payload, rate, seed)
	for i := range dst {
		dst[i] *= 1000
	}
	return err
}

func TestStreamOffersNoDivergedModel(t *testing.T) {
	o := Options{Codecs: []compress.Codec{inflating{}}}
	o.Observe = func(r *Result) {
		if r.Fit != nil && math.Abs(r.Coefficients["x0"]) > 1e6 {
			t.Errorf("the observer was offered %v", r.Coefficients)
		}
	}
	r, err := Run(t.Context(), streamOf(t, 4000, fitPlainRow, "iterations: 1000\ncompression: {codec: inflating}"), o)
	if !errors.Is(err, ErrDiverged) || r.Fit != nil {
		t.Errorf("it ended with the model %+v: %v", r.Fit, err)
	}
}

func TestStreamResumesWithNewSitesAndRefusesOtherData(t *testing.T) {
	s, o := fitScenario(t, 400, fitPlainRow), Options{CheckpointDir: t.TempDir(), Resume: true}
	run := streamStart(t, s, o)
	run.await(400)
	streamAppend(t, s.Data.Files[0], "1,1,4,stray\n")
	run.await(401)
	run.stop()
	streamAppend(t, s.Data.Files[0], "1,1,4,added\n")
	s.Data.Files = append([]string{fitSave(t, "more.csv", "x0,x1,y,site\n1,1,4,s1\n1,1,4,another\n")}, s.Data.Files...)
	run = streamStart(t, s, o)
	run.await(404)
	rows := map[string]int{}
	for _, agent := range run.stop().Agents {
		rows[agent.Name] = agent.Rows
	}
	if len(rows) != 7 || rows["added"] != 1 || rows["another"] != 1 || rows["s0"]+rows["s1"]+rows["s2"]+rows["s3"] != 402 {
		t.Errorf("the agents have had %v", rows)
	}
	s.Data.Files = s.Data.Files[:1]
	if _, err := Run(t.Context(), s, o); !errors.Is(err, ErrBadInput) || !strings.Contains(err.Error(), "it also follows") {
		t.Errorf("without a file: %v", err)
	}
}

// The sample must never be replaced: users keep such files. It is of a pipe of 200 rows.
func TestStreamResumesARecordOfVersion1(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/stream-v1")); err != nil {
		t.Fatal(err)
	}
	streamPipe(t, streamText(0, 10, fitPlainRow))
	r := fitRun(t, &Scenario{Data: Data{Files: []string{"-"}, Target: "y", Site: "site", Follow: true}}, Options{CheckpointDir: dir, Resume: true})
	if streamExpect(t, r, 2, -3); r.Rows != 210 {
		t.Errorf("it has %d rows, want 210", r.Rows)
	}
}

func TestStreamKeepsTheOwnModelOfASiteThatGoesQuiet(t *testing.T) {
	row := func(r *rand.Rand, i int) ([]float64, float64, int) {
		x, y, _ := fitPlainRow(r, i)
		return x, y + float64(i/500)*x[0], i / 500
	}
	s := fitScenario(t, 1000, row)
	s.Data.PerSite = true
	run := streamStart(t, s, Options{})
	run.await(1000)
	streamAppend(t, s.Data.Files[0], streamText(1000, 1500, row)) // of a site that has no agent
	run.await(1500)
	r := run.stop()
	for k := range 2 {
		if slope := r.Sites[k].Coefficients["x0"]; math.Abs(slope-float64(2+k)) > 0.1 {
			t.Errorf("site s%d has the slope %v, want %d", k, slope, 2+k)
		}
	}
}
