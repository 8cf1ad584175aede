package outlier

import (
	"math/rand/v2"
	"testing"

	"actc/internal/model"
	"actc/messages"
)

const seed = 5

// A table has rows of features and then the target. Row i is on line i, and is dealt to agent i % agents.
type table struct {
	rows   [][]float64
	agents int
}

// draw makes rows of y = 10 + x_0 + x_1 + ... + noise.
func draw(r *rand.Rand, rows, features, agents int, feature, noise func(*rand.Rand) float64) table {
	t := table{agents: agents}
	for range rows {
		z := make([]float64, features+1)
		z[features] = 10 + noise(r)
		for i := range features {
			z[i] = feature(r)
			z[features] += z[i]
		}
		t.rows = append(t.rows, z)
	}
	return t
}

func (t table) features() int { return len(t.rows[0]) - 1 }

func (t table) rowsOf(agent int) model.Rows {
	return func(yield func([]float64, float64) bool) {
		for i := agent; i < len(t.rows); i += t.agents {
			if !yield(t.rows[i][:t.features()], t.rows[i][t.features()]) {
				return
			}
		}
	}
}

func (t table) measure(screen *messages.Screen) (Screened, error) {
	judge, err := NewJudge(screen, t.agents, t.features())
	if err != nil {
		return Screened{}, err
	}
	kept := Screened{Screen: screen}
	for k := range t.agents {
		m, line := model.NewMoments(t.features()), k
		for x, y := range t.rowsOf(k) {
			if judge.Passes(k, x, y) {
				m.Add(x, y)
			} else if o := judge.Describe(k, x, y); o != nil {
				o.Line = uint32(line)
				kept.Worst = Worst(kept.Worst, o)
			}
			line += t.agents
		}
		kept.Moments = append(kept.Moments, m)
	}
	return kept, nil
}

func (t table) search(perSite bool) *Search {
	s := &Search{Features: t.features(), PerSite: perSite, Measure: t.measure}
	all, _ := t.measure(nil)
	for k, m := range all.Moments {
		s.Agents = append(s.Agents, Agent{m, Bulk(t.rowsOf(k), m.Rows, t.features())})
	}
	return s
}

func must(t *testing.T, search func() (Screened, error)) Screened {
	t.Helper()
	kept, err := search()
	if err != nil {
		t.Fatal(err)
	}
	return kept
}
