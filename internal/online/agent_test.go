package online

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"actc/internal/model"
)

func TestTenSitesFollowAJumpCloseToTheNoise(t *testing.T) {
	const sites, features, rows, noise = 10, 10, 3000, 0.1
	w := newWorld(t, 1, sites, features)
	truth := model.Linear{Coefficients: slices.Repeat([]float64{1}, features)}
	var errors, noises [2]float64
	for i := range rows {
		if i == rows/2 {
			truth = model.Linear{Intercept: 2, Coefficients: slices.Repeat([]float64{-0.5}, features)}
		}
		for k := range sites {
			x, y := w.row(truth, noise)
			if out := w.learn(k, x, y); i >= rows/2+500 {
				errors[(i-rows/2-500)/500] += (y - out.Prediction) * (y - out.Prediction)
				noises[(i-rows/2-500)/500] += math.Pow(y-truth.At(x), 2)
			}
		}
	}
	for half := range errors {
		ratio := math.Sqrt(errors[half] / noises[half])
		if t.Logf("RMSE over the noise: %.4f; %d bytes", ratio, w.bytes); ratio > 1.03 {
			t.Errorf("from %d rows after the jump, the RMSE is %.3f of the noise", 500*(half+1), ratio)
		}
	}
}

func TestSitesThatDifferGivePooledLeastSquares(t *testing.T) {
	const sites, steps = 6, 12_000
	w, pooled := newWorld(t, 2, sites, 2), model.NewMoments(2)
	w.delay = 5 * time.Second
	mean := make([]float64, 3)
	for i := range steps {
		for k := range sites {
			// The fast sites have one model, and the slow ones another, at other features.
			slow := float64(k % 2)
			if x, _ := w.row(model.Linear{Coefficients: []float64{0, 0}}, 0); w.Float64() < 1-0.9*slow {
				x[0], x[1] = x[0]+slow, x[1]*(1+slow)
				y := (1+2*slow)*x[0] - (1-2*slow)*x[1] + 0.3*w.NormFloat64()
				pooled.Add(x, y)
				w.learn(k, x, y)
			}
		}
		if w.pass(time.Second); i >= steps/2 {
			m := w.mean()
			floats.AddScaled(mean, 2.0/steps, append(m.Coefficients, m.Intercept))
		}
	}
	best := pooled.LeastSquares()
	got, _ := pooled.Score(model.Linear{Coefficients: mean[:2], Intercept: mean[2]})
	if least, _ := pooled.Score(best); got > 1.02*least {
		t.Errorf("the mean model %.3f has an RMSE of %.3f, and least squares %.3f has %.3f", mean, got, best, least)
	}
	t.Log(mean, best, w.agents[0].scaling())
}

// An awkward stream gives the features of row i, and what a logger wrote in place of the true row.
type awkward struct {
	rows     int
	truth    model.Linear
	noise    float64
	features func(w *world, i int) []float64
	spoil    func(i int, x []float64, y *float64)
}

func room(w *world, _ int) []float64 {
	return []float64{20 + 5*w.NormFloat64(), 55 + 10*w.NormFloat64()}
}

func coded(from, rows, column int, code float64, after int) awkward {
	return awkward{from + rows + after, model.Linear{Intercept: 10, Coefficients: []float64{2, -0.5}}, 0.3, room, func(i int, x []float64, y *float64) {
		if i >= from && i < from+rows {
			*[]*float64{&x[0], &x[1], y}[column] = code
		}
	}}
}

func third(rows int, coefficient float64, feature func(w *world, i int) float64) awkward {
	return awkward{rows, model.Linear{Intercept: 10, Coefficients: []float64{2, -0.5, coefficient}}, 0.3, func(w *world, i int) []float64 {
		return append(room(w, i), feature(w, i))
	}, nil}
}

var awkwardStreams = map[string]awkward{
	"a burst in a feature":      coded(1000, 12, 0, 6553.5, 1000),
	"a burst in the target":     coded(1000, 12, 2, -9999, 1000),
	"a code that lasts":         coded(1000, 600, 2, -9999, 0),
	"a burst in the warm-up":    coded(5, 12, 0, 6553.5, 1000),
	"a mild burst":              coded(1000, 40, 0, 85, 2500),
	"an hour of a code":         coded(1000, 600, 0, 6553.5, 3000),
	"an hour of a huge code":    coded(1000, 1500, 2, 3e38, 4000),
	"a warm-up that is spoiled": coded(0, 60, 1, -999, 3000),
	"a kettle": third(1500, 0.01, func(w *world, i int) float64 {
		if i >= 300 && i%100 < 3 {
			return 2000 + 40*w.NormFloat64()
		}
		return 0.5 + 0.1*w.NormFloat64()
	}),
	"a heater that was off": third(1500, 20, func(_ *world, i int) float64 { return float64(i / 700 % 2) }),
	"a log that begins at night": third(2880, 4, func(w *world, i int) float64 {
		return max(-900*math.Cos(2*math.Pi*float64(i)/1440), 0) + 0.2*w.NormFloat64()
	}),
	"a clock":     third(6000, 0.5, func(_ *world, i int) float64 { return 1.7e9 + float64(i) }),
	"a new level": third(4000, 1, func(w *world, i int) float64 { return float64(min(i/1000, 1))*20 + w.NormFloat64() }),
}

func TestAwkwardStreamsGiveTheTrueModel(t *testing.T) {
	for name, s := range awkwardStreams {
		for _, agents := range []int{1, 4} {
			t.Run(fmt.Sprintf("%s on %d", name, agents), func(t *testing.T) {
				for seed := range uint64(6) {
					w, clean := newWorld(t, seed, agents, len(s.truth.Coefficients)), model.NewMoments(len(s.truth.Coefficients))
					for i := range s.rows {
						x := s.features(w, i)
						y := s.truth.At(x) + s.noise*w.NormFloat64()
						if i > s.rows/2 {
							clean.Add(x, y)
						}
						if s.spoil != nil {
							s.spoil(i, x, &y)
						}
						w.learn(i%agents, x, y)
					}
					if rmse, _ := clean.Score(w.mean()); rmse > 1.2*s.noise {
						t.Errorf("seed %d: %v has an RMSE of %.3g, at epoch %d; the noise is %g", seed, w.mean(), rmse, w.agents[0].scaling().epoch, s.noise)
					}
				}
			})
		}
	}
}

func TestSlowRowsCostNoMoreThanFastOnes(t *testing.T) {
	cost := func(gap time.Duration) int {
		w := newWorld(t, 3, 3, 3)
		for i := range 3 * 1500 {
			if i == 3*500 {
				w.bytes = 0
			}
			x, y := w.row(model.Linear{Coefficients: []float64{2, -1, 0.5}}, 0.1)
			w.learn(i%3, x, y)
			w.pass(gap / 3)
		}
		return w.bytes
	}
	if fast, slow := cost(time.Millisecond), cost(10*time.Minute); slow > fast*11/10 {
		t.Errorf("a row every ten minutes costs %d bytes, and one every millisecond %d", slow, fast)
	}
}

// A backlog is learnt in less than a round trip, so nothing that the neighbours say comes in time.
func TestABurstAtOneSiteReachesIdleNeighbours(t *testing.T) {
	for sites := 2; sites <= 4; sites++ {
		w, truth := newWorld(t, 4, sites, 2), model.Linear{Coefficients: []float64{2, -1}}
		for i := range 500 * sites {
			x, y := w.row(truth, 0.05)
			w.learn(i%sites, x, y)
		}
		truth.Coefficients[0], w.bursts = -3, true
		for range 1500 {
			x, y := w.row(truth, 0.05)
			w.agents[0].Learn(x, y)
			w.speak(0)
		}
		if w.pass(time.Hour); math.Abs(w.mean().Coefficients[0]+3) > 0.05 {
			t.Errorf("%d sites end on %v, want %v", sites, w.mean(), truth)
		}
	}
}

// A year is such a feature. Were it taken to vary by a little, the next one would be predicted by a huge slope.
func TestAFeatureThatStandsStillKeepsItsWidth(t *testing.T) {
	w := trained(t)
	f := w.agents[0].filter
	f.recent = model.NewMoments(2)
	for i := range 60 {
		x, _ := w.row(fuzzTruth, 0)
		x[0] = 1
		y := fuzzTruth.At(x)
		if i == 30 {
			x[1] = 1000 // it is clipped toward the scaling's mean
		}
		f.Learn(x, y)
	}
	if f.narrow(); f.basis.Gains[0] > 1.5 || f.basis.Gains[0] == 0 {
		t.Errorf("its deviation was 1, and is now %v", 1/f.basis.Gains[0])
	}
}
