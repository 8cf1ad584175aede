package network

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

// unlikeRow is of four sites: one has another offset, and one another slope.
func unlikeRow(r *rand.Rand, i int) ([]float64, float64, int) {
	x, y, site := fitPlainRow(r, i)
	return x, y + []float64{0, 20, -3 * x[0], 0}[site], site
}

// spoilt puts a value in the first feature of some rows.
func spoilt(row fitRow, value float64, bad func(i int) bool) fitRow {
	return func(r *rand.Rand, i int) ([]float64, float64, int) {
		x, y, site := row(r, i)
		if bad(i) {
			x[0] = value
		}
		return x, y, site
	}
}

func nearNoise(rmse float64) bool { return rmse > 0.07 && rmse < 0.13 }

func TestSitesThatDifferGetTheirOwnModels(t *testing.T) {
	for _, holdout := range []float64{0, 0.25} {
		s := fitScenario(t, 800, unlikeRow)
		s.Data.Holdout = holdout
		shared := fitRun(t, s, Options{})
		s.Data.PerSite = true
		own := fitRun(t, s, Options{})
		if !fitWarned(shared, "--per-site") || len(own.Warnings) > 0 || *own.AloneRMSE != *shared.AloneRMSE || *shared.AloneRMSE < shared.RMSE {
			t.Errorf("warnings %q, then %q; alone %g, then %g", shared.Warnings, own.Warnings, *shared.AloneRMSE, *own.AloneRMSE)
		}
		for k, agent := range shared.Agents {
			if *agent.OwnRMSE < 4 || !nearNoise(*agent.OwnAloneRMSE) || !nearNoise(*own.Agents[k].OwnRMSE) {
				t.Errorf("site %s has %g together, %g alone and %g with its own model", agent.Name, *agent.OwnRMSE, *agent.OwnAloneRMSE, *own.Agents[k].OwnRMSE)
			}
		}
		squares := float64(own.Rows) * own.RMSE * own.RMSE
		if held := own.HeldOut; holdout > 0 {
			squares += float64(held.Rows) * held.RMSE * held.RMSE
		}
		predicted := fitPredict(t, own, s.Data.Files[0])
		if slope := own.Sites[2].Coefficients["x0"]; !nearNoise(predicted) || math.Abs(math.Sqrt(squares/800)/predicted-1) > 1e-6 || math.Abs(slope+1) > 0.03 {
			t.Errorf("the scores are %+v and %+v, the predictions' RMSE %g, and the slope of s2 %g", own.Scores, own.HeldOut, predicted, slope)
		}
	}
}

func TestSmallSitesThatAgreeDoBetterTogether(t *testing.T) {
	s := fitScenario(t, 200, func(r *rand.Rand, i int) ([]float64, float64, int) {
		x, y, _ := fitPlainRow(r, i)
		return x, y, i % 40
	})
	shared := fitRun(t, s, Options{})
	s.Data.PerSite = true
	own := fitRun(t, s, Options{})
	if said := fmt.Sprint(shared.Warnings, shared.Notes); strings.Contains(said, "--per-site") || shared.Own.RMSE <= shared.RMSE ||
		shared.Own.AloneRMSE < 1.5*shared.Own.RMSE || own.Own.RMSE > 1.02*shared.Own.RMSE {
		t.Errorf("said %s; seen rows give %g, and unseen %+v, or with a model each %+v", said, shared.RMSE, shared.Own, own.Own)
	}
}

func TestAFewRowsDecideOnlyWithAWarning(t *testing.T) {
	for want, row := range map[string]fitRow{
		"rows.csv line 122 has 214748364.7 in column \"x0\"":    spoilt(fitPlainRow, 214748364.7, func(i int) bool { return i == 120 }),
		"rows.csv line 122 has 25 in column \"x0\"":             spoilt(fitPlainRow, 25, func(i int) bool { return i == 120 }),
		"drop them with --missing x0=8 or":                      spoilt(fitPlainRow, 8, func(i int) bool { return i%20 == 1 }),
		"--missing x0=99 or --robust; as it is, 15 rows decide": spoilt(fitPlainRow, 99, func(i int) bool { return i%20 == 1 }),
	} {
		s := fitScenario(t, 300, row)
		if result := fitRun(t, s, Options{}); !fitWarned(result, want) || !fitWarned(result, "--robust") || len(result.Warnings) > 1 || result.Rows != 300 {
			t.Errorf("%d rows, and warnings %q; want %s", result.Rows, result.Warnings, want)
		}
		s.Data.Robust = true
		result := fitRun(t, s, Options{})
		if math.Abs(result.Coefficients["x0"]-2) > 0.02 || !*result.Converged || result.Rows+result.Dropped["an outlier"] != 300 ||
			math.Abs(*result.WithOutliersRMSE/fitPredict(t, result, s.Data.Files[0])-1) > 1e-6 {
			t.Errorf("with %s, a robust fit gives %+v", want, result.Fit)
		}
	}
}

func TestAModelThatMeansLittleGetsItsLikeliestCause(t *testing.T) {
	changed := func(change func(i, site int, y float64) float64) fitRow {
		return func(r *rand.Rand, i int) ([]float64, float64, int) {
			x, y, site := fitPlainRow(r, i)
			return x, change(i, site, y), site
		}
	}
	for _, c := range []struct {
		want, not string
		row       fitRow
	}{
		{"120 rows decide", "--per-site", spoilt(fitPlainRow, 9, func(i int) bool { return i >= 280 })},
		{"not a column that the model lacks", "--missing", changed(func(i, _ int, y float64) float64 { return y + float64(i%3/2*40) })},
		{"--per-site", "--robust", changed(func(_, site int, y float64) float64 { return y + float64(site/3*40) })},
		{"most rows of s3, so if a site is not broken", "column that", changed(func(i, site int, y float64) float64 { return y + float64(site/3*min(i/120, 1)*40) })},
		{`"y" is 5 in every row`, "decide", changed(func(int, int, float64) float64 { return 5 })},
	} {
		if result := fitRun(t, fitScenario(t, 400, c.row), Options{}); !fitWarned(result, c.want) || fitWarned(result, c.not) {
			t.Errorf("the warnings are %q; want %s, and not %s", result.Warnings, c.want, c.not)
		}
	}
}

func TestARobustFitOfSitesIsTheSameOnNodesAndResumed(t *testing.T) {
	s := &Scenario{Seed: fitSeed, Iterations: 1000, Data: Data{Target: "y", PerSite: true, Robust: true, Holdout: 0.2}}
	onNodes, o := *s, Options{CheckpointDir: t.TempDir()}
	for site := range 3 {
		csv, _, _ := fitText(0, 200+site, spoilt(func(r *rand.Rand, _ int) ([]float64, float64, int) { return unlikeRow(r, site) },
			6553.5, func(i int) bool { return i%40 == site }))
		path := fitSave(t, fmt.Sprintf("s%d.csv", site), csv)
		s.Data.Files, onNodes.Data.Files = append(s.Data.Files, path), append(onNodes.Data.Files, filepath.Base(path))
		o.Hosts = append(o.Hosts, fitNode(t, NodeOptions{DataDir: filepath.Dir(path)}))
	}
	here := fitRun(t, s, Options{})
	if here.Outliers.Rows != 15 || !nearNoise(here.HeldOut.RMSE) || math.Abs(here.Sites[2].Coefficients["x0"]+1) > 0.03 {
		t.Errorf("got %+v, held out %+v, sites %+v", here.Outliers, here.HeldOut, here.Sites)
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o.Progress = func(done, total int64) {
		if 2*done > total {
			cancel()
		}
	}
	if _, err := Run(ctx, &onNodes, o); !errors.Is(err, context.Canceled) {
		t.Fatalf("an interrupted fit gave %v", err)
	}
	o.Progress, o.Resume = nil, true
	there := fitRun(t, &onNodes, o)
	if there.Digest != here.Digest || !reflect.DeepEqual(there.HeldOut, here.HeldOut) || !reflect.DeepEqual(there.Sites[1].Coefficients, here.Sites[1].Coefficients) {
		t.Errorf("on nodes, the fit is %+v, not %+v", there.Fit, here.Fit)
	}
}

func TestPerSiteAndRobustAreRefusedWhereTheyMeanNothing(t *testing.T) {
	for want, change := range map[string]func(*Data){
		"needs sites":         func(d *Data) { d.PerSite, d.Site, d.Agents = true, "", 3 },
		"is for whole tables": func(d *Data) { d.Robust, d.Follow = true, true },
	} {
		s := fitScenario(t, 20, fitPlainRow)
		change(&s.Data)
		if _, err := Run(t.Context(), s, Options{}); !errors.Is(err, ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
