package network

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"actc/internal/lists"
	"actc/network/topology"
)

func TestFitReachesLeastSquaresOnHardTables(t *testing.T) {
	for _, c := range []struct {
		name  string
		rows  int
		graph topology.Spec
		row   fitRow
	}{
		{name: "a signal between near twins", rows: 500, row: func(r *rand.Rand, i int) ([]float64, float64, int) {
			x := fitNormals(r, 3)
			return []float64{x[0], x[0] + 1e-5*x[1]}, x[1] + 0.1*x[2], i % 3
		}},
		{name: "a cubic in the year, sorted", rows: 600, row: func(r *rand.Rand, i int) ([]float64, float64, int) {
			year := 1990 + float64(i)/20
			return []float64{year, year * year, year * year * year}, (year-2005)*(year-2005)*(year-2005)/1000 + 0.01*r.NormFloat64(), i / 200
		}},
		{name: "timestamps", rows: 600, row: func(r *rand.Rand, i int) ([]float64, float64, int) {
			return []float64{1.7e9 + 60*float64(i)}, float64(i) + r.NormFloat64(), i / 100
		}},
		{name: "heavy tails", rows: 3000, row: func(r *rand.Rand, i int) ([]float64, float64, int) {
			x := fitNormals(r, 6)
			return []float64{x[0] / x[1], x[2] / x[3]}, x[0]/x[1] + x[4]/x[5], i % 5
		}},
		{name: "a wild row and a rare indicator", rows: 5000, row: func(r *rand.Rand, i int) ([]float64, float64, int) {
			x, y, site := fitPlainRow(r, i)
			switch x = append(x, 0); i {
			case 7:
				x[0] = 1e6
			case 4000:
				x[2], y = 1, 500
			}
			return x, y, site
		}},
		{name: "one huge site among tiny ones", rows: 3000, row: func(r *rand.Rand, i int) ([]float64, float64, int) {
			x, y, _ := fitPlainRow(r, i)
			if i < 24 {
				return x, y + 3, i + 1
			}
			return x, y, 0
		}},
		{name: "sites that disagree, on a path", rows: 800, graph: topology.Spec{Kind: "path"}, row: func(r *rand.Rand, i int) ([]float64, float64, int) {
			site := float64(i % 8)
			x := []float64{10*site + r.NormFloat64(), r.NormFloat64() * (1 + site)}
			return x, math.Sin(site)*x[0] + site*x[1], i % 8
		}},
		{name: "an exact fit", rows: 100, row: func(r *rand.Rand, i int) ([]float64, float64, int) {
			x := fitNormals(r, 4)
			return x, floats.Sum(x), i % 3
		}},
		{name: "more features than rows", rows: 8, row: func(r *rand.Rand, i int) ([]float64, float64, int) {
			return fitNormals(r, 20), r.NormFloat64(), i % 2
		}},
		{name: "sixty features", rows: 400, row: func(r *rand.Rand, i int) ([]float64, float64, int) {
			x := fitNormals(r, 60)
			return floats.CumSum(x, x), x[59] + 0.1*r.NormFloat64(), i % 2
		}},
		{name: "one agent, four rows", rows: 4, row: func(r *rand.Rand, _ int) ([]float64, float64, int) { return fitPlainRow(r, 0) }},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			s := fitScenario(t, c.rows, c.row)
			s.Graph = c.graph
			result := fitRun(t, s, Options{})
			_, xs, ys := fitText(0, c.rows, c.row)
			least, rounding := fitLeastRMSE(t, xs, ys), 1e-7*stat.StdDev(ys, nil)
			for _, agent := range result.Agents {
				if *agent.RMSE > 1.01*least+rounding {
					t.Errorf("agent %s has an RMSE of %g; the least is %g", agent.Name, *agent.RMSE, least)
				}
			}
			if !*result.Converged || math.Abs(*result.PooledRMSE-least) > 1e-5*least+rounding {
				t.Errorf("converged: %v, beside least squares of %g, which should be %g", *result.Converged, *result.PooledRMSE, least)
			}
			if predicted := fitPredict(t, result, s.Data.Files[0]); math.Abs(predicted-result.RMSE) > 1e-6*least+rounding {
				t.Errorf("the model's RMSE is %g, and its predictions' %g", result.RMSE, predicted)
			}
		})
	}
}

func TestFitSaysWhenItHasNotConverged(t *testing.T) {
	s := fitScenario(t, 200, fitPlainRow)
	s.Iterations = 5
	if result := fitRun(t, s, Options{}); *result.Converged || !fitWarned(result, "raise --iterations above 5") {
		t.Errorf("converged: %v, with warnings %q", *result.Converged, result.Warnings)
	}
}

func TestFitHoldsRowsOut(t *testing.T) {
	s := fitScenario(t, 1000, fitPlainRow)
	s.Data.Holdout = 0.25
	result := fitRun(t, s, Options{})
	held := result.HeldOut
	all := math.Sqrt((float64(result.Rows)*result.RMSE*result.RMSE + float64(held.Rows)*held.RMSE*held.RMSE) / 1000)
	if result.Rows+held.Rows != 1000 || held.Rows < 200 || held.Rows > 300 || math.Abs(all/fitPredict(t, result, s.Data.Files[0])-1) > 1e-9 {
		t.Errorf("%d rows with an RMSE of %g, and held out %+v", result.Rows, result.RMSE, held)
	}
}

func TestFitUsesTextAndAccountsForTheRest(t *testing.T) {
	csv := "id,roof,wind,note,year,load\n"
	for i := range 60 {
		csv += fmt.Sprintf("%d,%s,%d,ok,2020,%d\n", i, []string{"flat", "tile"}[i%2], i%7, 10+2*(i%7)-3*(i%2))
	}
	path := fitSave(t, "roofs.csv", csv+"60,flat,-999,ok,2020,1\n61,tile,3,ok,2020,NA\n")
	s := &Scenario{Data: Data{Files: []string{path}, Target: "Load", Missing: []string{"-999"}, Agents: 3}}
	result := fitRun(t, s, Options{})
	if got, want := fmt.Sprint(result.Rows, result.Dropped, result.LeftOut),
		"60 map[a missing value in load:1 a missing value in wind:1] map[id:a row index note:text roof:text year:constant]"; got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
	s.Data.Features = []string{"wind", "roof"}
	result = fitRun(t, s, Options{})
	if got := []float64{result.Intercept, result.Coefficients["wind"], result.Coefficients["roof=tile"]}; !floats.EqualApprox(got, []float64{10, 2, -3}, 1e-6) {
		t.Errorf("the model is %v", got)
	}
}

func TestFitFormsAgents(t *testing.T) {
	csv, _, _ := fitText(0, 10, fitPlainRow)
	north, south := fitSave(t, "north.csv", csv), fitSave(t, "south.csv", csv)
	split := topology.Spec{Edges: [][]string{{"S2", "s1"}, {"s1", "s0"}, {"s3", "s4"}}, KeepLargest: true}
	for _, c := range []struct {
		data  Data
		graph topology.Spec
		want  string
	}{
		{data: Data{Files: []string{north, south}}, want: "[north:10 south:10]"},
		{data: Data{Files: []string{north, south}, Agents: 3}, want: "[1:7 2:7 3:6]"},
		{data: Data{Files: []string{north, south}, Site: "site"}, want: "[s0:6 s1:6 s2:4 s3:4]"},
		{data: Data{Files: []string{north}, Agents: 11}, want: "[1:1 2:1 3:1 4:1 5:1 6:1 7:1 8:1 9:1 10:1 11:0]"},
		{data: Data{Files: []string{north}}, graph: topology.Spec{Kind: "ring", Agents: 3}, want: "[1:4 2:3 3:3]"},
		{data: Data{Files: []string{north}, Site: "site"}, graph: split, want: "[S2:2 s1:3 s0:3]"},
	} {
		c.data.Target = "y"
		result := fitRun(t, &Scenario{Data: c.data, Graph: c.graph}, Options{})
		got := fmt.Sprint(lists.Map(result.Agents, func(a AgentResult) string { return fmt.Sprint(a.Name, ":", a.Rows) }))
		if got != c.want || !*result.Converged || fitWarned(result, "lacks s3") != c.graph.KeepLargest {
			t.Errorf("got %s, converged: %v, warnings %q; want %s", got, *result.Converged, result.Warnings, c.want)
		}
	}
}

func TestFitRefuses(t *testing.T) {
	for want, change := range map[string]func(*Scenario){
		`has no column "x7"; the nearest is`:              func(s *Scenario) { s.Data.Features = []string{"x7"} },
		`has no column "yy"`:                              func(s *Scenario) { s.Data.Target, s.Data.Follow = "yy", true },
		"is named twice":                                  func(s *Scenario) { s.Data.Files = append(s.Data.Files, s.Data.Files[0]) },
		`in the data but not in the graph: "s2" and "s3"`: func(s *Scenario) { s.Graph.Edges = [][]string{{"s0", "s1"}} },
		"only 1 of 2 rows are left":                       func(s *Scenario) { s.Data.Files[0] = fitSave(t, "gap.csv", "x,y,site\n1,2,a\n2,,a\n") },
	} {
		s := fitScenario(t, 20, fitPlainRow)
		change(s)
		if _, err := Run(t.Context(), s, Options{}); !errors.Is(err, ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestFitComparesVariantsOverTheSameIterations(t *testing.T) {
	top := fitScenario(t, 200, fitPlainRow)
	for _, change := range []func(*Scenario){
		func(s *Scenario) { s.Strategy = "atc" },
		func(s *Scenario) { s.Compression.Codec = []string{"dithered"} },
		func(s *Scenario) { s.Allocation = &Allocation{Budget: 10} },
		func(s *Scenario) { s.Faults = []Fault{{Kind: "loss", Probability: new(0.2)}} },
		func(s *Scenario) {
			s.Faults = []Fault{{Kind: "crash", Agent: "s1", From: 100, Until: 4000, State: "lose"}}
		},
	} {
		variant := &Scenario{Name: fmt.Sprint(len(top.Variants)), Data: top.Data}
		change(variant)
		top.Variants = append(top.Variants, variant)
	}
	for _, result := range fitRun(t, top, Options{}).Variants {
		if !*result.Converged || result.Iterations != 8000 {
			t.Errorf("variant %s: converged: %v, in %d iterations", result.Name, *result.Converged, result.Iterations)
		}
	}
}

func TestFitResumesToTheSameDigestAndBits(t *testing.T) {
	for _, c := range []struct{ iterations, stopAt int }{
		{iterations: 5000, stopAt: 4400}, // amid the averaging
		{stopAt: 1},                      // before it is fitted
	} {
		s := fitScenario(t, 200, fitPlainRow)
		s.Iterations = c.iterations
		ctx, cancel := context.WithCancel(t.Context())
		o := Options{CheckpointDir: t.TempDir(), Progress: func(done, _ int64) {
			if done >= 4*int64(c.stopAt) {
				cancel()
			}
		}}
		if c.iterations > 0 {
			s.Period = 2 // so that the last quarter has several windows
		}
		stopped, err := Run(ctx, s, o)
		if cancel(); !errors.Is(err, context.Canceled) || !stopped.Partial || stopped.RMSE > 0.2 {
			t.Fatalf("an interrupted fit gave %+v, %v", stopped, err)
		}
		o.Progress, o.Resume = nil, true
		if resumed, whole := fitRun(t, s, o), fitRun(t, s, Options{}); resumed.Digest != whole.Digest || *resumed.Bits != *whole.Bits {
			t.Errorf("resumed, it has %s and %+v, not %s and %+v", resumed.Digest, *resumed.Bits, whole.Digest, *whole.Bits)
		}
	}
}

func TestFitWarnsOfASentinelSpreadOverHosts(t *testing.T) {
	s, o := &Scenario{Data: Data{Target: "y"}}, Options{}
	for _, name := range []string{"north.csv", "south.csv"} {
		path := fitSave(t, name, streamText(0, 50, fitPlainRow)+"-7777,0,5,s0\n")
		s.Data.Files, o.Hosts = append(s.Data.Files, name), append(o.Hosts, fitNode(t, NodeOptions{DataDir: filepath.Dir(path)}))
	}
	if result := fitRun(t, s, o); result.Rows != 102 || !fitWarned(result, `-7777 occurs 2 times in column "x0"`) {
		t.Errorf("%d rows, and warnings %q", result.Rows, result.Warnings)
	}
}
