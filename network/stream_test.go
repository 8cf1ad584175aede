package network

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"actc/agent/data"
	"actc/internal/lists"
)

// A streamRun is a followed scenario under way.
type streamRun struct {
	*testing.T
	seen   chan *Result // the newest that was observed
	cancel context.CancelFunc
	done   chan struct{}
	result *Result
	err    error
}

func streamStart(t *testing.T, s *Scenario, o Options) *streamRun {
	ctx, cancel := context.WithCancel(t.Context())
	run := &streamRun{T: t, seen: make(chan *Result, 1), cancel: cancel, done: make(chan struct{})}
	s.Data.Follow = true
	o.Observe = func(result *Result) {
		select {
		case <-run.seen:
		default:
		}
		run.seen <- result
	}
	go func() {
		defer close(run.done)
		run.result, run.err = Run(ctx, s, o)
	}()
	t.Cleanup(func() { <-run.done })
	return run
}

// await returns the first result observed to have learnt this many rows.
func (r *streamRun) await(rows int) *Result {
	r.Helper()
	return r.awaitThat(fmt.Sprint(rows, " rows"), func(result *Result) bool { return result.Fit != nil && result.Rows == rows })
}

func (r *streamRun) awaitThat(what string, holds func(*Result) bool) *Result {
	r.Helper()
	for last := new(Result); ; {
		select {
		case last = <-r.seen:
			if holds(last) {
				return last
			}
		case <-r.done:
			r.Fatalf("the stream ended before %s, with %+v: %v", what, last.Fit, r.err)
		case <-time.After(40 * time.Second):
			r.Fatalf("the stream hangs before %s, with %+v and the warnings %q", what, last.Fit, last.Warnings)
		}
	}
}

func (r *streamRun) wait() *Result {
	r.Helper()
	if <-r.done; r.err != nil {
		r.Fatal(r.err)
	}
	return r.result
}

func (r *streamRun) stop() *Result {
	r.Helper()
	r.cancel()
	return r.wait()
}

func streamAppend(t *testing.T, path, text string) {
	t.Helper()
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err == nil {
		defer file.Close()
		_, err = file.WriteString(text)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func streamText(first, end int, row fitRow) string {
	csv, _, _ := fitText(first, end, row)
	return csv
}

func streamExpect(t *testing.T, result *Result, want ...float64) {
	t.Helper()
	got := lists.Map(result.Features, func(name string) float64 { return result.Coefficients[name] })
	if len(got) != len(want) || floats.Distance(got, want, math.Inf(1)) > 0.05 {
		t.Errorf("the coefficients are %v, want %v", got, want)
	}
}

// streamPipe makes standard input a pipe that holds text.
func streamPipe(t *testing.T, text string) {
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	stdin := os.Stdin
	os.Stdin = reader
	t.Cleanup(func() { os.Stdin = stdin; reader.Close() })
	go func() {
		defer writer.Close()
		_, _ = writer.WriteString(text) // a short write shows in the rows
	}()
}

func TestStreamRecoversFromAJump(t *testing.T) {
	s := fitScenario(t, 4000, fitPlainRow)
	run := streamStart(t, s, Options{})
	before := run.await(4000)
	streamExpect(t, before, 2, -3)
	streamAppend(t, s.Data.Files[0], streamText(4000, 8000, func(r *rand.Rand, i int) ([]float64, float64, int) {
		x, y, site := fitPlainRow(r, i)
		return x, y + 4*x[1] + 10, site
	}))
	run.await(8000)
	after := run.stop()
	streamExpect(t, after, 2, 1)
	if peak := floats.Max(after.Curve.MSE); before.RMSE > 0.11 || peak < 10 || math.Abs(after.RMSE/before.RMSE-1) > 0.1 {
		t.Errorf("the RMSE went from %g by way of %g to %g; the noise is 0.1", before.RMSE, math.Sqrt(peak), after.RMSE)
	}
}

func TestStreamFollowsWhatTheWarmUpDidNotShow(t *testing.T) {
	for name, c := range map[string]struct {
		feature     func(r *rand.Rand, i int) float64
		coefficient float64
	}{
		"a constant that varies": {func(r *rand.Rand, i int) float64 { return 7 + float64(min(i/1000, 1))*r.Float64() }, 4},
		"a clock":                {func(_ *rand.Rand, i int) float64 { return 1.7e9 + float64(i) }, 0.5},
		"a new level":            {func(r *rand.Rand, i int) float64 { return float64(min(i/1000, 1))*20 + r.NormFloat64() }, 1},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			row := func(r *rand.Rand, i int) ([]float64, float64, int) {
				x, y, site := fitPlainRow(r, i)
				x = append(x, c.feature(r, i))
				return x, y + c.coefficient*x[2], site
			}
			s := fitScenario(t, 100, row)
			run := streamStart(t, s, Options{})
			run.await(100)
			streamAppend(t, s.Data.Files[0], streamText(100, 6000, row))
			result := run.await(6000)
			if streamExpect(t, result, 2, -3, c.coefficient); result.RMSE > 0.11 {
				t.Errorf("the RMSE is %g; the noise is 0.1", result.RMSE)
			}
		})
	}
}

func TestStreamSurvivesGlitchesHalfLinesAndRotation(t *testing.T) {
	path := fitSave(t, "log.csv", streamText(0, 3, fitPlainRow)+"-9999,0,5,s0\n"+streamText(3, 500, fitPlainRow)+"0,0,1e30,s1\n1,ERR,5,s1\n1,1,")
	run := streamStart(t, &Scenario{Data: Data{Files: []string{path}, Target: "y", Agents: 3}}, Options{})
	run.await(502)
	streamAppend(t, path, "4,s2\n")
	run.await(503)
	if err := os.Rename(path, path+".1"); err != nil {
		t.Skip("this system does not let a followed file be renamed:", err)
	}
	streamAppend(t, path, streamText(0, 99, fitPlainRow))
	run.await(602)
	result := run.stop()
	streamExpect(t, result, 2, -3)
	if got, want := fmt.Sprint(result.Dropped), "map[a word for a number in x1:1]"; got != want {
		t.Errorf("dropped %s, want %s", got, want)
	}
	outliers, dropped := 0, 0
	for _, agent := range result.Agents {
		outliers, dropped = outliers+agent.Outliers, dropped+agent.Dropped
	}
	if outliers != 2 || dropped != 1 || !fitWarned(result, "line 5 is far from") || !fitWarned(result, "are being dropped") {
		t.Errorf("%d outliers and %d dropped, and the warnings %q", outliers, dropped, result.Warnings)
	}
}

func TestStreamTakesFilesAtTheirOwnRates(t *testing.T) {
	files := []string{fitSave(t, "busy.csv", streamText(0, 2000, fitPlainRow)), fitSave(t, "slow.csv", streamText(0, 5, fitPlainRow)), fitSave(t, "silent.csv", "")}
	run := streamStart(t, &Scenario{Data: Data{Files: files, Target: "y"}}, Options{})
	run.await(2005)
	streamAppend(t, files[2], "Y,x1,x0\n4,1,1\n")
	run.await(2006)
	result := run.stop()
	streamExpect(t, result, 2, -3)
	for _, agent := range result.Agents {
		if gap := floats.Distance(agent.Estimate, result.Agents[0].Estimate, 2); gap > 0.01 {
			t.Errorf("agent %s is %g from the busy one", agent.Name, gap)
		}
	}
}

func TestStreamKeepsAPlaceForTheGraphsSilentSites(t *testing.T) {
	s := fitScenario(t, 200, fitPlainRow)
	s.Period, s.Graph.Edges = 1, [][]string{{"s0", "s1"}, {"s1", "s2"}, {"s2", "s3"}, {"s3", "late"}}
	run := streamStart(t, s, Options{})
	run.await(200)
	streamAppend(t, s.Data.Files[0], "1,1,4,Late\n")
	if result := run.await(201); len(result.Agents) != 5 || len(result.Warnings) > 0 {
		t.Errorf("%d agents, and warnings %q", len(result.Agents), result.Warnings)
	}
	streamAppend(t, s.Data.Files[0], "1,1,4,unknown\n")
	if result := run.await(202); !fitWarned(result, "sites that were not in its warm-up") {
		t.Errorf("the warnings are %q", result.Warnings)
	}
}

func TestStreamWaitsForItsWarmUp(t *testing.T) {
	s, warned := fitScenario(t, 10, fitPlainRow), make(chan string, 1)
	run := streamStart(t, s, Options{Warn: func(warning string) { warned <- warning }})
	if warning := <-warned; !strings.Contains(warning, "waiting for 100 rows") {
		t.Error(warning)
	}
	streamAppend(t, s.Data.Files[0], streamText(10, 100, fitPlainRow))
	streamExpect(t, run.await(100), 2, -3)
}

func TestStreamResumesAmidABacklog(t *testing.T) {
	s, o := fitScenario(t, 40_000, fitPlainRow), Options{CheckpointDir: t.TempDir(), Resume: true}
	s.Data.Follow = true
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	first := o
	first.Progress = func(done, _ int64) {
		if done > 2000 {
			cancel()
		}
	}
	stopped, err := Run(ctx, s, first)
	if err != nil || stopped.Rows < 2000 {
		t.Fatalf("it stopped with %+v, %v", stopped, err)
	}
	run := streamStart(t, s, o)
	run.await(40_000)
	result := run.stop()
	if streamExpect(t, result, 2, -3); result.Iterations != 10_000 {
		t.Errorf("it took %d iterations, so it missed rows or learnt them twice", result.Iterations)
	}
}

func TestStreamEndsWithItsPipe(t *testing.T) {
	for _, rows := range []int{30, 600} {
		s := &Scenario{Data: Data{Files: []string{"-"}, Target: "y", Agents: 10}}
		o := Options{CheckpointDir: t.TempDir(), Resume: true}
		csv, xs, ys := fitText(0, rows, fitPlainRow)
		for pipes := 1; pipes <= 2; pipes++ {
			streamPipe(t, csv)
			result := streamStart(t, s, o).wait()
			got, least := fitPredict(t, result, fitSave(t, "all.csv", csv)), fitLeastRMSE(t, xs, ys)
			if result.Rows != pipes*rows || got > 1.05*least {
				t.Errorf("after %d pipes of %d rows: %d rows, with an RMSE of %g; the least is %g", pipes, rows, result.Rows, got, least)
			}
		}
	}
}

func TestAProgramsOwnSourceIdles(t *testing.T) {
	const samples, agents = 300, 4
	queue, ready, idle := make(chan float64, 1), make(chan struct{}, 1), make(chan *Result)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o := Options{Ready: ready, Source: func(_, _ int) data.Source {
		return data.Func(func(_ int, u []float64) (float64, bool) {
			select {
			case u[0] = <-queue:
				return 3 * u[0], true
			default:
				return 0, false
			}
		})
	}}
	o.Observe = func(r *Result) {
		select {
		case idle <- r:
		case <-ctx.Done():
		}
	}
	var seen *Result
	go func() {
		defer close(ready)
		defer cancel()
		for i := range samples {
			queue <- float64(1 - 2*(i%2))
			select {
			case ready <- struct{}{}:
			default:
			}
			for seen = <-idle; len(queue) > 0; {
				seen = <-idle
			}
		}
	}()
	r, err := Run(t.Context(), scenarioOf(t, "graph: {kind: ring, agents: 4}\ndata: {dimension: 1}\nstep: 0.2\nzeta: 0.5\niterations: 1000000"), o)
	if err != nil || r.Iterations > 10*samples {
		t.Fatalf("%d samples took %d iterations: %v", samples, r.Iterations, err)
	}
	for k := range agents {
		if w := seen.Agents[k].Estimate; math.Abs(w[0]-3) > 0.01 {
			t.Errorf("the observer saw agent %d at %v, want 3", k, w)
		}
	}
}
